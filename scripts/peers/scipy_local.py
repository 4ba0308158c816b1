"""SciPy's SLSQP and Nelder-Mead with restarts, at the tolerance of 1e-11 of their entries in COCO's archive."""

import numpy as np
from protocol import Task
from restarts import starts
from scipy.optimize import minimize


def slsqp(task: Task) -> None:
    for start in starts(task):
        minimize(task, start, method="SLSQP", bounds=task.bounds, options={"ftol": 1e-11, "maxiter": task.budget})


def nelder_mead(task: Task) -> None:
    centre, step = np.add(task.lower, task.upper) / 2, np.subtract(task.upper, task.lower) / 5
    options = {"xatol": 1e-11, "fatol": 1e-11, "maxfev": task.budget}
    for start in starts(task):
        # SciPy's own first simplex is 0.00025 wide at the origin, and would spend much of the budget growing.
        simplex = np.vstack([start, start + np.diag(np.where(start <= centre, step, -step))])
        minimize(task, start, method="Nelder-Mead", bounds=task.bounds, options={**options, "initial_simplex": simplex})
