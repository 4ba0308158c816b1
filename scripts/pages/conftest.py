"""Use the reports as a reader would, in Chromium and in LaTeX. Run it as: pytest scripts/pages

It needs chromium and pdflatex on the PATH, and playwright. BENCH may name a program that is already built.
"""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[2]
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]

HOSTILE = "<img src=x onerror=alert(1)></script>&amp; 'costs' $5, \\input{x}"
MIXED = rf"""methods = ["blossom-plus", "cmaes", "direct", "random", "ei:stop=pi:tol=1", "ei:stop=pi:tol=0.9"]
problems = ["branin", "camel6:noise=0.1", "spring", "rosenbrock:dim=2/3"]
reps = 6
budget = 30
batch = 2
show = ["statistics", "successes", "regret", "targets", "tradeoff", "phases", "sweep", "ecdf", "ert", "ranks", "profiles", "scaling"]
[labels]
cmaes = '$(\mu/\mu_w,\lambda)$-ES'
"ei:stop=pi:tol=1" = "EI loose"
"ei:stop=pi:tol=0.9" = "EI strict"
random = '''{HOSTILE}'''
"""


@pytest.fixture(scope="session")
def work(tmp_path_factory):
    return tmp_path_factory.mktemp("a reader's folder")


@pytest.fixture(scope="session")
def bench(work):
    """Runs the program, which is on the path as bench."""
    folder = work / "bin"
    folder.mkdir()
    if "BENCH" in os.environ:
        shutil.copy(os.environ["BENCH"], folder / "bench")
    else:
        subprocess.run(["go", "build", "-o", folder / "bench", "./bench"], cwd=ROOT, check=True)
    os.environ["PATH"] = f"{folder}{os.pathsep}{os.environ['PATH']}"

    def bench(*arguments, status=0):
        done = subprocess.run(["bench", *map(str, arguments)], cwd=work, capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return done

    return bench


@pytest.fixture(scope="session")
def mixed(bench, work):
    """A small study with every kind of section, constraints, rounds, noise, and awkward labels."""
    (work / "mixed.toml").write_text(MIXED)
    bench("run", "mixed.toml", "--out", "mixed")
    return work / "mixed"


@pytest.fixture(scope="session")
def uneven(bench, work):
    """A merge in which one method had a smaller budget, and another lacks a problem."""
    parts = [
        ("cmaes,direct", "branin,camel6,hartmann3", 60),
        ("random", "branin,camel6,hartmann3", 25),
        ("cmaes:sigma=0.2", "branin,camel6", 60),
    ]
    for i, (methods, problems, budget) in enumerate(parts):
        bench("run", "--methods", methods, "--problems", problems, "--budget", budget, "--reps", 4, "--out", f"part{i}")
    bench("merge", "--out", "uneven", "part0", "part1", "part2")
    return work / "uneven"


@pytest.fixture(scope="session")
def table1(bench, work):
    bench("report", ROOT / "results/table1", "--out", "table1")
    return work / "table1"


@pytest.fixture(scope="session")
def bbob(bench, work):
    bench("report", ROOT / "results/bbob", "--out", "bbob")
    return work / "bbob"


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)


@pytest.fixture(params=[1280, 390])
def visit(browser, request):
    """Opens a report on a desktop, and on a phone. The page may ask for no other file, and may log nothing."""
    phone = request.param < 700
    page = browser.new_page(viewport={"width": request.param, "height": 844}, has_touch=True, is_mobile=phone)
    events = []
    page.on("console", lambda message: events.append(message.text))
    page.on("pageerror", lambda error: events.append(str(error)))
    page.on("dialog", lambda dialog: events.append(dialog.message))
    page.on("request", lambda asked: "/report.html" in asked.url or asked.url.startswith("blob:") or events.append(asked.url))

    def visit(folder, query=""):
        page.goto((folder / "report.html").as_uri() + query)
        if page.locator("form").count():
            page.wait_for_selector("form[data-ready]")
        return page

    yield visit
    page.close()
    assert events == []
