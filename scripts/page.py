"""Use report.html in headless Chromium as a reader would.

python scripts/page.py BENCH [SCREENSHOT.png]

It needs chromium on the PATH, and scripts/requirements.txt.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

HOSTILE = "<img src=x onerror=alert(1)></script>&amp;"
STUDY = f"""methods = ["cmaes", "direct", "random", "ei:stop=pi:tol=1", "ei:stop=pi:tol=0.9"]
problems = ["branin", "camel6", "hartmann3"]
reps = 8
budget = 400
show = ["statistics", "regret", "overview", "sweep", "targets", "ecdf"]
[labels]
"ei:stop=pi:tol=1" = "EI loose"
"ei:stop=pi:tol=0.9" = "EI strict"
random = "{HOSTILE}"
"""
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]


def use(page: Page) -> None:
    first = page.locator("table").first
    expect(page.locator("pre")).to_contain_text("--methods cmaes,direct,random")
    expect(first.locator("th").nth(3)).to_have_text(HOSTILE)
    expect(page.locator("img")).to_have_count(0)

    for order in (False, True):
        first.get_by_role("button", name="cmaes").click()
        column = [float(text) for text in first.locator("td:nth-child(2)").all_inner_texts()]
        assert column == sorted(set(column), reverse=order), column

    curves = page.locator('.panel[data-problems*="branin"] g[data-label="direct"] path')
    expect(curves.locator("visible=true")).not_to_have_count(0)
    page.get_by_label("direct", exact=True).uncheck()
    expect(curves.locator("visible=true")).to_have_count(0)
    expect(page.locator("th:visible, td:visible").filter(has_text="direct")).to_have_count(0)
    expect(first.locator("tbody tr").first.locator("td:visible")).to_have_count(5)

    sweep = page.locator('g[data-label="EI"] path').locator("visible=true")
    page.get_by_label("EI loose").uncheck()
    expect(sweep).not_to_have_count(0)
    page.get_by_label("EI strict").uncheck()
    expect(sweep).to_have_count(0)

    page.get_by_label("Problem").select_option("camel6")
    expect(first.locator("tbody tr:visible td:first-child")).to_have_text(["camel6"])
    shown = [panel.get_attribute("data-problems") for panel in page.locator(".panel:visible").all()]
    assert shown == ['["camel6"]'] * 3, shown  # regret once, the sweep and the targets; not the figures that pool problems
    expect(page.locator("nav a:visible").filter(has_text="against budget")).to_have_count(0)


def fit(page: Page) -> None:
    for width in (400, 1280):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width, width
        expect(page.locator("#answer li").first).to_be_in_viewport()


def main(bench: str, screenshot: str = "") -> None:
    with tempfile.TemporaryDirectory() as work, sync_playwright() as playwright:
        Path(work, "study.toml").write_text(STUDY)
        subprocess.run([bench, "run", Path(work, "study.toml"), "--out", Path(work, "out")], check=True, capture_output=True)
        alone = Path(shutil.move(Path(work, "out", "report.html"), work))
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET).new_page()
        events: list[str] = []
        page.on("console", lambda message: events.append(message.text))
        page.on("pageerror", lambda error: events.append(str(error)))
        page.on("dialog", lambda dialog: events.append(dialog.message))
        page.on("request", lambda request: events.append(request.url))
        page.goto(alone.as_uri())
        fit(page)
        use(page)
        if screenshot:
            page.screenshot(path=screenshot, full_page=True)
        assert events == [alone.as_uri()], events  # its own loading, and nothing else
    print("The page works offline, at 400 and 1,280 pixels: it sorts, hides a method, picks a problem, and keeps labels as text")


if __name__ == "__main__":
    main(*sys.argv[1:])
