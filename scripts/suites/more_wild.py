"""The 53 least-squares problems of Moré and Wild, "Benchmarking derivative-free optimization algorithms", 2009. It needs optimagic.

They have no bounds. Each gets a cube about its standard start, of half-width 12 times that start's largest coordinate, or 12.
A method that starts at the centre so starts where theirs did. The cube holds each minimiser that optimagic states.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import optimagic

HALF_WIDTH = 12


def make(rep: int, seed: int, f: int) -> dict[str, Any]:
    problems = [problem for name, problem in optimagic.get_benchmark_problems("more_wild").items() if not name.endswith("medium")]
    if not 1 <= f <= len(problems):
        raise ValueError(f"f is {f}; it must be from 1 to {len(problems)}")
    problem = problems[f - 1]
    start, residuals = problem["inputs"]["params"], problem["noise_free_fun"]
    reach = HALF_WIDTH * max(1.0, float(np.max(np.abs(start))))
    return {
        "function": lambda x: np.sum(residuals(np.array(x)) ** 2),
        "bounds": [(x - reach, x + reach) for x in start],
        "minimum": problem["solution"]["value"],
    }
