"""What a search found."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from ._bounds import Box


@dataclass
class Result:
    """The fields that SciPy's result has mean the same here."""

    x: Any
    """The point to use. It is the least infeasible if none was feasible, and None if none had a value."""
    fun: float
    """The value there. Under noise it is an estimate of the value without it."""
    nfev: int
    rounds: int
    success: bool
    """Whether the method stopped by its own rule, at a feasible point. A run that spends its budget may still have a good answer."""
    message: str
    feasible: bool
    constraints: list[float]
    """Their values at the best point evaluated."""
    active: list[int]
    """The indices of those that are at their limit, or broken."""
    noise_sd: float
    """The size of the noise, or 0 if none was seen."""
    fun_error: float
    """The half-width of a 95% interval for fun, under noise."""
    confidence: float | None = None
    """The chance that x is feasible, if a constraint is noisy. constraints then has estimates of their values without the noise."""


def read_result(reply: dict[str, Any], box: Box) -> Result:
    words = [": ".join(filter(None, [reply["stop"] or "running", reply.get("detail")])), reply.get("advice")]
    value = reply.get("true_y", reply["y"])
    return Result(
        x=reply["recommended"] and box.point(reply["recommended"]),
        fun=math.nan if value is None else float(value),
        nfev=reply["steps"],
        rounds=reply["rounds"],
        success=reply["stop"] == "converged",
        message="; ".join(filter(None, words)),
        feasible=reply["feasible"],
        constraints=[float(g) for g in reply["constraints"]],
        active=[int(name.lstrip("_g")) - 1 for name in reply.get("active", [])],
        noise_sd=float(reply.get("noise_sd", 0)),
        fun_error=float(reply.get("true_y_error", 0)),
        confidence=reply.get("confidence"),
    )
