"""COCO's bbob-noisy, bbob-mixint, bbob-constrained and bbob-biobj as families. It needs the package coco-experiment.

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


def biobj(rep: int, seed: int, f: int, dim: int) -> dict[str, Any]:
    """It is searched in [-5, 5], which holds the minimiser of each objective. COCO's own box is twenty times as wide."""
    suite = cocoex.Suite("bbob-biobj", f"instances: {rep + 1}", f"dimensions: {dim}")
    with tempfile.TemporaryDirectory() as folder:  # cocoex tells the best hypervolume only to its logger
        observer = cocoex.Observer("bbob-biobj", f'outer_folder: "{folder}" result_folder: log')
        logged = suite.get_problem_by_function_dimension_instance(f, dim, rep + 1, observer)
        logged(logged.initial_solution)
        logged.free()
        best = re.findall(r"reference value = (\S+)", next(Path(folder).rglob("*.dat")).read_text())[0]
    problem = suite.get_problem_by_function_dimension_instance(f, dim, rep + 1)
    parts = [Member("bbob", int(function), dim, int(instance) - 1) for function, instance in re.findall(r"f(\d+)_i(\d+)", problem.name)]
    return {
        "function": lambda x, suite=suite: problem(x),  # the suite must outlive its problem
        "bounds": [(-5, 5)] * dim,
        "objectives": 2,
        "reference": problem.largest_fvalues_of_interest,
        "ideal": [part.minimum for part in parts],
        "hypervolume": float(best),
    }
