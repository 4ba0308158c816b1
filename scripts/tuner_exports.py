"""Write small exports of Optuna and Ray Tune, against which --known is tested. It needs optuna, pandas and ray[tune].

python scripts/tuner_exports.py bench/internal/minimize/testdata
"""

# ruff: noqa: ANN401
from __future__ import annotations

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import optuna
import ray
from ray import tune

WEIGHTS = [{"a": 0.125, "weight": None}, {"a": 0.75, "weight": "balanced"}]


def weighted(trial: optuna.Trial) -> float:
    trial.suggest_categorical("weight", [None, "balanced"])
    return trial.suggest_float("a", 0, 1)


def named(trial: optuna.Trial) -> float:
    a = weighted(trial)
    trial.set_constraint("mass", 0.5 - a)
    trial.set_constraint("heat", -1)
    return a


def conditional(trial: optuna.Trial) -> float:
    adam = trial.suggest_categorical("opt", ["adam", "sgd"]) == "adam"
    return trial.suggest_float("beta" if adam else "momentum", 0, 1)


def from_optuna(objective: Callable[..., float], trials: list[Any], constraints: Any = None, storage: str | None = None) -> Any:
    study = optuna.create_study(storage=storage, sampler=optuna.samplers.TPESampler(constraints_func=constraints))
    if objective is named:
        study.set_metric_names(["loss"])
    for trial in trials:
        study.enqueue_trial(trial)
    study.optimize(objective, n_trials=len(trials))
    return study.trials_dataframe()


def returning(config: dict[str, float]) -> dict[str, float]:
    return {"loss": config["a"]}


def reporting(config: dict[str, float], crash: bool = False) -> None:
    for epoch in range(1, 5):
        if crash and config["a"] > 0.8 and epoch == 3:
            raise ValueError("it diverged")
        tune.report({"loss": config["a"] + 1 / epoch})


def from_ray(function: Callable[..., Any], folder: str, max_epochs: int | None = None) -> Any:
    scheduler = tune.schedulers.ASHAScheduler(max_t=max_epochs, reduction_factor=2) if max_epochs else None
    tuner = tune.Tuner(
        function,
        param_space={"a": tune.grid_search([0.5, 0.875, 0.125])},
        tune_config=tune.TuneConfig(metric="loss", mode="min", scheduler=scheduler),
        run_config=tune.RunConfig(storage_path=folder, verbose=0),
    )
    return tuner.fit().get_dataframe().drop(columns=["hostname", "node_ip"])


def two_constraints(trial: optuna.trial.FrozenTrial) -> Any:
    return np.array([0.5 - trial.params["a"], -1])


def main() -> None:
    ray.init(num_cpus=1, include_dashboard=False)
    with tempfile.TemporaryDirectory() as folder:
        exports = {
            "optuna-none": from_optuna(weighted, WEIGHTS),
            "optuna-conditional": from_optuna(conditional, [{"opt": "adam", "beta": 0.875}, {"opt": "sgd", "momentum": 0.375}]),
            "optuna-tuple": from_optuna(weighted, WEIGHTS, lambda trial: (0.5 - trial.params["a"],)),
            "optuna-numpy": from_optuna(weighted, WEIGHTS, two_constraints),
            "optuna-database": from_optuna(weighted, WEIGHTS, two_constraints, f"sqlite:///{folder}/optuna.db"),
            "optuna-named": from_optuna(named, WEIGHTS),
            "ray-return": from_ray(returning, folder),
            "ray-crash": from_ray(lambda config: reporting(config, crash=True), folder),
            "ray-asha": from_ray(reporting, folder, max_epochs=10),
            "ray-asha-to-the-end": from_ray(reporting, folder, max_epochs=4),
        }
    for name, table in exports.items():
        table.to_csv(Path(sys.argv[1], f"{name}.csv"))


if __name__ == "__main__":
    main()
