"""PyBADS for a noiseless objective, with restarts. Its plausible box is the middle four fifths of the whole."""

import numpy as np
from protocol import Task
from pybads import BADS
from restarts import starts


def minimize(task: Task) -> None:
    lower, upper = np.array(task.lower), np.array(task.upper)
    margin = (upper - lower) / 10
    for restart, start in enumerate(starts(task)):
        options = {"uncertainty_handling": False, "max_fun_evals": task.budget, "random_seed": task.seed + restart, "display": "off"}
        BADS(lambda x: task(np.ravel(x)), start, lower, upper, lower + margin, upper - margin, options=options).optimize()
