"""A fit, a family with two objectives, and a solver that keeps its workers busy."""

from __future__ import annotations

import random
from typing import Any


def misfit(x: list[float]) -> list[float]:
    return [x[0] + x[1] * t - y for t, y in enumerate([1.1, 1.9, 3.2, 3.9])]


def time(x: list[float]) -> float:
    return 1 + x[0] * x[0]


def tube(rep: int, seed: int, size: int) -> dict[str, Any]:
    return {
        "function": lambda x: ([x[0] * x[1], size / x[0]], [x[0] - 8 * x[1]]),
        "bounds": ["radius=1:9", "wall=0.25:2:by=0.25"],
        "objectives": 2,
        "constraints": 1,
        "reference": [20, 2],
        "duration": time,
    }


def scatter(task: Any) -> None:  # noqa: ANN401
    rng = random.Random(task.seed)
    for _ in task.stream(lambda: [low + (high - low) * rng.random() for low, high in task.bounds]):
        task.log(told=task.steps)
