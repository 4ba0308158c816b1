"""Where a restarted optimiser begins, as in COCO's example experiment."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from protocol import Task


def starts(task: Task) -> Iterator[NDArray[np.float64]]:
    """The centre of the box, and then points from a triangular distribution about it."""
    rng, centre = np.random.default_rng(task.seed), np.add(task.lower, task.upper) / 2
    yield centre
    while True:
        yield rng.triangular(task.lower, centre, task.upper)
