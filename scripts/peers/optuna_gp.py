"""Optuna's GPSampler, told that the objective is noiseless."""

import optuna
import scipy.optimize  # noqa: F401  (the sampler loads this and torch lazily, which would count as its time)
import torch  # noqa: F401
from protocol import Task


def minimize(task: Task) -> None:
    def objective(trial: optuna.Trial) -> float:
        return task([trial.suggest_float(f"x{i}", low, high) for i, (low, high) in enumerate(zip(task.lower, task.upper, strict=True))])

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    sampler = optuna.samplers.GPSampler(seed=task.seed, deterministic_objective=True)
    optuna.create_study(sampler=sampler).optimize(objective, n_trials=task.budget)
