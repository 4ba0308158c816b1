"""Hold the families of scripts/suites, and imports of their suites, to what cocopp gets from COCO's own logger.

Usage: python suites.py BENCH WORK_DIR

One solver takes the same points in a study and under the logger. It ignores the values, so COCO's noise cannot part them.
"""

from __future__ import annotations

import csv
import math
import os
import shutil
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

SUITES = {"bbob-noisy": (2, range(101, 131)), "bbob-mixint": (5, range(1, 25)), "bbob-constrained": (2, range(1, 55))}
REPS, BUDGET = 2, 300


def lattice(bounds: list[tuple[float, float]]) -> Iterator[list[float]]:
    for step in range(1, BUDGET + 1):
        yield [low + (high - low) * (step * math.sqrt(prime) % 1) for prime, (low, high) in zip((2, 3, 5, 7, 11), bounds, strict=False)]


def solver(task: Callable[[list[float]], float]) -> None:
    for x in lattice(task.bounds):  # type: ignore[attr-defined]
        task(x)


def log(suite: str, dim: int) -> str:
    import cocoex

    cocoex.log_level("error")
    observer = cocoex.Observer("bbob", f"result_folder: {suite}")
    for problem in cocoex.Suite(suite, f"instances: 1-{REPS}", f"dimensions: {dim}"):
        whole = problem.observe_with(observer).number_of_integer_variables
        ends = zip(problem.lower_bounds, problem.upper_bounds, strict=True)
        for x in lattice([(low - 0.5, high + 0.5) if i < whole else (low, high) for i, (low, high) in enumerate(ends)]):
            x[:whole] = map(round, x[:whole])
            if problem.number_of_constraints:
                problem.constraint(x)
            problem(x)
    return str(observer.result_folder)


def erts(bench: str, folder: str) -> dict[tuple[int, float], float]:
    subprocess.run([bench, "report", folder, "--show", "ert"], check=True, stdout=subprocess.DEVNULL)
    with open(f"{folder}/view/ert.csv", encoding="utf-8") as file:
        return {(int(row["problem"].split("f=")[1]), float(row["target"])): float(row["ert"]) for row in csv.DictReader(file)}


def main() -> None:
    import cocopp

    bench, scripts = os.path.abspath(sys.argv[1]), Path(__file__).resolve().parent.parent
    os.chdir(sys.argv[2])
    warnings.simplefilter("ignore")
    os.environ["PATH"] = os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"]
    shutil.copytree(scripts / "suites", "families")
    with open("families/suites.toml", "a", encoding="utf-8") as file:
        print(f'[solvers.lattice]\npython = "{scripts}/coco/suites.py:solver"', file=file)
    for suite, (dim, functions) in SUITES.items():
        problems = f"{suite}:dim={dim}:f={functions[0]}..{functions[-1]}"
        flags = f"--methods lattice --problems {problems} --reps {REPS} --budget {BUDGET} --out ours-{suite}"
        subprocess.run([bench, "run", "families/suites.toml", *flags.split()], check=True, stdout=subprocess.DEVNULL)
        folder = log(suite, dim)
        subprocess.run([bench, "import", folder, "--out", f"theirs-{suite}"], check=True, stdout=subprocess.DEVNULL)
        subprocess.run(
            [bench, "merge", "--out", f"both-{suite}", f"ours-{suite}", f"theirs-{suite}"], check=True, stdout=subprocess.DEVNULL
        )
        ours, imported = erts(bench, f"ours-{suite}"), erts(bench, f"theirs-{suite}")
        cocopp.testbedsettings.reset_current_testbed()
        data = {one.funcId: one for one in cocopp.load(folder)}
        # COCO counts the objective and the constraints as one evaluation each.
        theirs = {(f, target): data[f].detERT([target])[0] / (2 if suite == "bbob-constrained" else 1) for f, target in ours}
        finite = [key for key in theirs if math.isfinite(theirs[key]) or math.isfinite(ours[key])]
        same = [sum(math.isclose(figures[key], theirs[key], rel_tol=1e-12) for key in finite) for figures in (ours, imported)]
        print(f"{suite}: of {len(finite)} finite ERTs, {same[0]} of the study's and {same[1]} of the import's are cocopp's")
        # COCO also counts a point that is nearly feasible, so there it may reach a target sooner.
        exact = same[0] == len(finite) or (suite == "bbob-constrained" and all(ours[key] >= theirs[key] for key in finite))
        if not exact or same[1] < len(finite):
            sys.exit("They differ in a way that the manual does not state.")


if __name__ == "__main__":
    main()
