import pickle

import pytest

optuna = pytest.importorskip("optuna")
from blossombench.optuna import Sampler  # noqa: E402

optuna.logging.set_verbosity(optuna.logging.ERROR)


def mixed(trial):
    rate = trial.suggest_float("learning rate, log", 1e-5, 1, log=True)
    layers, width = trial.suggest_int("layers", 2, 20, step=2), trial.suggest_int("width", 1, 512, log=True)
    dropout, kind = trial.suggest_float("dropout", 0, 0.7, step=0.1), trial.suggest_categorical("kind", [None, "a/b", 3])
    trial.suggest_float("fixed", 1, 1)
    return (rate - 0.25) ** 2 + (layers - 6) ** 2 + (width / 64 - 1) ** 2 + (dropout - 0.3) ** 2 + (kind is not None)


def bowl(trial):
    return (trial.suggest_float("x", -10, 10) - 2) ** 2 + 5 * (trial.suggest_float("y", -10, 10) + 1) ** 2


@pytest.mark.filterwarnings("error")
def test_every_kind_of_parameter_and_the_same_seed():
    studies = [optuna.create_study(direction="maximize", sampler=Sampler(seed=1)) for _ in range(2)]
    for study in studies:
        study.optimize(lambda trial: -mixed(trial), n_trials=250)
    assert studies[0].best_value > -1e-3 and studies[0].best_params["kind"] is None
    assert [trial.params for trial in studies[0].trials] == [trial.params for trial in studies[1].trials]


@pytest.mark.filterwarnings("error")
def test_several_jobs_and_ask_and_tell():
    study = optuna.create_study(sampler=Sampler(seed=1))
    study.optimize(bowl, n_trials=120, n_jobs=4)
    batched = optuna.create_study(sampler=Sampler(seed=1))
    for _ in range(25):
        trials = [batched.ask() for _ in range(5)]
        for trial, value in reversed([(trial, bowl(trial)) for trial in trials]):
            batched.tell(trial, value)
    assert study.best_value < 1e-6 and batched.best_value < 1e-6


def test_enqueued_failed_and_pruned_trials_and_a_resumed_study():
    def troubled(trial):
        if trial.suggest_float("x", -10, 10) > 5:
            raise optuna.TrialPruned
        if trial.suggest_float("y", -10, 10) > 5:
            raise OverflowError
        return bowl(trial)

    study = optuna.create_study(study_name="a", storage="sqlite:///a.db", sampler=Sampler(seed=2))
    for fixed in ({"x": 9}, {"x": 0, "y": 9}, {"x": 1, "y": 1}, {"y": 3}):
        study.enqueue_trial(fixed)
    study.optimize(troubled, n_trials=10, catch=[OverflowError])
    resumed = optuna.load_study(study_name="a", storage="sqlite:///a.db", sampler=pickle.loads(pickle.dumps(study.sampler)))
    resumed.optimize(troubled, n_trials=40, catch=[OverflowError])
    assert resumed.best_value < 1e-6 and resumed.trials[3].params["y"] == 3


def test_it_falls_back_on_a_parameter_that_comes_and_goes_and_when_all_is_tried():
    def conditional(trial):
        return bowl(trial) + (trial.suggest_float("extra", 0, 1) if trial.number % 2 else 0)

    with pytest.warns(UserWarning, match="'extra' is not in every trial"):
        optuna.create_study(sampler=Sampler(seed=1)).optimize(conditional, n_trials=10)
    small = optuna.create_study(sampler=Sampler(seed=1))
    with pytest.warns(UserWarning, match="its search has ended"):
        small.optimize(lambda trial: abs(trial.suggest_int("n", 0, 4) - 3), n_trials=30)
    assert small.best_value == 0


def test_constraints():
    def held(trial):
        trial.set_constraint("reach", trial.suggest_float("x", -10, 10) - 1)
        return bowl(trial)

    study = optuna.create_study(sampler=Sampler(seed=1))
    study.optimize(held, n_trials=60)
    assert study.best_value == pytest.approx(1, abs=1e-4)


def test_several_directions():
    def pair(trial):
        x, y = trial.suggest_float("x", -2, 3), trial.suggest_float("y", -2, 2)
        return x**2 + y**2, -((x - 1) ** 2) - y**2

    study = optuna.create_study(directions=["minimize", "maximize"], sampler=Sampler(seed=1))
    study.optimize(pair, n_trials=80)
    assert sum(trial.values[0] ** 0.5 + (-trial.values[1]) ** 0.5 < 1.001 for trial in study.best_trials) > 40
