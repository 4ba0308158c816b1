"""The problems of CUTEst that have a box, as S2MPJ writes them in Python. It needs the package optiprofiler, which holds them.

Gould, Orban and Toint, "CUTEst", 2015; Gratton and Toint, "S2MPJ and CUTEst optimization problems for Matlab, Python and Julia", 2025.
Each begins at its standard start, moved into the box, and its fixed variables are left out. No minimum is stated.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from optiprofiler.problem_libs.s2mpj import s2mpj_load


def make(rep: int, seed: int, name: str) -> dict[str, Any]:
    problem = s2mpj_load(name)
    if problem.m_linear_eq + problem.m_nonlinear_eq > 0 or not np.isfinite(problem.xu - problem.xl).all():
        raise ValueError(f"{name} has an equality, or a variable without a bound")
    start, free = np.clip(problem.x0, problem.xl, problem.xu), problem.xl < problem.xu

    def evaluate(values: list[float]) -> float | tuple[float, list[float]]:
        x = start.copy()
        x[free] = values
        if problem.mcon == 0:
            return float(problem.fun(x))
        return float(problem.fun(x)), [*(problem.aub @ x - problem.bub), *problem.cub(x)]

    return {
        "function": evaluate,
        "bounds": list(zip(problem.xl[free], problem.xu[free], strict=True)),
        "constraints": problem.mcon,
        "start": start[free].tolist(),
    }
