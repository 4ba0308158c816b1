"""What a search found."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._bounds import Box


@dataclass
class Point:
    """Some settings, and what they gave."""

    x: Any
    fun: Any
    constraints: list[float] = field(default_factory=list)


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
    residuals: Any = field(default=None, repr=False)
    """Those of the best point, if f returns them. The fields below are None unless blossom-plus has measured the fit too."""
    standard_errors: Any = None
    """In the form of x. One is inf if other settings can make up for any change in it, and NaN if it is fixed or discrete."""
    correlations: Any = field(default=None, repr=False)
    """A matrix, in the order of the axes."""
    unidentified: list[Any] | None = None
    """The names, or else the indices, of the axes whose errors are infinite or wider than their bounds."""
    minima: list[Point] | None = None
    """The others that were found to fit nearly as well."""
    degrees_of_freedom: int | None = None
    caveats: list[str] | None = None
    """What a reader of the errors must know, such as that a setting lies on a bound."""
    front: list[Point] | None = field(default=None, repr=False)
    """With several objectives, the feasible points that no other dominates, from the best in the first on. x is then None, and fun NaN."""
    hypervolume: float | None = None
    """That of the front, if there is a reference."""


def read_fit(reply: dict[str, Any], box: Box) -> dict[str, Any]:
    fit = {"residuals": np.array(reply["residuals"], float) if reply.get("residuals") else None, "caveats": reply.get("caveats")}
    if reply.get("standard_errors") is None:
        return fit
    errors = np.array(reply["standard_errors"], float)
    names = box.names or [text.split("=")[0].strip() for text in str(box).split(",")]
    for axis in reply["unidentified"]:
        i = names.index(axis) if isinstance(axis, str) else axis
        errors[i] = math.inf if math.isnan(errors[i]) else errors[i]
    return fit | {
        "standard_errors": dict(zip(box.names, errors.tolist())) if box.names else errors,
        "correlations": np.array(reply["correlations"], float),
        "unidentified": reply["unidentified"],
        "minima": [Point(box.point(minimum["x"]), minimum["y"]) for minimum in reply["minima"]],
        "degrees_of_freedom": reply["degrees_of_freedom"],
    }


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
        front=[Point(box.point(p["x"]), np.array(p["y"], float), p.get("constraints", [])) for p in reply["front"]]
        if "front" in reply
        else None,
        hypervolume=reply.get("hypervolume"),
        **read_fit(reply, box),
    )
