"""Hold an import's ERTs to cocopp's, on folders from COCO's own logger with uneven repeats and with restarts.

Usage: python repeats.py BENCH WORK_DIR
"""

from __future__ import annotations

import csv
import math
import os
import subprocess
import sys
import warnings

import cocoex
import cocopp
import numpy as np
import scipy.optimize

SUITE = "dimensions: 2,3 function_indices: 1,2,3,8,10,21"


def solve(problem: cocoex.Problem, rng: np.random.Generator, evaluations: int) -> None:
    scipy.optimize.fmin(problem, rng.uniform(-4, 4, problem.dimension), xtol=1e-9, ftol=1e-11, maxfun=evaluations, disp=False)


def uneven(name: str, counts: list[int]) -> str:
    observer, rng = cocoex.Observer("bbob", f"result_folder: {name}"), np.random.default_rng(1)
    instances = ",".join(str(i + 1) for i, count in enumerate(counts) for _ in range(count))
    for problem in cocoex.Suite("bbob", f"instances: {instances}", SUITE):
        solve(problem.observe_with(observer), rng, 100 * problem.dimension)
    return str(observer.result_folder)


def restarts(name: str, instances: str) -> str:
    observer, rng = cocoex.Observer("bbob", f"result_folder: {name}"), np.random.default_rng(2)
    suite, repeater = cocoex.Suite("bbob", f"instances: {instances}", SUITE), cocoex.ExperimentRepeater(500)
    while not repeater.done():
        for problem in suite:
            if not repeater.done(problem):
                solve(problem.observe_with(observer), rng, 200 * problem.dimension)
                repeater.track(problem)
    return str(observer.result_folder)


def compare(bench: str, folder: str) -> None:
    out = os.path.basename(folder)
    subprocess.run([bench, "import", folder, "--out", out], check=True, stdout=subprocess.DEVNULL)
    subprocess.run([bench, "report", out, "--show", "ert"], check=True, stdout=subprocess.DEVNULL)
    theirs = {f"bbob:dim={data.dim}:f={data.funcId}": data for data in cocopp.load(folder)}
    with open(f"{out}/view/ert.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        expected = theirs[row["problem"]].detERT([float(row["target"])])[0]
        if not math.isclose(float(row["ert"]), expected, rel_tol=1e-12):
            sys.exit(f"{out}: {row}, but cocopp has {expected}")
    print(f"{out}: all {len(rows)} ERTs are cocopp's, of which {sum(math.isfinite(float(row['ert'])) for row in rows)} are finite")


def main() -> None:
    bench = os.path.abspath(sys.argv[1])
    os.chdir(sys.argv[2])
    warnings.simplefilter("ignore")
    cocoex.log_level("error")
    for folder in uneven("nine", [9] + [1] * 14), uneven("odd", [5, 7, 1, 2]), restarts("restarts", "1-15"), restarts("few", "1-5"):
        compare(bench, folder)


if __name__ == "__main__":
    main()
