"""Optuna's samplers at their defaults, with each axis in its own kind, and with constraints and pending trials."""

from __future__ import annotations

import math

import optuna
from common import Cube
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution
from protocol import Axis, Task


def distribution(axis: Axis) -> BaseDistribution:
    if axis.categories is not None:
        return CategoricalDistribution(axis.categories)
    if axis.scale.endswith("int"):
        return IntDistribution(int(axis.lower), int(axis.upper), log=axis.scale == "logint")
    if axis.scale.startswith("by="):
        return FloatDistribution(axis.lower, axis.upper, step=float(axis.scale[3:]))
    return FloatDistribution(axis.lower, axis.upper, log=axis.scale == "log")


def search(task: Task, sampler: optuna.samplers.BaseSampler) -> None:
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=sampler, directions=["minimize"] * task.objectives)
    axes = {axis.name: distribution(axis) for axis in task.axes}
    study.enqueue_trial(task.decode(task.start or [(low + high) / 2 for low, high in task.bounds]))  # as the other methods do
    cubes = [Cube(task) for _ in range(task.objectives)]
    running: dict[int, optuna.Trial] = {}

    def propose() -> dict[str, object]:
        trial = study.ask(axes)
        point = trial.params
        running[id(point)] = trial
        return point

    for point, outcome in task.stream(propose):
        trial = running.pop(id(point))
        y, g = outcome if task.constraints else (outcome, [])
        for j, value in enumerate(g):
            trial.set_constraint(f"g{j + 1}", 1 if math.isnan(value) else value)
        # It learns nothing from a failed trial, and would ask for that again.
        study.tell(trial, [cubes[k].finite(value) for k, value in enumerate(y if task.objectives > 1 else [y])])


def tpe(task: Task) -> None:
    search(task, optuna.samplers.TPESampler(seed=task.seed))


def gp(task: Task, noisy: bool) -> None:
    search(task, optuna.samplers.GPSampler(seed=task.seed, deterministic_objective=not noisy))


def nsga2(task: Task) -> None:
    """Its usual population of 50 would leave a small budget few generations, so there are about 20."""
    search(task, optuna.samplers.NSGAIISampler(seed=task.seed, population_size=min(max(task.budget // 20, 10), 50)))
