"""SciPy's SLSQP and COBYLA under constraints, with restarts.

Both work in the unit cube, with the objective and each constraint over its size at the start. An integer axis is searched as
a real one, and rounded by the host. Of the scalings and first steps that we tried on the four designs, these did best.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from protocol import Task
from restarts import starts
from scipy.optimize import minimize

Vector = NDArray[np.float64]

# They approach a limit from outside, and only feasible points count. So each limit is moved in by this.
HAIR = 1e-9


class Scaled:
    """The objective and then the constraints. No point is paid for twice."""

    def __init__(self, task: Task, start: Vector) -> None:
        self.task, self.width = task, np.subtract(task.upper, task.lower)
        self.seen: dict[bytes, Vector] = {}
        self.start, self.scales = (start - task.lower) / self.width, np.ones(1 + task.constraints)
        sizes = np.abs(self(self.start))
        self.scales = np.where(sizes > 0, sizes, 1)

    def __call__(self, u: Vector) -> Vector:
        if u.tobytes() not in self.seen:
            y, g = self.task(self.task.lower + u * self.width)
            self.seen[u.tobytes()] = np.nan_to_num([y, *g], nan=1e30)
        return self.seen[u.tobytes()] / self.scales

    def objective(self, u: Vector) -> float:
        return float(self(u)[0])

    def slack(self, u: Vector) -> Vector:
        return -self(u)[1:] - HAIR

    def jacobian(self, u: Vector) -> Vector:
        steps = np.where([axis.scale == "int" for axis in self.task.axes], 1 / self.width, 2**-26)
        here, steps = self(u), np.where(u + steps <= 1, steps, -steps)
        return np.column_stack([(self(u + move) - here) / move.sum() for move in np.diag(steps)])


def slsqp_from(f: Scaled) -> None:
    limits = {"type": "ineq", "fun": f.slack, "jac": lambda u: -f.jacobian(u)[1:]}
    options = {"ftol": 1e-13, "maxiter": f.task.budget}
    minimize(f.objective, f.start, jac=lambda u: f.jacobian(u)[0], method="SLSQP", bounds=[(0, 1)] * f.task.dim, constraints=limits, options=options)


def slsqp(task: Task) -> None:
    for start in starts(task):
        slsqp_from(Scaled(task, start))


def cobyla(task: Task) -> None:
    options = {"rhobeg": 0.1, "tol": 1e-12, "catol": 1e-13, "maxiter": task.budget}
    for start in starts(task):
        f = Scaled(task, start)
        minimize(f.objective, f.start, method="COBYLA", bounds=[(0, 1)] * task.dim, constraints={"type": "ineq", "fun": f.slack}, options=options)
