"""Serve an optimiser that calls its objective as a kurobako solver, with blossombench's extension.

Import this before NumPy: it limits every library to one thread.
"""

from __future__ import annotations

import contextlib
import json
import math
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS"):
    os.environ[variable] = "1"

# Whatever a library prints goes to stderr, so that only messages reach the host.
_host = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)


def send(kind: str, /, **fields: object) -> None:
    _host.write(json.dumps({"type": kind, **fields}) + "\n")  # in one piece, since any thread may send
    _host.flush()


def _receive(kind: str) -> dict[str, Any]:
    message: dict[str, Any] = json.loads(input())
    if message["type"] != kind:
        os._exit(0)  # the budget is spent, and an exception could be swallowed by the optimiser
    return message


@dataclass
class Axis:
    """One setting, in the user's units. Its scale is linear, log, int or logint, unless it has categories."""

    name: str
    scale: str
    lower: float
    upper: float
    categories: list[str] | None = None

    def encode(self, value: float | str) -> float:
        """The coordinate, within the task's bounds, of a value."""
        if self.categories is not None:
            if value not in self.categories:
                raise ValueError(f"{self.name} has no category {value!r:.80}; it has {', '.join(self.categories)}")
            return float(self.categories.index(str(value)))
        if self.scale.startswith("log"):
            return math.log(float(value)) if float(value) > 0 else -sys.float_info.max
        return float(value)

    def decode(self, coordinate: float) -> float | str:
        """The value that the objective gets."""
        value = math.exp(min(coordinate, 700)) if self.scale.startswith("log") else coordinate
        value = min(max(value, self.lower), self.upper)
        if self.categories is None and not self.scale.endswith("int"):
            return float(value)
        whole = int(math.copysign(math.floor(abs(value) + 0.5), value))
        return whole if self.categories is None else self.categories[whole]


class Outcome(float):
    """It unpacks as (y, [g1, ...]). As a number it is y, or NaN where that is infeasible, for an optimiser that knows no constraints."""

    pair: tuple[float, list[float]]

    def __iter__(self) -> Iterator[Any]:
        return iter(self.pair)

    def __getitem__(self, index: int) -> Any:  # noqa: ANN401
        return self.pair[index]

    def __len__(self) -> int:
        return 2


@dataclass
class Task:
    """A box, a budget and a seed. Call it to evaluate a point; a point without a value gives NaN.

    A point is a list of coordinates within the bounds. It may instead be in the user's units:
    a dict by the axes' names, or a list that has a category's text.
    """

    lower: list[float]
    upper: list[float]
    budget: int
    seed: int
    steps: int = 0
    axes: list[Axis] = field(default_factory=list)
    constraints: int = 0
    batch: int = 1
    _advice: dict[str, Any] = field(default_factory=dict, repr=False)

    @property
    def dim(self) -> int:
        return len(self.lower)

    @property
    def bounds(self) -> list[tuple[float, float]]:
        """A pair for each axis, as SciPy takes them."""
        return [(self.lower[i], self.upper[i]) for i in range(self.dim)]

    def decode(self, x: Iterable[Any]) -> dict[str, float | str]:
        """A point in the user's units."""
        return {axis.name: axis.decode(self._coordinates(x)[i]) for i, axis in enumerate(self.axes)}

    def _coordinates(self, x: Iterable[Any]) -> list[float]:
        if isinstance(x, Mapping) and set(x) != {axis.name for axis in self.axes}:
            raise ValueError(f"a point needs the keys {', '.join(axis.name for axis in self.axes)}, and got {x!r:.200}")
        values = [x[axis.name] for axis in self.axes] if isinstance(x, Mapping) else list(x)
        worded = any(axis.categories for axis in self.axes) and any(isinstance(value, str) for value in values)
        if len(values) == self.dim and (isinstance(x, Mapping) or worded):
            values = [axis.encode(values[i]) for i, axis in enumerate(self.axes)]
        params = [float(value) for value in values]
        if len(params) != self.dim or any(map(math.isnan, params)):
            raise ValueError(f"a point needs {self.dim} numbers, and got {params!r:.200}")
        return params

    def __call__(self, x: Iterable[Any]) -> Outcome:
        outcome: Outcome = self.map([x])[0]  # a plain float if there are no constraints
        return outcome

    def map(self, points: Iterable[Iterable[Any]]) -> list[Any]:
        """Evaluate points that do not depend on each other, in as few rounds as the batch allows."""
        waiting = [self._coordinates(x) for x in points]
        outcomes: list[Any] = []
        while len(outcomes) < len(waiting):
            room = max(1, min(self.batch, self.budget - self.steps))
            outcomes += self._round(waiting[len(outcomes) : len(outcomes) + room])
        return outcomes

    def _round(self, points: list[list[float]]) -> list[float]:
        if self.steps > 0:
            send("TELL_REPLY", **self._advice)  # held back until now, in case the optimiser recommended a point or stopped instead
        for i, params in enumerate(points):
            trial = _receive("ASK_CALL")["next_trial_id"]
            send("ASK_REPLY", trial={"id": trial, "params": params, "next_step": 1}, next_trial_id=trial + 1, more=i + 1 < len(points))
        outcomes = []
        for i in range(len(points)):
            if i > 0:
                send("TELL_REPLY")
            told = _receive("TELL_CALL")["trial"]
            self.steps += 1
            y = float(told["values"][0]) if told["values"] else math.nan
            if self.constraints:
                g = [math.nan if value is None else float(value) for value in told["constraints"]]
                outcome = Outcome(y if all(value <= 0 for value in g) else math.nan)
                y, outcome.pair = outcome, (y, g)
            outcomes.append(y)
        return outcomes

    def recommend(self, x: Iterable[Any], value: float | None = None, noise: float = 0, error: float = 0) -> None:
        """Name the point to score from now on, in place of the best one evaluated.

        value estimates the objective there, with that standard error, and noise is the standard deviation of an evaluation.
        """
        params = self._coordinates(x)
        for i, (low, high) in enumerate(self.bounds):
            if not low - 2**-22 * max(abs(low), abs(high)) <= params[i] <= high + 2**-22 * max(abs(low), abs(high)):
                raise ValueError(f"the recommendation {x!r:.200} is outside the axes: {self.axes[i].name} has the bounds {low} and {high}")
        self._advice = {"recommendation": params}
        if value is not None and all(map(math.isfinite, (value, noise, error))):
            self._advice["noise"] = {"sd": float(noise), "value": float(value), "error": float(error)}

    def _take_answer(self, answer: Any) -> None:  # noqa: ANN401
        """An optimiser may return a point, a pair of a point and its value, or a result with an x. Anything else is no answer."""
        answer = getattr(answer, "x", answer)
        if isinstance(answer, tuple) and answer and hasattr(answer[0], "__iter__") and not isinstance(answer[0], (str, float)):
            answer = answer[0]
        if isinstance(answer, (list, tuple, Mapping)) or getattr(answer, "ndim", 0) == 1:
            with contextlib.suppress(TypeError, ValueError):
                self._advice["recommendation"] = self._coordinates(answer)


def serve(minimize: Callable[[Task], object]) -> None:
    """Run minimize on the host's task. If it returns within the budget, the run has stopped by its own rule."""
    attrs = {"blossombench": "1", "constraints": "1", "clip": "1"}  # the host moves a point outside the box onto it, and counts that
    send("SOLVER_SPEC_CAST", spec={"name": "adapter", "attrs": attrs, "capabilities": ["UNIFORM_CONTINUOUS"]})
    created = _receive("CREATE_SOLVER_CAST")
    ranges = [variable["range"] for variable in created["problem"]["params_domain"]]
    lower, upper = [float(r["low"]) for r in ranges], [float(r["high"]) for r in ranges]
    task = Task(lower, upper, created["budget"], created["random_seed"] % (2**31 - 1) + 1)
    task.axes, task.constraints, task.batch = [Axis(**axis) for axis in created["axes"]], created["constraints"], created["batch"]
    task._take_answer(minimize(task))
    if task.steps == 0:
        raise RuntimeError("the optimiser returned without calling its task")
    send("TELL_REPLY", stop="its own rule" if task.steps < task.budget else "", **task._advice)
