"""Measure how often `bench check` raises the alarm, over 100 pairs of real studies that differ in their seed.

python scripts/gate_power.py BENCH WORK_DIR

Each study is the candidate of one pair and the baseline of the next. The faults
are put into copies of the candidate's records, which are also checked against the unspoilt study.
"""

import gzip
import json
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any

PAIRS = 100
BLOSSOM = "blossom:target=1e-2"
STUDY = f"""methods = ["{BLOSSOM}", "ei:stop=pi", "cmaes", "direct", "random"]
problems = ["camel3:box=authors:transform=log", "gpdraw:dim=1"]
budget = 100
show = ["timing"]
"""
Course = dict[str, Any]


def stop_later(course: Course) -> None:
    course["steps"] = round(1.25 * course["steps"])


def stall(course: Course) -> None:
    course["final"] += 2e-6
    course["recommended"]["base"] += 2e-6


def descend_later(course: Course) -> None:
    """The run takes as many steps as before, and ends at the same regret."""
    curve = course["recommended"]
    curve["steps"] = [min(round(1.3 * step), course["steps"]) for step in curve["steps"]]


FAULTS: dict[str, tuple[str, Callable[[Course], None]]] = {
    "none": ("", lambda course: None),
    "BLOSSOM takes 25% more steps": (BLOSSOM, stop_later),
    "BLOSSOM stalls at 2e-6": (BLOSSOM, stall),
    "BLOSSOM reaches each regret 30% later": (BLOSSOM, descend_later),
    "CMA-ES reaches each regret 30% later": ("cmaes", descend_later),
    "DIRECT reaches each regret 30% later": ("direct", descend_later),
}


def spoil(source: Path, target: Path, method: str, fault: Callable[[Course], None]) -> None:
    shutil.rmtree(target, ignore_errors=True)
    target.mkdir()
    shutil.copy(source / "manifest.json", target)
    with gzip.open(source / "records.jsonl.gz", "rt") as lines, gzip.open(target / "records.jsonl.gz", "wt") as spoilt:
        for record in map(json.loads, lines):
            if record["method"] == method:
                record["course"].setdefault("recommended", dict(record["course"]["best"]))
                fault(record["course"])
            print(json.dumps(record), file=spoilt)


def main(bench: str, work: Path) -> None:
    work.mkdir(exist_ok=True)
    (work / "study.toml").write_text(STUDY)
    folders = [work / str(seed) for seed in range(101, 102 + PAIRS)]
    for folder in folders:
        subprocess.run([bench, "run", work / "study.toml", "--seed", folder.name, "--out", folder], check=True, capture_output=True)
    for name, (method, fault) in FAULTS.items():
        statuses: dict[str, Counter[int]] = {"another seed": Counter(), "the same seed": Counter()}
        for baseline, candidate in pairwise(folders):
            spoil(candidate, work / "candidate", method, fault)
            for counts, against in zip(statuses.values(), [baseline, candidate], strict=True):
                counts[subprocess.run([bench, "check", against, work / "candidate"], capture_output=True).returncode] += 1
        for seeds, counts in statuses.items():
            if counts[2]:
                sys.exit("check refused its input")
            print(f"Fault: {name}. Of {PAIRS} against {seeds}: {counts[1]} alarms, {counts[3]} undecided")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
