"""Minimise functions that are slow to evaluate, and compare optimisers reproducibly.

Every algorithm is in the Go program that comes with this package, so a run takes the same steps here as there.
"""

from ._minimize import minimize
from ._optimizer import Optimizer
from ._program import RunFailed
from ._result import Point, Result
from ._run import run
from ._study import Figure, Study, load
from .protocol import Task

__all__ = ["Figure", "Optimizer", "Point", "Result", "RunFailed", "Study", "Task", "load", "minimize", "run"]
