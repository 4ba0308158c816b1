"""egobox's Egor, at its defaults."""

import egobox
import numpy as np
from protocol import Task


def minimize(task: Task) -> None:
    optimizer = egobox.Egor([[low, high] for low, high in zip(task.lower, task.upper, strict=True)])
    optimizer.minimize(lambda points: np.array([[task(x)] for x in points]), max_iters=task.budget, seed=task.seed)
