"""Nevergrad's NGOpt, which picks a method by the kinds of axis, the budget and the batch."""

from __future__ import annotations

import math

import nevergrad as ng
import numpy as np
from common import Cube
from nevergrad.optimization import metamodel
from protocol import Axis, Task

# Version 1.0.12 calls float on an array of one element there, which NumPy refuses since 2.4.
vars(metamodel)["float"] = lambda value: float(np.asarray(value).item())


def parameter(axis: Axis, low: float, high: float) -> ng.p.Parameter:
    """low and high bound the axis's encoding."""
    if axis.categories is not None:
        return ng.p.Choice(list(range(len(axis.categories))))
    if axis.scale == "int":
        return ng.p.Scalar(lower=axis.lower, upper=axis.upper).set_integer_casting()
    return ng.p.Scalar(lower=low, upper=high)


def minimize(task: Task) -> None:
    np.random.seed(task.seed)  # some of its methods draw from there
    if any(axis.categories is not None or axis.scale == "int" for axis in task.axes):
        space = ng.p.Tuple(*(parameter(axis, *task.bounds[i]) for i, axis in enumerate(task.axes)))
    else:
        space = ng.p.Array(shape=(task.dim,), lower=np.array(task.lower), upper=np.array(task.upper))
    space.random_state.seed(task.seed)
    if task.start is not None:  # as a suggestion, its local methods would ask for it twice
        space.value = np.array(task.start) if isinstance(space, ng.p.Array) else tuple(task.start)
    optimizer, cube = ng.optimizers.NGOpt(space, budget=task.budget, num_workers=task.batch), Cube(task)
    while task.steps < task.budget:
        candidates = [optimizer.ask() for _ in range(min(task.batch, task.budget - task.steps))]
        for i, outcome in enumerate(task.map(candidate.value for candidate in candidates)):
            y, g = outcome if task.constraints else (outcome, None)
            optimizer.tell(candidates[i], cube.finite(y), g and [1.0 if math.isnan(value) else value for value in g])
