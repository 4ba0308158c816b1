"""pycma, from the centre of the box with a quarter of its width as the step size, as our CMA-ES starts."""

import cma
import numpy as np
from protocol import Task


def minimize(task: Task) -> None:
    lower, width = np.array(task.lower), np.subtract(task.upper, task.lower)
    strategy = cma.CMAEvolutionStrategy(len(lower) * [0.5], 0.25, {"bounds": [0, 1], "seed": task.seed, "verbose": -9})
    task(lower + width / 2)
    while not strategy.stop():
        points = strategy.ask()
        strategy.tell(points, [task(lower + width * x) for x in points])
