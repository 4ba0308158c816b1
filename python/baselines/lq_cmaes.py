"""lq-CMA-ES, set as in Hansen, "A global surrogate assisted CMA-ES", GECCO 2019, and the experiment published with it.

That experiment has no bounds. Here a sample outside the box is moved onto it. pycma's own handling of bounds bends
the function near them, and a penalty breaks it there; a quadratic model suffers from both.
"""

from __future__ import annotations

import math

import cma
import cma.fitness_models
import numpy as np
from common import Cube, Vector
from protocol import Task


def minimize(task: Task) -> None:
    cube = Cube(task)
    population = 4 + int(3 * math.log(task.dim))
    cube(next(cube.starts()))
    for restart, start in enumerate(cube.starts()):
        evolve(cube, start, population * 2 ** min(restart, 9), task.seed + restart)


def evolve(cube: Cube, start: Vector, population: int, seed: int) -> None:
    options = {
        "popsize": population,
        "CMA_recombination_weights": cma.recombination_weights.RecombinationWeights(population, 0.7),
        "conditioncov_alleviate": [math.inf, math.inf],
        "seed": seed,
        "verbose": -9,
    }
    strategy, surrogate = cma.CMAEvolutionStrategy(start, 2, options), cma.fitness_models.SurrogatePopulation(cube)
    while not strategy.stop():
        points = [np.clip(u, -cube.half_side, cube.half_side) for u in strategy.ask()]
        strategy.tell(points, surrogate(points))
        strategy.inject([np.clip(surrogate.model.xopt, -cube.half_side, cube.half_side)])
