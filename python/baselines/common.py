"""What the baselines share."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from protocol import Task

Vector = NDArray[np.float64]


class Cube:
    """A task on [-5, 5] along each axis, as COCO's are, for a library that needs finite values."""

    half_side = 5.0

    def __init__(self, task: Task) -> None:
        self.task, self.dim = task, task.dim
        self.centre, self.unit = np.add(task.lower, task.upper) / 2, np.subtract(task.upper, task.lower) / (2 * self.half_side)
        self.lowest, self.highest = math.inf, -math.inf

    def starts(self) -> Iterator[Vector]:
        """The task's start or else the centre, and then points from a triangular distribution about it, as in COCO's example experiment."""
        rng = np.random.default_rng(self.task.seed)
        yield np.zeros(self.dim) if self.task.start is None else (self.task.start - self.centre) / np.where(self.unit > 0, self.unit, 1)
        while True:
            yield rng.triangular(-self.half_side, 0, self.half_side, self.dim)

    def outcomes(self, points: Iterable[Vector]) -> list[Any]:
        return self.task.map(np.clip(self.centre + np.ravel(u) * self.unit, self.task.lower, self.task.upper) for u in points)

    def finite(self, y: float) -> float:
        """A point without a value is as far above the worst so far as that is above the best."""
        if math.isfinite(y):
            self.lowest, self.highest = min(self.lowest, y), max(self.highest, y)
            return float(y)
        return self.highest + (self.highest - self.lowest or 1) if self.lowest < math.inf else 1e30

    def __call__(self, u: Vector) -> float:
        return self.finite(self.outcomes([u])[0])
