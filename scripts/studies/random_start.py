"""BLOSSOM-plus from a random point, in place of the centre. It needs the package blossombench."""

import random

import blossombench as bb


def minimize(task: bb.Task) -> None:
    rng = random.Random(task.seed)
    start = [rng.uniform(low, high) for low, high in task.bounds]
    bb.minimize(task, task.bounds, method="blossom-plus:stop=never", x0=start, budget=task.budget, seed=task.seed, progress=False)
