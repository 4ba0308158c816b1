import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

NOTEBOOK = """
import blossombench as bb
from tools.steps import shrink

def walk(task):
    x, step = list(task.upper), float(open("step.txt").read())
    while True:
        task(x)
        x = shrink(x, step)

bb.run(methods=[walk, "cmaes"], problems=["camel6"], reps=2, budget=9, out="../runs/walk")
"""
SOLVER = """
import importlib
import numpy as np

def search(task, rate):
    late = importlib.import_module("la" + "te")
    rng = np.random.default_rng(task.seed)
    while True:
        task(late.SCALE * rate * rng.uniform(task.lower, task.upper))
"""
STUDY = """methods = ["mine:rate=0.5/1.0", "direct"]
problems = ["fit", "branin"]
budget_per_dim = 5
labels = {{ direct = "DIRECT" }}
solvers.mine = {{ python = "mine.py:search", keys = {{ rate = 1.0 }}, interpreter = {python!r} }}
solvers.unused.python = "mine.py:search"
objectives.fit = {{ python = {fit!r}, bounds = [[0, 1], "n=0:4:int"], minimum = 0, sources = ["../data/*.txt"] }}
"""


def bench(*arguments, cwd=".", status=0):
    done = subprocess.run([sys.executable, "-m", "blossombench", *arguments], cwd=cwd, capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


def unpack_alone(archive, name):
    """Remove the project, and return the archive's folder in another place."""
    with zipfile.ZipFile(archive) as packed:
        packed.extractall("somewhere else")
        assert not [file for file in packed.namelist() if os.getcwd().encode() in packed.read(file)]
    shutil.rmtree("home")
    return Path("somewhere else", name)


def test_a_study_of_python_files_replays_elsewhere(write):
    write("home/study/mine.py", SOLVER)
    write("home/study/late.py", "SCALE = 0.9\n")
    write("home/study/private.py", "SECRET = 1\n")
    write("home/data/centre.txt", "0.3")
    write("home/lib/fit.py", "def f(x):\n    return (x[0] - float(open('../data/centre.txt').read())) ** 2 + x[1]\n")
    write("home/study/s.toml", STUDY.format(python=sys.executable, fit=os.path.realpath("home/lib/fit.py") + ":f"))
    bench("run", "home/study/s.toml", "--reps", "2", "--out", "home/out")

    write("home/study/late.py", "SCALE = 0.8\n")
    assert "late.py has changed" in bench("archive", "home/out", status=2)
    write("home/study/late.py", "SCALE = 0.9\n")
    bench("archive", "home/out")
    assert "s.zip exists" in bench("archive", "home/out", status=2)

    rows = Path("home/out/runs.csv").read_bytes()
    folder = unpack_alone("s.zip", "s")
    assert not (folder / "sources/study/private.py").exists()
    assert (folder / "requirements.txt").read_text().startswith("numpy==")
    commands = [line.split()[1:] for line in (folder / "README.md").read_text().splitlines() if line.startswith("    bench ")]
    said = [bench(*command, cwd=folder) for command in commands]
    assert "0 of 6 cells are stale" in said[0]
    assert "all 12 runs are identical" in said[1]
    assert "another program" not in said[1]
    assert (folder / "again/runs.csv").read_bytes() == rows

    write(folder / "sources/data/centre.txt", "0.4")
    bench("check", "results", "--exact", cwd=folder, status=1)


def test_a_study_of_a_function_replays_elsewhere(write):
    write("home/work/notebook.py", NOTEBOOK)
    write("home/work/tools/steps.py", "def shrink(x, step):\n    return [step * value for value in x]\n")
    write("home/work/step.txt", "0.7")
    subprocess.run([sys.executable, "-B", "notebook.py"], cwd="home/work", check=True)
    bench("archive", "home/runs/walk", "--include", "home/work/step.txt")
    folder = unpack_alone("walk.zip", "walk")
    assert "all 4 runs are identical" in bench("check", "results", "--exact", cwd=folder)
