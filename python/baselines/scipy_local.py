"""SciPy's local methods, with restarts. An integer axis is searched as a real one, and rounded by the host."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from common import Cube, Vector
from protocol import Axis, Task
from scipy.optimize import minimize

# These methods approach a limit from outside, and only feasible points count. So each limit is moved in by this.
HAIR = 1e-9


def difference_step(axis: Axis, coordinate: float, unit: float) -> float:
    """It goes to the next value on a discrete axis, and backwards at the upper bound. A unit is so much of the coordinate."""
    tiny = 2**-26
    if unit == 0:  # the axis is fixed
        return tiny
    if axis.categories is None and axis.scale in ("linear", "log"):
        return tiny if coordinate + tiny * unit <= axis.encode(axis.upper) else -tiny
    step = float(axis.scale[3:]) if axis.scale.startswith("by=") else 1
    value = axis.decode(coordinate)
    value = axis.encode(value) if isinstance(value, str) else value
    other = value + step if value < axis.upper else value - step
    return (math.log(other / value) if axis.scale == "logint" else other - value) / unit


class Start:
    """The problem from one start. No point is paid for twice.

    Under constraints its cube has a side of 1, and each function is divided by its size at the start, which did best on the four designs.
    """

    def __init__(self, cube: Cube, start: Vector) -> None:
        self.cube, self.constrained = cube, cube.task.constraints > 0
        self.side = 1 if self.constrained else 2 * cube.half_side
        self.stretch = 2 * cube.half_side / self.side
        self.first_step = self.side / (10 if self.constrained else 5)
        self.seen: dict[bytes, Vector] = {}
        self.x, self.scales = start / self.stretch, np.ones(1 + cube.task.constraints)
        if self.constrained:
            sizes = np.abs(self.values([self.x])[0])
            self.scales = np.where(sizes > 0, sizes, 1)

    def values(self, points: list[Vector]) -> list[Vector]:
        """The objective and then the constraints, at each point."""
        new = [x for x in points if x.tobytes() not in self.seen]
        for i, outcome in enumerate(self.cube.outcomes(x * self.stretch for x in new)):
            y, g = outcome if self.constrained else (outcome, [])
            self.seen[new[i].tobytes()] = np.array([self.cube.finite(y), *np.nan_to_num(g, nan=1e30)])
        return [self.seen[x.tobytes()] / self.scales for x in points]

    def jacobian(self, x: Vector) -> Vector:
        """Forward differences, which make one round."""
        unit = self.cube.unit * self.stretch
        place = self.cube.centre + x * unit
        steps = np.array([difference_step(axis, place[i], unit[i]) for i, axis in enumerate(self.cube.task.axes)])
        here, *moved = self.values([x, *(x + np.diag(steps))])
        return np.column_stack([(values - here) / steps[i] for i, values in enumerate(moved)])

    def solve(self, method: str, **options: Any) -> None:  # noqa: ANN401
        limits: dict[str, Any] = {"type": "ineq", "fun": lambda x: -self.values([x])[0][1:] - HAIR}
        if method == "SLSQP":
            limits["jac"] = lambda x: -self.jacobian(x)[1:]
        minimize(
            lambda x: self.values([x])[0][0],
            self.x,
            method=method,
            jac=(lambda x: self.jacobian(x)[0].copy()) if method == "SLSQP" else None,
            bounds=[(-self.side / 2, self.side / 2)] * len(self.x),
            constraints=limits if self.constrained else (),
            options={"maxiter": max(self.cube.task.budget, len(self.x) + 2), **options},
        )


def slsqp(task: Task) -> None:
    cube = Cube(task)
    for start in cube.starts():
        Start(cube, start).solve("SLSQP", ftol=1e-13 if task.constraints else 1e-11)  # the latter as in COCO's archive


def cobyla(task: Task) -> None:
    cube = Cube(task)
    for start in cube.starts():
        problem = Start(cube, start)
        problem.solve("COBYLA", rhobeg=problem.first_step, tol=1e-11, catol=1e-13)


def cobyqa(task: Task) -> None:
    cube = Cube(task)
    for start in cube.starts():
        problem = Start(cube, start)
        problem.solve("COBYQA", initial_tr_radius=problem.first_step, final_tr_radius=1e-9, feasibility_tol=HAIR / 2, maxfev=task.budget)
