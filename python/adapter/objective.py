"""Serve a function of the user's as a kurobako problem."""

from __future__ import annotations

import math
from typing import Any

from protocol import Outcomes, as_number, in_order, is_pair, messages, pack, send, typed


def checked(made: object, name: str) -> dict[str, Any]:
    """What a family's function has returned."""
    known = ["function", "bounds", "minimum", "constraints", "true", "start", "residuals", "duration"]
    known += ["objectives", "reference", "ideal", "hypervolume"]
    if not isinstance(made, dict) or not callable(made.get("function")) or made.get("bounds") is None:
        raise TypeError(f'{name} must return a dict with a "function" and its "bounds", not {made!r:.80}')
    problem = {key: value for key, value in made.items() if value is not None}
    for key in problem:
        if key not in known:
            raise ValueError(f"{name} returned the key {key!r}; the keys are {', '.join(known)}")
    for key in ("true", "duration"):
        if key in problem and not callable(problem[key]):
            raise TypeError(f'the "{key}" that {name} returned must be a function, not {problem[key]!r:.80}')
    for key, least in (("constraints", 0), ("objectives", 1)):
        count = problem.get(key, least)
        if isinstance(count, bool) or not hasattr(count, "__index__") or count < least:
            raise TypeError(f'the "{key}" that {name} returned must be their number, not {count!r:.80}')
    for key in ("minimum", "residuals") if problem.get("objectives", 1) > 1 else ("hypervolume",):
        if problem.get(key, False) is not False:
            raise ValueError(f'the "{key}" that {name} returned does not suit its number of "objectives"')
    for key in ("reference", "ideal"):
        if key in problem:
            problem[key] = [as_number(y, f'each part of the "{key}" must be') for y in in_order(problem[key], (), f'the "{key}" of {name}')]
    if "hypervolume" in problem:
        problem["minimum"] = -as_number(problem["hypervolume"], f'the "hypervolume" of {name} must be')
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
    objectives, constraints, true = int(problem.get("objectives", 1)), int(problem.get("constraints", 0)), problem.get("true")
    minimum = float(problem["minimum"]) if "minimum" in problem else None
    stated = {"bounds": problem["bounds"], "constraints": constraints, "minimum": minimum, "has_true": bool(true)}
    stated |= {"start": problem.get("start"), "residuals": bool(problem.get("residuals")), "has_duration": bool(problem.get("duration"))}
    stated |= {"reference": problem.get("reference"), "ideal": problem.get("ideal"), "values_domain": [{}] * objectives}
    send("PROBLEM_SPEC_CAST", spec={"attrs": {"blossombench": "1"}, "steps": 1, **stated})
    measured: tuple[list[Any], list[float]] = ([], [])
    outcomes = Outcomes(constraints, stated["residuals"], objectives)
    for message in messages():
        if message["type"] == "CREATE_EVALUATOR_CALL":
            x, noiseless = typed(message["params"], problem["bounds"]), "true" in message
            send("CREATE_EVALUATOR_REPLY")
        elif message["type"] == "EVALUATE_CALL":
            result: Any = true(list(x)) if true and noiseless else None
            lacks_constraints = constraints and not (is_pair(result) and hasattr(result[1], "__iter__"))
            if not noiseless or (lacks_constraints and measured[0] != x):
                y, g = outcomes.read(problem["function"](list(x)), name)
                measured = x, g
            if noiseless:  # the constraints are as they were measured, unless it gives its own
                y, g = outcomes.read((result, measured[1]) if lacks_constraints else result, "true")
            reply: dict[str, Any] = {"values": y}
            if outcomes.residuals:
                reply = {"residuals": pack(y)}
            elif objectives == 1:
                reply = {"values": [y] if math.isfinite(y) else []}
            if stated["has_duration"] and not noiseless:
                reply["duration"] = as_number(problem["duration"](list(x)), "a duration must be")
            send("EVALUATE_REPLY", current_step=1, constraints=g or None, **reply)
