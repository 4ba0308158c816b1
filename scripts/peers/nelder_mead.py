"""SciPy's Nelder-Mead, at the tolerance of 1e-11 of its entry in COCO's archive. It restarts as COCO's example experiment does."""

import numpy as np
from protocol import Task
from scipy.optimize import minimize


def nelder_mead(task: Task) -> None:
    centre, step = np.add(task.lower, task.upper) / 2, np.subtract(task.upper, task.lower) / 5
    options = {"xatol": 1e-11, "fatol": 1e-11, "maxfev": task.budget}
    rng, start = np.random.default_rng(task.seed), centre
    while True:
        # SciPy's own first simplex is 0.00025 wide at the origin, and would spend much of the budget growing.
        simplex = np.vstack([start, start + np.diag(np.where(start <= centre, step, -step))])
        minimize(task, start, method="Nelder-Mead", bounds=task.bounds, options={**options, "initial_simplex": simplex})
        start = rng.triangular(task.lower, centre, task.upper)
