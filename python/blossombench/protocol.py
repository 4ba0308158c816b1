"""Serve an optimiser that calls its objective as a kurobako solver, with blossombench's extension.

This file stands alone, so a script can keep a copy. Import that before NumPy: it limits every library to one thread.
"""

from __future__ import annotations

import array
import atexit
import base64
import contextlib
import functools
import gc
import importlib.util
import io
import json
import math
import numbers
import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NoReturn, TextIO


@functools.cache
def _host() -> tuple[TextIO, int]:
    """Take stdin and stdout for the messages. Whatever a library prints then goes to stderr, and it reads an empty file."""
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS"):
        os.environ[variable] = "1"
    streams = os.fdopen(os.dup(0), encoding="utf-8"), os.dup(1)
    with open(os.devnull) as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return streams


if not __package__:  # as a part of blossombench, it is imported for its types too
    _host()


def send(kind: str, /, **fields: object) -> None:
    line = (json.dumps({"type": kind, **fields}) + "\n").encode()
    with contextlib.suppress(BrokenPipeError):  # the next message that is read says that the host has gone
        while line:  # in one piece if it can be, since any thread may send
            line = line[os.write(_host()[1], line) :]


def messages() -> Iterator[dict[str, Any]]:
    return map(json.loads, _host()[0])


def as_number(value: Any, what: str) -> float:  # noqa: ANN401
    """A masked one is NaN, not what lies under its mask."""
    try:
        if not isinstance(value, (str, bytes)):
            number = float(value.item() if hasattr(value, "item") else value)  # NumPy's and PyTorch's
            return math.nan if "numpy.ma" in sys.modules and sys.modules["numpy.ma"].is_masked(value) else number
    except (TypeError, ValueError, RuntimeError):
        pass
    raise TypeError(f"{what} one number, not {value!r:.80}")


def labels_of(values: Any) -> list[Any] | None:  # noqa: ANN401
    """Those of a dict, a named tuple or a Series."""
    if isinstance(values, Mapping) or hasattr(values, "iloc"):
        return list(values.keys())
    return list(values._fields) if hasattr(values, "_fields") else None


def in_order(values: Any, names: Sequence[Any], what: str) -> list[Any]:  # noqa: ANN401
    """Values that have labels are matched by them, to the names or to the places 0, 1 and so on."""
    labels = labels_of(values)
    if (
        isinstance(values, (str, bytes, set, frozenset))
        or not hasattr(values, "__iter__")
        or (labels is not None and hasattr(values, "columns"))
    ):
        raise TypeError(f"{what} must be a list, with its values in order, not {values!r:.80}")
    items = list(values.values() if isinstance(values, Mapping) else values)
    if labels is None:
        return items
    for wanted in (names, range(len(labels))):
        if len(wanted) == len(labels) and set(wanted) == set(labels):
            return [items[labels.index(label)] for label in wanted]
    # Labels that say nothing against the order, such as a Series's rising row numbers, leave it as it is.
    rising = all(isinstance(label, numbers.Integral) for label in labels) and labels == sorted(set(labels))
    foreign = all(isinstance(label, str) and label.lower() not in [str(name).lower() for name in names] for label in labels)
    if isinstance(values, Mapping) or not (rising or foreign):
        raise ValueError(f"{what} has the keys {labels!r:.80}; it must have {list(names or range(len(labels)))!r:.80}, or be a plain list")
    return items


def is_pair(result: object) -> bool:
    return isinstance(result, (tuple, list)) and len(result) == 2


def as_vector(values: Any, what: str) -> array.array[float]:  # noqa: ANN401
    """A table is read row by row. One number without a value stands for a whole vector without one."""
    if hasattr(values, "detach"):  # PyTorch's
        values = values.detach().cpu()
    if hasattr(values, "__array__") and "numpy" in sys.modules:
        numpy = sys.modules["numpy"]
        values = values.astype(float).filled(math.nan) if hasattr(values, "filled") else numpy.asarray(values)
        if values.ndim > 0 and values.dtype.kind in "fiu":
            return array.array("d", values.astype(float).tobytes())
        values = values.ravel().tolist() if values.ndim > 0 else values.item()
    if isinstance(values, numbers.Real) and not math.isfinite(values):
        return array.array("d", [math.nan])
    if isinstance(values, (str, bytes, set, frozenset, Mapping)) or not hasattr(values, "__iter__"):
        raise TypeError(f"{what} a list of residuals, not {values!r:.80}")
    return array.array("d", [as_number(value, f"{what} residuals that are each") for value in values])


def pack(vector: array.array[float]) -> str:
    """Doubles in base64 are far quicker to write and to read than digits."""
    return base64.b64encode(vector.tobytes()).decode()


class Outcomes:
    """Reads what an objective returns. Constraints that have names keep the order in which they first came."""

    def __init__(self, constraints: int, residuals: bool = False, objectives: int = 1) -> None:
        self.constraints, self.residuals, self.objectives = constraints, residuals, objectives
        self.names: list[Any] = []

    def value(self, y: Any, what: str) -> Any:  # noqa: ANN401
        """A number, the residuals, or a list of the objectives."""
        if self.residuals:
            return as_vector(y, what)
        if self.objectives == 1:
            return as_number(y, what)
        if isinstance(y, numbers.Real) and not math.isfinite(y):
            return [math.nan] * self.objectives
        if (
            isinstance(y, (str, bytes, Set, Mapping))
            or not hasattr(y, "__len__")
            or getattr(y, "ndim", 1) != 1
            or len(y) != self.objectives
        ):
            raise TypeError(f"{what} a list of {self.objectives} objectives, not {y!r:.80}")
        return [as_number(value, f"{what} objectives that are each") for value in y]

    def read(self, result: Any, who: str) -> tuple[Any, list[float]]:  # noqa: ANN401
        if not self.constraints and is_pair(result) and not self.residuals and self.objectives == 1:
            raise TypeError(
                f"{who} must return one number, not {result!r:.80}; if those are constraints, state their number, or else the objectives'"
            )
        if not self.constraints:
            return self.value(result, f"{who} must return"), []
        if not is_pair(result):
            with contextlib.suppress(TypeError):
                if not math.isfinite(y := as_number(result, "")):
                    return self.value(y, ""), [math.nan] * self.constraints
        if not is_pair(result) or not hasattr(result[1], "__iter__"):
            raise TypeError(f"{who} has {self.constraints} constraints, so it must return (y, [g1, ...]), not {result!r:.80}")
        labels = labels_of(result[1]) or []
        if not self.names and len(set(labels)) == self.constraints and all(isinstance(label, str) for label in labels):
            self.names = labels
        g = [
            as_number(value, f"each constraint of {who} must be") for value in in_order(result[1], self.names, f"the constraints of {who}")
        ]
        if len(g) != self.constraints:
            raise ValueError(f"{who} returned the values of {len(g)} constraints, and is stated to have {self.constraints}")
        return self.value(result[0], f"the value of {who} must be"), g


def as_outcome(result: Any, constraints: int, who: str) -> tuple[float, list[float]]:  # noqa: ANN401
    return Outcomes(constraints).read(result, who)


def typed(values: Sequence[Any], bounds: Sequence[object]) -> list[Any]:
    """A point with a float for each real axis. JSON does not tell 1.0 from 1."""
    return [float(value) if type(value) is int and not _whole(bounds[i]) else value for i, value in enumerate(values)]


def _whole(axis: object) -> bool:
    if isinstance(axis, str) and ":by=" in axis:
        lower, _, step = axis.replace(":by=", ":").split("=")[-1].split(":")
        return float(lower).is_integer() and float(step).is_integer()
    return isinstance(axis, str) and axis.rstrip().endswith("int")


class RunEnded(SystemExit):
    """The budget is spent. It unwinds the optimiser, so that its files are closed."""


def _leave() -> NoReturn:
    """End an optimiser that will not unwind, but keep what it has written."""
    atexit._run_exitfuncs()
    for stream in gc.get_objects():
        if issubclass(type(stream), io.IOBase):
            with contextlib.suppress(Exception):
                stream.flush()
    os._exit(0)


_ELSEWHERE = "a task cannot be called from another process; use workers=1 or threads, or give task.map a whole round"
_turn, _process = threading.Lock(), os.getpid()

# A copy of a task is the task itself in this process, and in any other a function that raises. It must load
# without this module, since a pool hangs if its worker cannot load a job.
_COPY = f"getattr(__import__('sys'), 'blossombench_task', lambda *_: exec({'raise RuntimeError(' + repr(_ELSEWHERE) + ')'!r}))"


@dataclass
class Axis:
    """One setting, in the user's units. Its scale is linear, log, int, logint or by=STEP, unless it has categories."""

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
        if self.scale.startswith("by="):
            lower, step = Fraction(str(self.lower)), Fraction(self.scale[3:])
            exact = lower + step * math.floor((Fraction(value) - lower) / step + Fraction(1, 2))
            return int(exact) if lower.denominator == step.denominator == 1 else float(exact)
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
    a dict by the axes' names, or a list that has a category's text. Any thread may call it.
    """

    lower: list[float]
    upper: list[float]
    budget: int
    seed: int
    steps: int = 0
    axes: list[Axis] = field(default_factory=list)
    constraints: int = 0
    batch: int = 1
    start: list[float] | None = None
    """The point that the problem or the user offers. It has been evaluated, so a first call there takes no step."""
    has_residuals: bool = False
    """Whether the value is a sum of squares, whose terms residuals gives."""
    objectives: int = 1
    """If there are several, a call returns a tuple of them in place of y."""
    reference: list[float] | None = None
    """The worst value of interest for each of those."""
    _residual_count: int = field(default=1, repr=False)
    _start_trial: dict[str, Any] = field(default_factory=dict, repr=False)
    _advice: dict[str, Any] = field(default_factory=dict, repr=False)
    _logged: dict[str, float] = field(default_factory=dict, repr=False)
    _seen: dict[tuple[float, ...], float] = field(default_factory=dict, repr=False)
    _streaming: bool = field(default=False, repr=False)
    _late_calls: int = field(default=0, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return eval, (_COPY, {})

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
        values = list(x) if labels_of(x) is None else in_order(x, [axis.name for axis in self.axes], "a point")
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
        return [self._outcome(told) for told in self._evaluate(points)]

    def residuals(self, x: Iterable[Any]) -> Any:  # noqa: ANN401
        """Evaluate a point, as one step, and return its residuals: an array, or a list if there is no NumPy.

        They are NaN at a point without a value. With constraints, it returns (residuals, [g1, ...]).
        """
        if not self.has_residuals:
            raise ValueError("the solver asked for residuals, and this problem has none")
        told = self._evaluate([x], wants_residuals=True)[0]
        vector = told.get("residuals") or [math.nan] * self._residual_count
        vector = array.array("d", base64.b64decode(vector) if isinstance(vector, str) else vector)
        self._residual_count = len(vector)
        vector = importlib.import_module("numpy").array(vector) if importlib.util.find_spec("numpy") else vector.tolist()
        return (vector, self._constraints(told)) if self.constraints else vector

    def _evaluate(self, points: Iterable[Iterable[Any]], **wishes: bool) -> list[dict[str, Any]]:
        waiting = [self._coordinates(x) for x in points]
        trials: list[dict[str, Any]] = []
        self._refuse_after_stream()
        if os.getpid() != _process:
            send("ERROR_REPLY", kind="an exception", message=_ELSEWHERE)  # its parent may be waiting for ever
            raise RuntimeError(_ELSEWHERE)
        with _turn:
            # A known point may have a value and yet lack its residuals.
            if waiting and self._is_start(waiting[0]) and (not wishes or "residuals" in self._start_trial):
                trials.append(self._start_trial)
            self._start_trial = {}
            while len(trials) < len(waiting):
                room = max(1, min(self.batch, self.budget - self.steps))
                trials += self._round(waiting[len(trials) : len(trials) + room], wishes)
        return trials

    def _is_start(self, x: list[float]) -> bool:
        """A change of units may have rounded it."""
        start = self._start_trial.get("params")
        return bool(start) and all(abs(x[i] - value) <= 1e-14 * (self.upper[i] - self.lower[i]) for i, value in enumerate(start or []))

    def _reply(self, **fields: object) -> None:
        send("TELL_REPLY", **self._advice, diagnostics=self._logged, **fields)
        self._logged = {}

    def _receive(self, kind: str) -> dict[str, Any]:
        message = next(messages(), {})
        if message.get("type") != kind:
            self._end()
        return message

    def _end(self) -> NoReturn:
        most_late_calls, patience = 100, 2  # an optimiser may swallow the exception, or wait for a thread that it has ended
        self._late_calls += 1
        if self._late_calls > most_late_calls:
            _leave()
        if self._late_calls == 1 and threading.current_thread() is not threading.main_thread():
            watchdog = threading.Timer(patience, _leave)
            watchdog.daemon = True
            watchdog.start()
        raise RunEnded

    def _round(self, points: list[list[float]], wishes: dict[str, bool]) -> list[dict[str, Any]]:
        if self._late_calls:
            self._end()
        if self.steps > 0:
            self._reply()  # held back until now, in case the optimiser recommended a point or stopped instead
        ids = [self._answer(self._receive("ASK_CALL"), x, more=i + 1 < len(points), **wishes) for i, x in enumerate(points)]
        trials = {}
        for i in range(len(points)):  # which may be told in any order
            if i > 0:
                send("TELL_REPLY")
            trial = self._receive("TELL_CALL")["trial"]
            trials[trial["id"]] = trial
            self.steps += 1
            self._seen[tuple(points[ids.index(trial["id"])])] = self._outcome(trial)
        return [trials[number] for number in ids]

    def _answer(self, call: dict[str, Any], params: list[float], **fields: bool) -> int:
        number: int = call["next_trial_id"]
        send("ASK_REPLY", trial={"id": number, "params": params, "next_step": 1}, next_trial_id=number + 1, **fields)
        return number

    def stream(self, propose: Callable[[], Any]) -> Iterator[tuple[Any, Any]]:
        """Call propose for a point whenever a worker is free, and yield each such point with its outcome as that ends.

        In a study that is not async, the outcomes come a round at a time. The task cannot be called once this has begun.
        """
        self._refuse_after_stream()
        self._streaming = True
        running: dict[int, tuple[Any, list[float]]] = {}
        if self.steps > 0:
            self._reply()
        for message in messages():
            if message["type"] == "ASK_CALL":
                point, start = propose(), self._start_trial
                if self._is_start(self._coordinates(point)):
                    yield point, self._outcome(start)
                    point = propose()
                self._start_trial, params = {}, self._coordinates(point)
                running[self._answer(message, params, more=True)] = point, params
            elif message["type"] == "TELL_CALL":
                point, params = running.pop(message["trial"]["id"])
                self.steps += 1
                self._seen[tuple(params)] = outcome = self._outcome(message["trial"])
                yield point, outcome
                self._reply()
            else:
                break
        self._end()

    def _refuse_after_stream(self) -> None:
        if self._streaming:
            raise RuntimeError("the task is being streamed, so each point must come from the function that proposes them")

    def _constraints(self, told: dict[str, Any]) -> list[float]:
        return [math.nan if value is None else float(value) for value in told["constraints"]]

    def _outcome(self, told: dict[str, Any]) -> Any:  # noqa: ANN401
        if self.objectives > 1:
            values = tuple(map(float, told["values"] or [math.nan] * self.objectives))
            return (values, self._constraints(told)) if self.constraints else values
        y = float(told["values"][0]) if told["values"] else math.nan
        if not self.constraints:
            return y
        g = self._constraints(told)
        outcome = Outcome(y if all(value <= 0 for value in g) else math.nan)
        outcome.pair = y, g
        return outcome

    def log(self, /, **figures: float) -> None:
        """Put numbers of the solver's own into the trace, at the step that was last evaluated."""
        for name in figures:
            if not name.isidentifier() or name == "clipped":
                raise ValueError(f"{name!r:.80} cannot name a figure; use letters, digits and _, and not our own name clipped")
        self._logged.update({name: as_number(value, f"the figure {name} must be") for name, value in figures.items()})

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
                x = self._coordinates(answer)
                if not isinstance(answer, (tuple, list)) or tuple(x) in self._seen or not self._looks_like_figures(answer, x):
                    self._advice["recommendation"] = x

    def _looks_like_figures(self, answer: Sequence[Any], x: list[float]) -> bool:
        """As (value, sigma) does: it holds a value that was seen, or is a tuple that lies outside the box."""
        outside = any(not low <= x[i] <= high for i, (low, high) in enumerate(self.bounds))
        return (outside and isinstance(answer, tuple)) or not set(x).isdisjoint(self._seen.values())


def serve(minimize: Callable[[Task], object]) -> None:
    """Run minimize on the host's task. If it returns within the budget, the run has stopped by its own rule."""
    attrs = {"blossombench": "1", "constraints": "1", "clip": "1"}  # the host moves a point outside the box onto it, and counts that
    send("SOLVER_SPEC_CAST", spec={"name": "adapter", "attrs": attrs, "capabilities": ["UNIFORM_CONTINUOUS", "MULTI_OBJECTIVE"]})
    if (created := next(messages(), {})).get("type") != "CREATE_SOLVER_CAST":
        return
    ranges = [variable["range"] for variable in created["problem"]["params_domain"]]
    lower, upper = [float(r["low"]) for r in ranges], [float(r["high"]) for r in ranges]
    task = Task(lower, upper, created["budget"], created["random_seed"] % (2**31 - 1) + 1)
    task.axes, task.constraints, task.batch = [Axis(**axis) for axis in created["axes"]], created["constraints"], created["batch"]
    task.objectives, task.reference = len(created["problem"]["values_domain"]), created.get("reference")
    task.has_residuals = created.get("residuals", False)
    task._start_trial = created.get("start") or {}
    task.start = [float(value) for value in task._start_trial.get("params", [])] or None
    setattr(sys, "blossombench_task", task)  # noqa: B010
    try:
        answer = minimize(task)
    except BaseException:
        if not task._late_calls:  # after the end, it is RunEnded or what a library has made of that
            raise
    with _turn:
        if task._late_calls:
            return
        task._late_calls = 1  # for any thread that is still running
        if task.objectives == 1:
            task._take_answer(answer)
        if task.steps == 0:
            raise RuntimeError("the optimiser returned without calling its task")
        task._reply(stop="its own rule" if task.steps < task.budget else "")
