"""BLOSSOM-plus as a sampler for Optuna."""

# ruff: noqa: ANN401
from __future__ import annotations

import math
import random
import threading
import warnings
from collections.abc import Sequence
from typing import Any

import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution
from optuna.study import Study, StudyDirection
from optuna.trial import FrozenTrial, TrialState

from ._optimizer import Optimizer

Space = dict[str, BaseDistribution]

# The most known points that the program takes.
_MAX_KNOWN = 5000


class _Axis:
    """A distribution as an axis. Categories and steps are known by their numbers, so that any value comes back as it was."""

    def __init__(self, distribution: BaseDistribution) -> None:
        self.choices: Sequence[Any] | None = None
        if isinstance(distribution, CategoricalDistribution):
            self.choices, self.distribution = distribution.choices, distribution
            self.text = "/".join(f"c{i}" for i in range(len(self.choices)))
            return
        assert isinstance(distribution, (FloatDistribution, IntDistribution))
        self.low, self.high, self.whole = distribution.low, distribution.high, isinstance(distribution, IntDistribution)
        self.step = None if distribution.log else distribution.step
        if self.step:
            self.text = f"0:{self.encode(self.high)}:int"
        else:
            self.text = f"{self.low}:{self.high}:{'log' if distribution.log else 'linear'}{'int' * self.whole}"

    def encode(self, value: Any) -> Any:
        if self.choices is not None:
            return f"c{int(self.distribution.to_internal_repr(value))}"
        return round((value - self.low) / self.step) if self.step else value

    def decode(self, x: Any) -> Any:
        if self.choices is not None:
            return self.choices[int(x[1:])]
        value = min(self.low + x * self.step, self.high) if self.step else x
        return int(value) if self.whole else float(value)

    def holds(self, value: Any) -> bool:
        return self.choices is not None or self.low <= value <= self.high


class _Search:
    """One run of the program, on one space, for so many trials at once."""

    def __init__(self, study: Study, space: Space, trials: list[FrozenTrial], width: int, method: str, seed: int) -> None:
        self.space, self.width, self.axes = space, width, {name: _Axis(distribution) for name, distribution in space.items()}
        self.key = _key(study, space, trials)
        self.signs = [-1 if direction == StudyDirection.MAXIMIZE else 1 for direction in study.directions]
        self.constraints = _constraints(trials)
        self.told = {trial.number for trial in trials if trial.state.is_finished()}
        # The points that no trial has taken, and those that trials have, by their numbers.
        self.free: list[list[Any]] = []
        self.taken: dict[int, list[Any]] = {}
        pairs = [(self.point(trial), self.value(trial)) for trial in trials if trial.state == TrialState.COMPLETE]
        known = [(x, y) for x, y in pairs if x is not None and y is not math.nan][-_MAX_KNOWN:]
        bounds = {f"x{i + 1}": axis.text for i, axis in enumerate(self.axes.values())}
        settings: dict[str, Any] = {"known": known, "constraints": len(self.constraints), "budget": 10**6, "batch": width}
        self.optimizer = Optimizer(bounds, method=method, seed=seed, asynchronous=True, objectives=len(self.signs), **settings)

    def point(self, trial: FrozenTrial) -> list[Any] | None:
        inside = all(
            trial.distributions.get(name) == self.space[name] and axis.holds(trial.params[name]) for name, axis in self.axes.items()
        )
        return [axis.encode(trial.params[name]) for name, axis in self.axes.items()] if inside else None

    def value(self, trial: FrozenTrial) -> Any:
        """A trial that failed or was pruned has none, since an early epoch's says little of the last's."""
        if trial.state != TrialState.COMPLETE or not all(map(math.isfinite, trial.values)):
            return math.nan
        values = [sign * trial.values[k] for k, sign in enumerate(self.signs)]
        y = values if len(values) > 1 else values[0]
        g = [getattr(trial, "constraints", {}).get(name, math.nan) for name in self.constraints]
        return (y, g) if g else y

    def catch_up(self, trials: list[FrozenTrial]) -> None:
        """Tell each trial that has finished. One whose point was enqueued, or chosen elsewhere, is told as our own."""
        for trial in trials:
            if not trial.state.is_finished() or trial.number in self.told or not self.optimizer._waiting:
                continue
            self.told.add(trial.number)
            given, x = self.taken.pop(trial.number, None), self.point(trial)
            if x is None and trial.state != TrialState.COMPLETE:  # it ended before it had asked for them all
                x = given
            if given is not None and given != x:
                self.free.append(given)
            if x is not None:
                if x != given and x in self.free:
                    self.free.remove(x)
                self.optimizer.tell([x], [self.value(trial)])
        self.free += [list(x.values()) for x in self.optimizer.ask()]

    def take(self, trial: FrozenTrial) -> dict[str, Any]:
        self.taken[trial.number] = x = self.free.pop(0)
        return {name: axis.decode(x[i]) for i, (name, axis) in enumerate(self.axes.items())}


def _constraints(trials: list[FrozenTrial]) -> list[str]:
    return sorted({name for trial in trials if trial.state == TrialState.COMPLETE for name in getattr(trial, "constraints", {})})


def _key(study: Study, space: Space, trials: list[FrozenTrial]) -> object:
    """What a search cannot change."""
    return study.study_name, trials[0].datetime_start, space, _constraints(trials)


class Sampler(optuna.samplers.BaseSampler):
    """It searches the parameters that every finished trial has had, with one distribution.

    Any other parameter, and each one until a trial has finished, comes from independent_sampler, which is TPE by default.
    """

    def __init__(
        self,
        seed: int | None = None,
        *,
        method: str = "blossom-plus:stop=never",
        independent_sampler: optuna.samplers.BaseSampler | None = None,
    ) -> None:
        self._seed = random.SystemRandom().randrange(2**31) if seed is None else seed
        self._method = method
        self._independent = independent_sampler or optuna.samplers.TPESampler(seed=seed)
        self._warned: set[str] = set()
        self.__setstate__({})

    def __getstate__(self) -> dict[str, Any]:
        """A copy starts a search of its own, from the study's trials."""
        return {name: value for name, value in vars(self).items() if name not in ("_lock", "_search", "_running")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._lock = threading.Lock()
        self._search: _Search | None = None
        # The trials of this process that are under way, and whether each began after the space was known.
        self._running: dict[int, bool] = {}

    def reseed_rng(self) -> None:
        self._independent.reseed_rng()

    def before_trial(self, study: Study, trial: FrozenTrial) -> None:
        self._running[trial.number] = False
        self._independent.before_trial(study, trial)

    def after_trial(self, study: Study, trial: FrozenTrial, state: TrialState, values: Sequence[float] | None) -> None:
        self._running.pop(trial.number, None)
        self._independent.after_trial(study, trial, state, values)

    def infer_relative_search_space(self, study: Study, trial: FrozenTrial) -> Space:
        complete = study.get_trials(deepcopy=False, states=[TrialState.COMPLETE])
        self._running[trial.number] = bool(complete)
        space = optuna.search_space.intersection_search_space(complete)
        return {name: distribution for name, distribution in space.items() if not distribution.single()}

    def sample_relative(self, study: Study, trial: FrozenTrial, search_space: Space) -> dict[str, Any]:
        if not search_space:
            return {}
        with self._lock:
            trials, search = study.get_trials(deepcopy=False), self._search
            if search is None or search.key != _key(study, search_space, trials):
                search = self._start(study, search_space, trials, len(self._running))
            search.catch_up(trials)
            if not search.free and search.optimizer._waiting:  # more trials run at once than before
                search = self._start(study, search_space, trials, max(len(self._running), search.width + 1))
                search.catch_up(trials)
            if search.free:
                return search.take(trial)
            self._warn(f"its search has ended ({search.optimizer.result.message})")
            self._running[trial.number] = False
            return {}

    def _start(self, study: Study, space: Space, trials: list[FrozenTrial], width: int) -> _Search:
        if self._search is not None:
            self._search.optimizer.close()
        # With the same seed, a study that is resumed would get the same random points again.
        self._search = _Search(study, space, trials, max(1, min(width, 1024)), self._method, (self._seed + 1_000_003 * len(trials)) % 2**63)
        return self._search

    def sample_independent(self, study: Study, trial: FrozenTrial, param_name: str, param_distribution: BaseDistribution) -> Any:
        if self._running.get(trial.number):
            self._warn(f"the parameter {param_name!r} is not in every trial with the same distribution")
        elif trial.number == 0 and not isinstance(param_distribution, CategoricalDistribution):  # the middle, as in minimize
            axis = _Axis(param_distribution)
            middle = math.sqrt(axis.low) * math.sqrt(axis.high) if ":log" in axis.text else axis.low / 2 + axis.high / 2
            return axis.decode(axis.encode(min(max(middle, axis.low), axis.high)))
        return self._independent.sample_independent(study, trial, param_name, param_distribution)

    def _warn(self, why: str) -> None:
        if why not in self._warned:
            self._warned.add(why)
            warnings.warn(f"BLOSSOM-plus falls back on {type(self._independent).__name__}, since {why}", stacklevel=2)
