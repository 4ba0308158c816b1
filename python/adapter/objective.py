"""Serve a function of the user's as a kurobako problem."""

from __future__ import annotations

import math
from typing import Any

from protocol import Outcomes, as_number, in_order, is_pair, messages, pack, send, typed


def checked(made: object, name: str) -> dict[str, Any]:
    """What a family's function has returned."""
    known = ["function", "bounds", "minimum", "constraints", "true", "start", "residuals", "duration"]
    if not isinstance(made, dict) or not callable(made.get("function")) or made.get("bounds") is None:
        raise TypeError(f'{name} must return a dict with a "function" and its "bounds", not {made!r:.80}')
    problem = {key: value for key, value in made.items() if value is not None}
    for key in problem:
        if key not in known:
            raise ValueError(f"{name} returned the key {key!r}; the keys are {', '.join(known)}")
    for key in ("true", "duration"):
        if key in problem and not callable(problem[key]):
            raise TypeError(f'the "{key}" that {name} returned must be a function, not {problem[key]!r:.80}')
    count = problem.get("constraints", 0)
    if isinstance(count, bool) or not hasattr(count, "__index__") or count < 0:
        raise TypeError(f'the "constraints" that {name} returned must be their number, not {count!r:.80}')
    if problem.get("residuals", False) not in (True, False):
        raise TypeError(f'the "residuals" that {name} returned must be True or False, not {problem["residuals"]!r:.80}')
    if "minimum" in problem and not math.isfinite(as_number(problem["minimum"], f'the "minimum" of {name} must be')):
        raise ValueError(f'the "minimum" that {name} returned must be finite; leave it out if it is not known')
    try:
        problem["bounds"] = [axis if isinstance(axis, str) else [float(end) for end in axis] for axis in problem["bounds"]]
    except (TypeError, ValueError):
        raise TypeError(f'the "bounds" that {name} returned must have a pair or text for each axis, not {made["bounds"]!r:.80}') from None
    if "start" in problem:
        names = [axis.split("=")[0].strip() if isinstance(axis, str) else "" for axis in problem["bounds"]]
        start = in_order(problem["start"], names, f'the "start" of {name}')
        problem["start"] = [value if isinstance(value, str) else as_number(value, "each part of a start must be") for value in start]
    return problem


def serve_objective(problem: dict[str, Any], name: str) -> None:
    constraints, true = int(problem.get("constraints", 0)), problem.get("true")
    minimum = float(problem["minimum"]) if "minimum" in problem else None
    stated = {"bounds": problem["bounds"], "constraints": constraints, "minimum": minimum, "has_true": bool(true)}
    stated |= {"start": problem.get("start"), "residuals": bool(problem.get("residuals")), "has_duration": bool(problem.get("duration"))}
    send("PROBLEM_SPEC_CAST", spec={"attrs": {"blossombench": "1"}, "values_domain": [{}], "steps": 1, **stated})
    measured: tuple[list[Any], list[float]] = ([], [])
    outcomes = Outcomes(constraints, stated["residuals"])
    for message in messages():
        if message["type"] == "CREATE_EVALUATOR_CALL":
            x, noiseless = typed(message["params"], problem["bounds"]), "true" in message
            send("CREATE_EVALUATOR_REPLY")
        elif message["type"] == "EVALUATE_CALL":
            result = true(list(x)) if true and noiseless else None
            if not noiseless or (constraints and not is_pair(result) and measured[0] != x):
                y, g = outcomes.read(problem["function"](list(x)), name)
                measured = x, g
            if noiseless:  # the constraints are as they were measured, unless it gives its own
                y, g = outcomes.read((result, measured[1]) if constraints and not is_pair(result) else result, "true")
            reply: dict[str, Any] = {"residuals": pack(y)} if outcomes.residuals else {"values": [y] if math.isfinite(y) else []}
            if stated["has_duration"] and not noiseless:
                reply["duration"] = as_number(problem["duration"](list(x)), "a duration must be")
            send("EVALUATE_REPLY", current_step=1, constraints=g or None, **reply)
