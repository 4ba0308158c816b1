"""Read the runs of a study in results/."""

from __future__ import annotations

import bisect
import functools
import gzip
import json
import math
import statistics
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

RESULTS = Path(__file__).resolve().parent.parent / "results"
SUCCESS = 1e-6


class Run:
    def __init__(self, record: dict[str, Any]) -> None:
        self.problem, self.method, self.rep, self.course = record["problem"], record["method"], record["rep"], record["course"]
        self.name, *keys = self.problem.split(":")
        self.keys = dict(key.split("=") for key in keys)
        self.dim, self.steps, self.minimum = self.course["dim"], self.course["steps"], self.course["minimum"]
        self.converged, self.budget = record["stop"] == "converged", record["origin"]["budget"]
        self.unit = 1.0  # of its targets

    @property
    def regret(self) -> float:
        return math.inf if self.course["final"] is None else max(self.course["final"] - self.minimum, 0)

    @property
    def succeeded(self) -> bool:
        return self.regret <= SUCCESS * self.unit

    def curve(self, name: str) -> list[tuple[int, float]]:
        """The regret from each step on, of the best point or of the recommended one."""
        curve = self.course.get(name) or self.course["best"]
        above = [math.inf if value is None else value for value in curve["above"]]
        return [(step, curve["base"] - self.minimum + above[i]) for i, step in enumerate(curve["steps"])]

    def best_at(self, step: int) -> float:
        return min((regret for first, regret in self.curve("best") if first <= step), default=math.inf)

    def steps_to(self, target: float = SUCCESS) -> int:
        """It is 0 if the recommendation never came so near."""
        return next((step for step, regret in self.curve("recommended") if regret <= target), 0)

    def round_of(self, step: int) -> int:
        return bisect.bisect_right(self.course["rounds"], step) if "rounds" in self.course else step

    def clock_at(self, step: int) -> float:
        clock = self.course["clock"]
        return float(clock["times"][clock["steps"].index(step)])


@functools.cache
def load(study: str, method: str | None = None) -> list[Run]:
    """Of two records of one run, the later counts. Those that are no longer part of the study are left out."""
    methods = json.loads((RESULTS / study / "manifest.json").read_text(encoding="utf-8"))["study"]["methods"]
    with gzip.open(RESULTS / study / "records.jsonl.gz") as lines:
        records = {(record["problem"], record["method"], record["rep"]): record for record in map(json.loads, lines)}
    return [Run(record) for record in records.values() if record["method"] in methods and method in (None, record["method"])]


@functools.cache
def load_without_minima(study: str) -> list[Run]:
    """As in a report, regret is from the best value that any run found, and its unit is the lower median of the first regrets."""
    for problem in {run.problem for run in load(study)}:
        runs = [run for run in load(study) if run.problem == problem]
        lowest = min(run.minimum for run in runs)
        for run in runs:
            run.minimum = lowest
        firsts = [next((regret for _, regret in run.curve("best") if regret < math.inf), 0) for run in runs]
        unit = statistics.median_low([first for first in firsts if first > 0] or [1])
        for run in runs:
            run.unit = unit
    return load(study)


def fraction(runs: Iterable[Run], per_dim: int, targets: Sequence[float]) -> float:
    """That of the targets which the best point reaches within so many steps for each axis. The targets must rise."""
    missed = [bisect.bisect_left(targets, run.best_at(per_dim * run.dim) / run.unit) for run in runs]
    return 1 - statistics.mean(missed) / len(targets)


def expected_steps(runs: Sequence[Run], target: float = SUCCESS) -> float:
    """A run that misses the target counts as a restart."""
    hits = sum(run.steps_to(target) > 0 for run in runs)
    return sum(run.steps_to(target) or run.steps for run in runs) / hits if hits else math.inf
