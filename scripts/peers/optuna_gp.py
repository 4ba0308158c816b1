"""Optuna's GPSampler, told that the objective is noiseless."""

import optuna
import scipy.optimize  # noqa: F401  (the sampler loads this and torch lazily, which would count as its time)
import torch  # noqa: F401
from protocol import Task


def minimize(task: Task) -> None:
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    sampler = optuna.samplers.GPSampler(seed=task.seed, deterministic_objective=True)
    study = optuna.create_study(sampler=sampler)
    axes = {f"x{i}": optuna.distributions.FloatDistribution(low, high) for i, (low, high) in enumerate(task.bounds)}
    while task.steps < task.budget:
        trials = [study.ask(axes) for _ in range(min(task.batch, task.budget - task.steps))]  # it allows for those that are pending
        for trial, y in zip(trials, task.map([trial.params[name] for name in axes] for trial in trials), strict=True):
            study.tell(trial, y)
