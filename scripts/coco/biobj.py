"""Hold our indicator on bbob-biobj to that of COCO's own logger, or give COCO's fractions of targets for a study.

Usage: python biobj.py BENCH WORK_DIR, or python biobj.py STUDY_FOLDER
"""

from __future__ import annotations

import collections
import csv
import gzip
import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np

TARGETS = np.concatenate([-np.logspace(-4, -5, 6), [0], np.logspace(-5, 0, 51)])
BUDGETS = (10, 20, 50, 100)


def compare(bench: str, work: Path) -> None:
    import cocoex

    cocoex.log_level("error")
    suites = Path(__file__).parent.parent / "suites" / "suites.toml"
    flags = ["--methods=random", "--problems=bbob-biobj:dim=2/5:f=1..55", "--reps=1", "--budget=60", f"--out={work / 'biobj'}"]
    subprocess.run([bench, "run", str(suites), *flags], check=True, stdout=subprocess.DEVNULL)
    greatest, count = 0.0, 0
    for path in (work / "biobj" / "traces").rglob("*.csv"):
        header, *lines = path.read_text().splitlines()[:-1]
        keys = {"f": "1", "dim": "2"} | dict(re.findall(r"(\w+)=(\d+)", json.loads(header[2:])["problem"]))
        f, dim, rows = int(keys["f"]), int(keys["dim"]), list(csv.DictReader(lines))
        observer = cocoex.Observer("bbob-biobj", f'outer_folder: "{work}" result_folder: log-{f}-{dim}')
        suite = cocoex.Suite("bbob-biobj", "instances: 1", f"dimensions: {dim}")
        problem = suite.get_problem_by_function_dimension_instance(f, dim, 1, observer)
        for row in rows:
            problem([float(row[f"x{i + 1}"]) for i in range(dim)])
        problem.free()
        for step, regret in np.loadtxt(next((work / f"log-{f}-{dim}").rglob("*.tdat")), comments="%", ndmin=2):
            greatest, count = max(greatest, abs(float(rows[int(step) - 1]["regret"]) - regret) / max(regret, 1)), count + 1
    print(f"bbob-biobj: {count} of the logger's values differ from ours by at most {greatest:.1e}")
    assert count > 1000 and greatest < 1e-8


def fractions(folder: Path) -> None:
    reached = collections.defaultdict(list)
    with gzip.open(folder / "records.jsonl.gz") as records:
        for run in map(json.loads, records):
            course, best = run["course"], run["course"]["best"]
            for budget in BUDGETS:
                steps = budget * course["dim"]
                if steps <= run["origin"]["budget"]:
                    regret = best["base"] + best["above"][np.searchsorted(best["steps"], steps, "right") - 1] - course["minimum"]
                    reached[course["dim"], run["method"], budget].append(np.mean(regret <= TARGETS))
    for dim, method in sorted({key[:2] for key in reached}):
        print(f"{dim}-D {method}:", *(f"{np.mean(reached[dim, method, budget]):.3f}" for budget in BUDGETS if reached[dim, method, budget]))


if len(sys.argv) > 2:
    compare(sys.argv[1], Path(sys.argv[2]))
else:
    fractions(Path(sys.argv[1]))
