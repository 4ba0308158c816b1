"""What scipy.optimize.minimize passes to a method of one's own."""

from __future__ import annotations

import dataclasses
import inspect
import types
import warnings
from collections.abc import Callable
from typing import Any, cast

import numpy as np

from ._bounds import is_number
from ._result import Result

EQUALITY = "an equality has no room inside it; solve it for one axis, or give it bounds that differ, such as -1e-6 and 1e-6"


def limits_of(constraint: Any) -> tuple[Callable[[Any], Any], Any, Any]:  # noqa: ANN401
    """A function, and its lower and upper limits."""
    if isinstance(constraint, dict):
        if constraint["type"].lower() != "ineq":
            raise ValueError(EQUALITY)
        return lambda x: constraint["fun"](x, *constraint.get("args", ())), 0, np.inf
    if np.any(np.equal(constraint.lb, constraint.ub)):
        raise ValueError(EQUALITY)
    return getattr(constraint, "fun", lambda x: constraint.A @ x), constraint.lb, constraint.ub


def kept_part(constraint: Any) -> Any:  # noqa: ANN401
    """Its rows that have keep_feasible."""
    function, lower, upper = limits_of(constraint)
    kept = constraint.keep_feasible
    return types.SimpleNamespace(fun=function, lb=np.where(kept, lower, -np.inf), ub=np.where(kept, upper, np.inf))


def into(axis: Any, value: float) -> float:  # noqa: ANN401
    """SciPy's own methods move a start onto the bounds."""
    if isinstance(axis, str) or len(axis) != 2 or not all(map(is_number, axis)):
        return value
    return float(np.clip(value, *axis))


class Objective:
    """SciPy's function and constraints as one, which a process pool can take if it can take those."""

    def __init__(self, f: Callable[..., Any], args: tuple[Any, ...], constraints: list[Any]) -> None:
        self.f, self.args, self.constraints = f, args, constraints

    def excesses(self, x: Any) -> list[float]:  # noqa: ANN401
        excesses: list[float] = []
        for function, lower, upper in map(limits_of, self.constraints):
            values, lower, upper = np.broadcast_arrays(np.ravel(function(x.copy())), lower, upper)
            below, above = np.isfinite(lower), np.isfinite(upper)
            excesses += [*(lower[below] - values[below]), *(values[above] - upper[above])]
        return excesses

    def __call__(self, x: Any) -> Any:  # noqa: ANN401
        y = self.f(x.copy(), *self.args)
        return (y, self.excesses(x)) if self.constraints else y


class Call:
    """The arguments, in our own terms. Derivatives are not used."""

    def __init__(self, f: Callable[..., Any], x0: Any, bounds: Any, constraints: Any, arguments: dict[str, Any]) -> None:  # noqa: ANN401
        if bounds is None:
            raise ValueError("this method searches a box, so it needs bounds")
        if hasattr(bounds, "lb"):
            bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub, x0)[:2])
        self.bounds = list(bounds) * len(x0) if len(bounds) == 1 else bounds
        self.x0 = [into(axis, value) for axis, value in zip(self.bounds, x0)] if len(self.bounds) == len(x0) else x0
        listed = list(constraints) if isinstance(constraints, (list, tuple)) else [constraints] if constraints else []
        self.objective = Objective(f, arguments.get("args", ()), listed)
        self.count = len(self.objective.excesses(np.asarray(self.x0, dtype=float)))
        self.kept = Objective(
            f, (), [kept_part(constraint) for constraint in listed if np.any(getattr(constraint, "keep_feasible", False))]
        )
        self.budget = arguments.get("maxfev") or arguments.get("maxiter")
        self.callback: Any = arguments.get("callback")
        if unknown := set(arguments) - {"args", "jac", "hess", "hessp", "callback", "maxfev", "maxiter", "disp"}:
            warnings.warn(f"unknown options: {', '.join(sorted(unknown))}", stacklevel=4)

    def required(self, own: Any) -> list[Any]:  # noqa: ANN401
        """The functions of require, with the constraints that must be kept."""
        listed = list(own) if isinstance(own, (list, tuple)) else [] if own is None else [own]
        return [*listed, self.kept.excesses] if self.kept.constraints else listed

    def after_round(self, result: Result) -> bool:
        """Call the callback as SciPy does, and report whether it ends the run."""
        try:
            if result.x is None:
                return False
            if set(inspect.signature(self.callback).parameters) == {"intermediate_result"}:
                self.callback(intermediate_result=as_result(result))
            else:
                self.callback(result.x)
        except StopIteration:
            return True
        return False


def as_result(result: Result) -> Result:
    """SciPy's own type, with all our fields."""
    from scipy.optimize import OptimizeResult

    return cast(Result, OptimizeResult(dataclasses.asdict(result), nit=result.rounds, status=int(not result.success)))
