"""SciPy's SLSQP and Nelder-Mead with restarts, at the tolerance of 1e-11 of their entries in COCO's archive."""

from protocol import Task
from restarts import starts
from scipy.optimize import minimize


def slsqp(task: Task) -> None:
    for start in starts(task):
        minimize(task, start, method="SLSQP", bounds=task.bounds, options={"ftol": 1e-11, "maxiter": task.budget})


def nelder_mead(task: Task) -> None:
    for start in starts(task):
        minimize(task, start, method="Nelder-Mead", bounds=task.bounds, options={"xatol": 1e-11, "fatol": 1e-11, "maxfev": task.budget})
