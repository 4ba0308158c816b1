"""The 12 bound-constrained functions of the CEC 2022 competition, in 10 or 20 dimensions. It needs the package ioh.

The competition has one instance of each, so repetitions differ only in the method's seed.
"""

from __future__ import annotations

from typing import Any

import ioh

FIRST_ID = 1001


def make(rep: int, seed: int, f: int, dim: int) -> dict[str, Any]:
    problem = ioh.get_problem(FIRST_ID + f - 1, instance=1, dimension=dim, problem_class=ioh.ProblemClass.CEC2022)
    return {"function": problem, "bounds": list(zip(problem.bounds.lb, problem.bounds.ub, strict=True)), "minimum": problem.optimum.y}
