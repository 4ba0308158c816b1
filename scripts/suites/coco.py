"""COCO's bbob-noisy, bbob-mixint and bbob-constrained as families. It needs the package coco-experiment.

Repetition r is COCO's instance r + 1.
"""

from __future__ import annotations

import re
import tempfile
from pathlib import Path
from typing import Any

import cocoex

cocoex.log_level("error")


class Member:
    def __init__(self, suite: str, f: int, dim: int, rep: int) -> None:
        self.suite, self.key = cocoex.Suite(suite, f"instances: {rep + 1}", ""), (f, dim, rep + 1)
        self.problem = self.suite.get_problem_by_function_dimension_instance(*self.key)
        self.bounds = list(zip(self.problem.lower_bounds, self.problem.upper_bounds, strict=True))
        self.minimum = self.logged(self.problem.initial_solution)[0]

    def logged(self, x: list[float]) -> tuple[float, float]:
        """The minimum, and the noiseless regret at x. cocoex tells them only to its logger."""
        with tempfile.TemporaryDirectory() as folder:
            observer = cocoex.Observer("bbob", f'outer_folder: "{folder}" result_folder: log')
            problem = self.suite.get_problem_by_function_dimension_instance(*self.key, observer)
            problem(x)
            problem.free()
            header, row = next(Path(folder).rglob("*.dat")).read_text().splitlines()[:2]
        return float(re.findall(r"Fopt \((.*?)\)", header)[0]), float(row.split()[2])


def noisy(rep: int, seed: int, f: int, dim: int) -> dict[str, Any]:
    member = Member("bbob-noisy", f, dim, rep)
    for _ in range(seed % 10_000):  # COCO's noise comes from a counter, which starts anew in each process
        member.problem(member.problem.initial_solution)
    return {"function": member.problem, "bounds": member.bounds, "minimum": member.minimum, "true": lambda x: sum(member.logged(x))}


def mixint(rep: int, seed: int, f: int, dim: int) -> dict[str, Any]:
    member = Member("bbob-mixint", f, dim, rep)
    whole = member.problem.number_of_integer_variables
    bounds = [f"{low}:{high}:int" for low, high in member.bounds[:whole]] + member.bounds[whole:]
    return {"function": member.problem, "bounds": bounds, "minimum": member.minimum}


def constrained(rep: int, seed: int, f: int, dim: int) -> dict[str, Any]:
    member = Member("bbob-constrained", f, dim, rep)
    problem = member.problem
    return {
        "function": lambda x: (problem(x), problem.constraint(x)),
        "constraints": problem.number_of_constraints,
        "bounds": member.bounds,
        "minimum": member.minimum,
        "start": problem.initial_solution,  # it is feasible, and COCO gives it to every solver
    }
