"""The 53 least-squares problems of Moré and Wild, "Benchmarking derivative-free optimization algorithms", 2009. It needs optimagic.

They have no bounds. Each gets a cube about its standard start, of half-width 12 times that start's largest coordinate, or 12.
A method that starts at the centre so starts where theirs did. The cube holds each minimiser that optimagic states.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import optimagic
from numpy.typing import NDArray

HALF_WIDTH = 12

# optimagic states the local minimum of Freudenstein and Roth's function, 48.98, where the global one is at (5, 4).
# It gives those of the linear functions of rank one to fewer digits than their formulas do (Moré, Garbow and Hillstrom, 1981), for m = 35.
MINIMA = {13: 0.0, 14: 0.0, 3: 1190 / 142, 4: 1190 / 142, 5: 1324 / 134, 6: 1324 / 134}


def make(rep: int, seed: int, f: int, relative_noise: float = 0) -> dict[str, Any]:
    """With relative_noise, each residual is multiplied by a normal factor of that standard deviation."""
    problems = [problem for name, problem in optimagic.get_benchmark_problems("more_wild").items() if not name.endswith("medium")]
    if not 1 <= f <= len(problems):
        raise ValueError(f"f is {f}; it must be from 1 to {len(problems)}")
    problem = problems[f - 1]
    start, residuals = problem["inputs"]["params"], problem["noise_free_fun"]
    reach = HALF_WIDTH * max(1.0, float(np.max(np.abs(start))))
    rng = np.random.default_rng(seed)

    def exact(x: list[float]) -> NDArray[np.float64]:
        with np.errstate(all="ignore"):  # an overflow is a point without a value
            return np.asarray(residuals(np.array(x)))

    def noisy(x: list[float]) -> NDArray[np.float64]:
        vector = exact(x)
        return vector * rng.normal(1, relative_noise, len(vector))

    return {
        "function": noisy if relative_noise else exact,
        "true": exact if relative_noise else None,
        "residuals": True,
        "bounds": [(x - reach, x + reach) for x in start],
        "minimum": MINIMA.get(f, problem["solution"]["value"]),
    }
