"""Serve a function, named by the arguments: solver|baseline|objective|family FILE FUNCTION JSON..."""

from __future__ import annotations

import importlib.util
import json
import os
import sys
import threading
import traceback
from collections.abc import Callable

import loading
import objective
import protocol


def describe(error: BaseException) -> str:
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


def load_baseline(module: str, name: str, run_module: Callable[[str], None]) -> Callable[..., object]:
    run_module("common")
    run_module(module)
    function: Callable[..., object] = getattr(sys.modules[module], name)
    return function


def enter(folder: str) -> None:
    """Make imports work as they do for a script in the folder."""
    sys.path.insert(0, folder)
    loading.own(folder)
    loading.own(".")
    for name in ("adapter", "loading", "objective", "protocol"):
        del sys.modules[name]
    if importlib.util.find_spec("protocol") is None:  # the user's file may import it for the type of its task
        sys.modules["protocol"] = protocol


def main(run_module: Callable[[str], None]) -> None:
    role, path, name, *texts = sys.argv[1:]
    settings = {key: value for text in texts for key, value in json.loads(text).items()}
    sys.argv = [path]
    try:
        if role != "baseline":
            enter(os.path.dirname(os.path.abspath(path)))
        loading.watch_imports()
        function = load_baseline(path, name, run_module) if role == "baseline" else loading.load(path, name)
        if role == "family":
            objective.serve_objective(objective.checked(function(**settings), name), f"the function of {name}")
        elif role == "objective":
            others = {key: settings[key] and loading.load(*settings[key].rsplit(":", 1)) for key in ("true", "duration")}
            objective.serve_objective({**settings, "function": function, **others}, name)
        else:
            protocol.serve(lambda task: function(task, **settings))
    except Exception as error:
        protocol.send("ERROR_REPLY", kind="an exception", message=describe(error))
    # Python waits for each thread that the function has left running, which may be for ever.
    watchdog = threading.Timer(3, protocol._leave)
    watchdog.daemon = True
    watchdog.start()
