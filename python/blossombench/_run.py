"""Run a study, whose methods may be functions of this process."""

from __future__ import annotations

import hashlib
import json
import os
import re
import signal
import subprocess
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Union

from . import _freeze, _program
from ._study import Study

Method = Union[str, Callable[..., Any]]


def name_of(function: Callable[..., Any]) -> str:
    name = getattr(getattr(function, "func", function), "__name__", type(function).__name__)
    if not re.fullmatch(r"[A-Za-z][\w-]*", name, re.ASCII):
        raise ValueError(f'{name} will not do as the name of a method; give one, as in methods={{"mine": function, "cmaes": "cmaes"}}')
    return name


def write_study(methods: list[tuple[str, Method]], out: Path) -> Path:
    """Store each function in the study's folder, where the program runs it as it would any other."""
    folder, lines = out / "python", [f"name = {json.dumps(out.resolve().name, ensure_ascii=False)}", "[solvers]"]
    for name, method in methods:
        if callable(method):
            script, sources = _freeze.script(method, folder)
            # An earlier version stays for as long as runs of it may.
            file = f"solver_{hashlib.sha256(script.encode()).hexdigest()[:12]}.py"
            folder.mkdir(parents=True, exist_ok=True)
            (folder / file).write_text(script, encoding="utf-8")
            lines.append(f'{json.dumps(name)} = {{ python = "{file}:solver", sources = {json.dumps(sources, ensure_ascii=False)} }}')
    (folder / "study.toml").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return folder / "study.toml"


def follow(arguments: list[str], progress: bool) -> tuple[int, list[str], str | None]:
    """Run the program to its end, and return its status, its notes and its folder. Ctrl-C lets it store what it has."""
    notes: list[str] = []
    folder = None
    with _program.start(arguments, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        try:
            for line in process.stderr or ():
                if (message := _program.message(line)) is not None:
                    folder = message["folder"]
                    continue
                notes.append(line.decode(errors="replace").strip())
                if progress:
                    print(_program.reworded(notes[-1]), file=sys.stderr, flush=True)
        except BaseException:
            process.send_signal(getattr(signal, "CTRL_BREAK_EVENT", signal.SIGTERM))
            try:
                process.communicate()
            finally:
                process.kill()
            raise
    return process.returncode, notes, folder


def run(
    study: str | os.PathLike[str] | None = None,
    *,
    methods: Iterable[Method] | Mapping[str, Method] | None = None,
    problems: Iterable[str] | None = None,
    reps: int | None = None,
    budget: int | None = None,
    budget_per_dim: int | None = None,
    batch: int | None = None,
    seed: int | None = None,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    redo: bool = False,
    progress: bool = True,
) -> Study:
    """Make the runs that the folder out lacks, as "blossombench run" does, and return the study.

    study is a study file or the name of a built-in one, which the other arguments override. A method is a spec, such
    as "cmaes:restarts=2", or a function that takes a Task. As a dict, methods gives the functions their names.
    redo replaces stored runs that came from other code or settings. If a run fails, RunFailed has the study as its attribute study.
    """
    if isinstance(methods, Mapping):
        named = [(name if callable(method) else method, method) for name, method in methods.items()]
    else:
        listed = [methods] if isinstance(methods, str) or callable(methods) else methods or []
        named = [(name_of(method) if callable(method) else method, method) for method in listed]
    functions = [name for name, method in named if callable(method)]
    if functions and study is not None:
        raise ValueError("a function cannot be added to a study file; name it there, under [solvers]")
    if len(set(functions)) < len(functions):
        raise ValueError(f'two of the functions {functions} have one name; give them their own, as in methods={{"a": f, "b": g}}')
    if functions:
        out = Path("results", functions[0]) if out is None else out
        study = write_study(named, Path(out))

    specs = {"methods": [name for name, _ in named], "problems": [problems] if isinstance(problems, str) else list(problems or [])}
    options: dict[str, object] = {kind: ",".join(names) or None for kind, names in specs.items()}
    options |= {"reps": reps, "budget": budget, "budget_per_dim": budget_per_dim, "batch": batch, "seed": seed, "workers": workers}
    options |= {"out": out, "redo": bool(redo)}
    arguments = ["run", "--caller", *_program.flags(options), "--", *([] if study is None else [os.fspath(study)])]
    status, notes, folder = follow(arguments, progress)

    if status == 0 and folder is not None:
        return Study(folder)
    failure = _program.error(status, "\n".join(notes[-1:] if status == _program.BAD_INPUT else notes[-4:]))
    if status == 1 and folder is not None:
        failure.study = Study(folder)  # type: ignore[attr-defined]
    raise failure
