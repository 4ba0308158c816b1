"""Serve a function of the user's: python -c THIS PROTOCOL_SOURCE solver|objective|family FILE FUNCTION JSON..."""

from __future__ import annotations

import hashlib
import importlib.machinery
import importlib.util
import json
import math
import os
import sys
import traceback
from collections.abc import Callable
from types import CodeType, ModuleType
from typing import Any

source, role, path, name, *texts = sys.argv[1:]
settings = {key: value for text in texts for key, value in json.loads(text).items()}
sys.argv = [path]
sys.path[0] = os.path.dirname(os.path.abspath(path))

# The user's file may import this for the type of its task, unless it has a module of that name.
protocol: Any = type(sys)("protocol" if importlib.util.find_spec("protocol") is None else "blossombench_protocol")
sys.modules[protocol.__name__] = protocol
exec(compile(source, "<protocol>", "exec"), vars(protocol))

own_folders = tuple(os.path.join(os.path.realpath(folder), "") for folder in (".", sys.path[0]))
library_folders = (os.path.dirname(os.path.realpath(os.__file__)) + os.sep, "site-packages", "dist-packages")
cached_code = importlib.machinery.SourceFileLoader.get_code


def reported_code(loader: importlib.machinery.SourceFileLoader, fullname: str) -> CodeType | None:
    """Tell the host of each import, however late it comes and however its name was made."""
    real = os.path.realpath(loader.path)
    if real.startswith(own_folders) and not any(folder in real for folder in library_folders):
        text = loader.get_data(loader.path)  # never a .pyc, which can outlive an edit
        protocol.send("IMPORT_CAST", file=real, sha256=hashlib.sha256(text).hexdigest())
        return loader.source_to_code(text, loader.path)
    if "." not in fullname:
        protocol.send("IMPORT_CAST", package=fullname)
    return cached_code(loader, fullname)


setattr(importlib.machinery.SourceFileLoader, "get_code", reported_code)  # noqa: B010


modules: dict[str, ModuleType] = {}


def load(path: str, name: str) -> Callable[..., Any]:
    if path not in modules:
        stem = os.path.splitext(os.path.basename(path))[0]
        loader = importlib.machinery.SourceFileLoader(stem, os.path.abspath(path))
        module = modules[path] = ModuleType(stem)
        module.__file__ = loader.path
        sys.modules.setdefault(stem, module)  # pickle and dataclasses look it up
        loader.exec_module(module)
    function: Callable[..., Any] | None = getattr(modules[path], name, None)
    if not callable(function):
        raise NameError(f"{path} has no function {name}")
    return function


def as_number(value: object, what: str) -> float:
    try:
        if not isinstance(value, (str, bytes)):
            number: Any = value.item() if hasattr(value, "item") else value  # NumPy's and PyTorch's
            return float(number)
    except (TypeError, ValueError, RuntimeError):
        pass
    raise TypeError(f"{what} one number, not {value!r:.80}")


def is_pair(result: object) -> bool:
    return isinstance(result, (tuple, list)) and len(result) == 2


def as_outcome(result: Any, constraints: int, who: str) -> tuple[float, list[float]]:  # noqa: ANN401
    if not constraints and is_pair(result):
        raise TypeError(f"{who} must return one number, not {result!r:.80}; if those are constraints, state their number")
    if not constraints:
        return as_number(result, f"{who} must return"), []
    if not is_pair(result) and isinstance(result, float) and not math.isfinite(result):
        return result, [math.nan] * constraints
    if not is_pair(result) or not hasattr(result[1], "__iter__"):
        raise TypeError(f"{who} has {constraints} constraints, so it must return (y, [g1, ...]), not {result!r:.80}")
    g = [as_number(value, f"each constraint of {who} must be") for value in result[1]]
    if len(g) != constraints:
        raise ValueError(f"{who} returned the values of {len(g)} constraints, and is stated to have {constraints}")
    return as_number(result[0], f"the value of {who} must be"), g


def checked(made: object) -> dict[str, Any]:
    """What a family's function has returned."""
    known = ["function", "bounds", "minimum", "constraints", "true"]
    if not isinstance(made, dict) or not callable(made.get("function")) or made.get("bounds") is None:
        raise TypeError(f'{name} must return a dict with a "function" and its "bounds", not {made!r:.80}')
    problem = {key: value for key, value in made.items() if value is not None}
    for key in problem:
        if key not in known:
            raise ValueError(f"{name} returned the key {key!r}; the keys are {', '.join(known)}")
    if "true" in problem and not callable(problem["true"]):
        raise TypeError(f'the "true" that {name} returned must be a function, not {problem["true"]!r:.80}')
    count = problem.get("constraints", 0)
    if isinstance(count, bool) or not hasattr(count, "__index__") or count < 0:
        raise TypeError(f'the "constraints" that {name} returned must be their number, not {count!r:.80}')
    if "minimum" in problem and not math.isfinite(as_number(problem["minimum"], f'the "minimum" of {name} must be')):
        raise ValueError(f'the "minimum" that {name} returned must be finite; leave it out if it is not known')
    try:
        problem["bounds"] = [axis if isinstance(axis, str) else [float(end) for end in axis] for axis in problem["bounds"]]
    except (TypeError, ValueError):
        raise TypeError(f'the "bounds" that {name} returned must have a pair or text for each axis, not {made["bounds"]!r:.80}') from None
    return problem


def serve_objective(problem: dict[str, Any]) -> None:
    constraints, true = int(problem.get("constraints", 0)), problem.get("true")
    minimum = float(problem["minimum"]) if "minimum" in problem else None
    stated = {"bounds": problem["bounds"], "constraints": constraints, "minimum": minimum, "has_true": bool(true)}
    protocol.send("PROBLEM_SPEC_CAST", spec={"attrs": {"blossombench": "1"}, "values_domain": [{}], "steps": 1, **stated})
    # JSON does not tell 1.0 from 1.
    real = [not isinstance(axis, str) or (":" in axis and not axis.rstrip().endswith("int")) for axis in problem["bounds"]]
    measured: tuple[list[Any], list[float]] = ([], [])
    for message in map(json.loads, sys.stdin):
        if message["type"] == "CREATE_EVALUATOR_CALL":
            x, noiseless = [float(value) if real[i] else value for i, value in enumerate(message["params"])], "true" in message
            protocol.send("CREATE_EVALUATOR_REPLY")
        elif message["type"] == "EVALUATE_CALL":
            result = true(list(x)) if true and noiseless else None
            if not noiseless or (constraints and not is_pair(result) and measured[0] != x):
                y, g = as_outcome(problem["function"](list(x)), constraints, name if role == "objective" else f"the function of {name}")
                measured = x, g
            if noiseless:  # the constraints are as they were measured, unless it gives its own
                y, g = as_outcome((result, measured[1]) if constraints and not is_pair(result) else result, constraints, "true")
            protocol.send("EVALUATE_REPLY", current_step=1, values=[y] if math.isfinite(y) else [], constraints=g or None)


def describe(error: Exception) -> str:
    """The traceback without our own frames, and with paths that are the same on any machine."""
    lines = []
    for frame in traceback.extract_tb(error.__traceback__):
        if not frame.filename.startswith("<"):
            file = frame.filename.replace(os.getcwd() + os.sep, "").split("site-packages" + os.sep)[-1]
            lines.append(f'File "{file}", line {frame.lineno}, in {frame.name}: {(frame.line or "")[:120]}')
    if len(lines) > 7:
        lines[3:-3] = ["..."]
    ending = [line.strip()[:400] for line in traceback.format_exception_only(type(error), error)]
    return " / ".join(["Traceback (most recent call last)", *lines, *ending])


try:
    function = load(path, name)
    if role == "solver":
        protocol.serve(lambda task: function(task, **settings))
    elif role == "family":
        serve_objective(checked(function(**settings)))
    else:
        serve_objective({**settings, "function": function, "true": settings["true"] and load(*settings["true"].rsplit(":", 1))})
except Exception as error:
    protocol.send("ERROR_REPLY", kind="an exception", message=describe(error))
