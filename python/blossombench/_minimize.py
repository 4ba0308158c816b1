"""The loop that evaluates a function for an Optimizer."""

from __future__ import annotations

import concurrent.futures
import contextlib
import functools
import os
import sys
import time
import warnings
from collections.abc import Callable, Collection, Iterable
from typing import Any, cast

from . import _digest, _scipy
from ._bounds import Bounds
from ._optimizer import Optimizer
from ._require import Require, call
from ._result import Result


class Progress:
    """One line that is redrawn on a terminal or in a notebook, and elsewhere a new line now and then."""

    def __init__(self, wanted: bool) -> None:
        self.redraws = sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
        self.interval, self.width = 0.1 if self.redraws else 10, 0
        self.wanted, self.last = wanted, -float("inf")

    def show(self, line: str) -> None:
        if self.wanted and time.monotonic() - self.last >= self.interval:
            print(f"\r{line:{self.width}}" if self.redraws else line, end="" if self.redraws else "\n", file=sys.stderr, flush=True)
            self.last, self.width = time.monotonic(), len(line)

    def finish(self, result: Result | None) -> None:
        if self.wanted and result is not None:
            self.last = -float("inf")
            found = f"{len(result.front)} on the front" if result.front else f"best {result.fun:.10g}"
            self.show(f"step {result.nfev}: {found}, {result.message.split(':')[0]}")
            print(end="\n" if self.redraws else "", file=sys.stderr)


def usable(executor: Any) -> concurrent.futures.Executor | None:  # noqa: ANN401
    """Dask would take two calls at one point for the same, and so hide noise."""
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    elif hasattr(getattr(executor, "_client", None), "get_executor"):
        executor = executor._client.get_executor(**{**executor._kwargs, "pure": False})
    elif executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"the executor is {executor!r:.80}, which has no submit; use concurrent.futures.ProcessPoolExecutor")
    return cast("concurrent.futures.Executor | None", executor)


def outcome(optimizer: Optimizer, evaluate: Callable[[], object]) -> object:
    try:
        return evaluate()
    except Exception as fault:
        if not optimizer._keep_going or isinstance(fault, concurrent.futures.BrokenExecutor):  # which is no fault of this point
            raise
        return fault


def submit(executor: concurrent.futures.Executor, f: Callable[..., Any], x: Any) -> concurrent.futures.Future[Any]:  # noqa: ANN401
    """A setting may have the name of one of submit's own keywords, as Dask's key and priority are."""
    return executor.submit(functools.partial(f, **x) if isinstance(x, dict) else functools.partial(f, x))


def first_ended(futures: Collection[concurrent.futures.Future[Any]]) -> concurrent.futures.Future[Any]:
    while True:
        for future in futures:
            if future.done():
                return future
        if all(isinstance(future, concurrent.futures.Future) for future in futures):
            concurrent.futures.wait(futures, return_when=concurrent.futures.FIRST_COMPLETED)
        else:  # submitit's jobs only look like them
            time.sleep(0.2)


class Evaluations:
    """Those that are under way. Each value is told as it comes, so that the journal has it."""

    def __init__(self, optimizer: Optimizer, f: Callable[..., Any], executor: concurrent.futures.Executor | None) -> None:
        self.optimizer, self.f, self.executor = optimizer, f, executor
        self.running: dict[concurrent.futures.Future[Any], int] = {}

    def tell(self, step: int, evaluate: Callable[[], object]) -> None:
        optimizer = self.optimizer
        optimizer._tell(step, optimizer._spell(outcome(optimizer, evaluate)))
        if optimizer._asynchronous or not optimizer._waiting:
            optimizer._read_round()

    def advance(self) -> None:
        """Start all that are new, and tell one. A failure discards none of the others."""
        box, waiting = self.optimizer._box, self.optimizer._waiting
        if self.executor is None:
            step = min(waiting)
            self.tell(step, functools.partial(call, self.f, box.point(waiting[step])))
            return
        for step in sorted(set(waiting) - set(self.running.values())):
            self.running[submit(self.executor, self.f, box.point(waiting[step]))] = step
        failures: dict[int, Exception] = {}
        while self.running:
            future = first_ended(self.running)
            step = self.running.pop(future)
            try:
                self.tell(step, future.result)
            except Exception as failure:
                failures[step] = failure
            if not failures:
                return
        raise failures[min(failures)]

    def cancel(self) -> None:
        for future in self.running:
            future.cancel()


def minimize(
    f: Callable[..., Any],
    first: Any = None,  # noqa: ANN401
    /,
    *,
    bounds: Bounds | None = None,
    method: str = "blossom-plus",
    budget: int = 300,
    seed: int = 1,
    tol: float | None = None,
    batch: int = 1,
    executor: concurrent.futures.Executor | None = None,
    constraints: int = 0,
    journal: str | os.PathLike[str] | None = None,
    x0: Iterable[Any] | None = None,
    maximize: bool | Iterable[bool] = False,
    progress: bool = True,
    known: Any = None,  # noqa: ANN401
    known_column: str | None = None,
    keep_going: bool = False,
    require: Require | None = None,
    residuals: bool = False,
    asynchronous: bool = False,
    objectives: int = 1,
    reference: Iterable[float] | None = None,
    front: str | os.PathLike[str] | None = None,
    **scipy_arguments: Any,  # noqa: ANN401
) -> Result:
    """minimize(f, bounds, ...) looks for the lowest value of f, until it expects little more or has spent the budget.

    bounds has an axis for each setting: a pair, text such as "1e-6:1e-1:log" or "1:9:int", or a list of values.
    f gets an array, or keywords if bounds is a dict. With N constraints it returns (y, [g1, ..., gN]), and each g must be at most 0.
    tol is a gain that is worth no evaluation. executor evaluates the batch points of each round at once.
    asynchronous keeps that many under way instead, and chooses a new point as each ends.
    journal is a file that keeps each evaluation, from which the same call goes on.
    known has earlier evaluations: a CSV file, a DataFrame, or pairs of a point and its value. keep_going takes an exception as no value.
    require is called as f is, and returns margins. Where one is above 0, f is not called, and no budget is spent.
    With residuals, f returns a vector in place of y. The sum of its squares is minimised, and the result has standard errors.
    With N objectives, f returns N values in place of y, and the result has their front. maximize may then have a switch for each,
    reference has the worst of interest for each, and front is a CSV file to write.

    An exception from f, or Ctrl-C, is raised again with the best so far as its attribute result.
    It can also be the method of scipy.optimize.minimize, which passes x0 second, and the bounds by name.
    """
    name, after_round = getattr(f, "__qualname__", None) or getattr(getattr(f, "func", type(f)), "__qualname__", "objective"), None
    if from_scipy := "jac" in scipy_arguments:
        given = _scipy.Call(f, first, bounds, constraints, scipy_arguments)
        f, bounds, x0, constraints, budget = given.objective, given.bounds, given.x0, given.count, given.budget or budget
        progress = bool(scipy_arguments.get("disp", progress))
        after_round = given.after_round if given.callback is not None else None
        require = given.required(require)
    elif scipy_arguments:
        raise TypeError(f"minimize() got an unexpected keyword argument {next(iter(scipy_arguments))!r}")
    elif (first is None) == (bounds is None):
        raise TypeError("minimize() takes the bounds once, after the function; a start is x0=")
    if not callable(f):
        raise TypeError(f"minimize() takes a function first, not {f!r:.80}")
    executor = usable(executor)
    if executor is not None and batch == 1 and "batch=" not in method:
        warnings.warn("with batch=1 the executor gets one point at a time; give batch=Q for Q at once", stacklevel=2)

    settings: dict[str, Any] = {"method": method, "budget": budget, "seed": seed, "tol": tol, "batch": batch, "constraints": constraints}
    settings |= {"known": known, "known_column": known_column, "keep_going": keep_going, "require": require, "residuals": residuals}
    settings |= {"asynchronous": asynchronous, "objectives": objectives, "reference": reference, "front": front}
    if journal is not None:
        settings["_digest"] = _digest.of_objective(f)
    optimizer = Optimizer(first if bounds is None else bounds, journal=journal, x0=x0, maximize=maximize, name=name, **settings)
    optimizer._idle = False
    shown, evaluations = Progress(progress), Evaluations(optimizer, f, executor)
    try:
        with optimizer:
            while optimizer._waiting:
                shown.show(optimizer._progress)
                ends_round = optimizer._asynchronous or len(optimizer._waiting) == 1
                evaluations.advance()
                if ends_round and after_round is not None and after_round(optimizer.result):
                    break
    except BaseException as error:
        with contextlib.suppress(AttributeError):  # it may take no attributes
            error.result = optimizer._final  # type: ignore[attr-defined]
        raise
    finally:
        evaluations.cancel()
        shown.finish(optimizer._final)
    return _scipy.as_result(optimizer.result) if from_scipy else optimizer.result
