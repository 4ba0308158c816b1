"""Serve a function of the user's: python -c THIS PROTOCOL_SOURCE solver|objective FILE FUNCTION JSON."""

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
from types import CodeType
from typing import Any

source, role, path, name, settings = sys.argv[1:]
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


def load() -> Callable[..., Any]:
    stem = os.path.splitext(os.path.basename(path))[0]
    loader = importlib.machinery.SourceFileLoader(stem, os.path.abspath(path))
    module = type(sys)(stem)
    module.__file__ = loader.path
    sys.modules.setdefault(stem, module)  # pickle and dataclasses look it up
    loader.exec_module(module)
    function: Callable[..., Any] | None = getattr(module, name, None)
    if not callable(function):
        raise NameError(f"{path} has no function {name}")
    return function


def as_number(value: object) -> float:
    try:
        if not isinstance(value, (str, bytes)):
            number: Any = value.item() if hasattr(value, "item") else value  # NumPy's and PyTorch's
            return float(number)
    except (TypeError, ValueError, RuntimeError):
        pass
    raise TypeError(f"{name} must return one number, not {value!r:.80}")


def serve_objective(function: Callable[[list[float]], Any], bounds: list[list[float]]) -> None:
    axes = [{"name": "x", "range": {"type": "CONTINUOUS", "low": low, "high": high}} for low, high in bounds]
    protocol.send("PROBLEM_SPEC_CAST", spec={"attrs": {"blossombench": "1"}, "params_domain": axes, "values_domain": [{}], "steps": 1})
    for message in map(json.loads, sys.stdin):
        if message["type"] == "CREATE_EVALUATOR_CALL":
            x = [float(coordinate) for coordinate in message["params"]]
            protocol.send("CREATE_EVALUATOR_REPLY")
        elif message["type"] == "EVALUATE_CALL":
            y = as_number(function(x))
            protocol.send("EVALUATE_REPLY", current_step=1, values=[y] if math.isfinite(y) else [])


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
    function = load()
    if role == "solver":
        protocol.serve(lambda task: function(task, **json.loads(settings)))
    else:
        serve_objective(function, json.loads(settings))
except Exception as error:
    protocol.send("ERROR_REPLY", kind="an exception", message=describe(error))
