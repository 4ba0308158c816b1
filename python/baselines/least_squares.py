"""Solvers that take the residuals, with restarts. Each is searched on the cube, and an integer axis as a real one."""

from __future__ import annotations

import contextlib
import importlib
import warnings

import numpy as np
from common import Cube, Vector
from protocol import Task


class Residuals:
    """Finite ones, which both libraries need. A point that is infeasible or has no value fits ten times worse than the worst so far."""

    def __init__(self, task: Task) -> None:
        self.cube = Cube(task)
        self.worst: Vector | None = None
        self.last = np.empty(0), np.empty(0)
        warnings.simplefilter("ignore")

    def measure(self, u: Vector) -> Vector | None:
        if np.array_equal(u, self.last[0]):  # a start is tried before the library asks for it
            vector, self.last = self.last[1], (np.empty(0), np.empty(0))
            return vector
        task = self.cube.task
        x = np.clip(self.cube.centre + u * self.cube.unit, task.lower, task.upper)
        vector, g = task.residuals(x) if task.constraints else (task.residuals(x), [])
        if not np.isfinite(vector @ vector) or not all(value <= 0 for value in g):
            return None
        if self.worst is None or vector @ vector > self.worst @ self.worst:
            self.worst = vector
        return np.asarray(vector)

    def has_value(self, start: Vector) -> bool:
        vector = self.measure(start)
        if vector is not None:
            self.last = start.copy(), vector
        return vector is not None

    def __call__(self, u: Vector) -> Vector:
        vector = self.measure(u)
        return 10 * np.asarray(self.worst) if vector is None else vector


def dfo_ls(task: Task, noisy: bool) -> None:
    """Its first radius, 1.5% of each axis, did best on the odd problems of Moré and Wild. It ends at its usual 1e-8 of each axis."""
    dfols, residuals = importlib.import_module("dfols"), Residuals(task)
    np.random.seed(task.seed)
    side, limits = 2 * Cube.half_side, np.full(task.dim, Cube.half_side)
    for start in filter(residuals.has_value, residuals.cube.starts()):
        with contextlib.suppress(np.linalg.LinAlgError):
            dfols.solve(
                residuals,
                start,
                bounds=(-limits, limits),
                rhobeg=0.015 * side,
                rhoend=1e-8 * side,
                maxfun=task.budget + task.dim + 2,
                objfun_has_noise=noisy,
                user_params={"model.abs_tol": 0.0},  # or it would stop early where the residuals' units are small
                do_logging=False,
            )
        task.log(descent_ended=1)


def trust_region(task: Task) -> None:
    """Each axis is scaled by its column of the Jacobian, as in MINPACK."""
    optimize, residuals = importlib.import_module("scipy.optimize"), Residuals(task)
    for start in filter(residuals.has_value, residuals.cube.starts()):
        with contextlib.suppress(np.linalg.LinAlgError):
            # SciPy's first radius is in proportion to the start, so the cube is moved away from the origin.
            optimize.least_squares(lambda v: residuals(v - 6), start + 6, bounds=(1, 11), x_scale="jac", ftol=1e-12, xtol=1e-12, gtol=None)
        task.log(descent_ended=1)
