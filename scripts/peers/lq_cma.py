"""lq-CMA-ES (Hansen, "A global surrogate assisted CMA-ES", GECCO 2019), with a step size of a fifth of the box, and nine restarts."""

import cma
import numpy as np
from protocol import Task
from restarts import starts


def minimize(task: Task) -> None:
    points = starts(task)
    width = np.subtract(task.upper, task.lower)
    options = {"bounds": [task.lower, task.upper], "CMA_stds": width / width.max(), "seed": task.seed, "verbose": -9}
    cma.fmin_lq_surr2(task, lambda: next(points), width.max() / 5, options, restarts=9)
