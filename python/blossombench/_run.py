"""Run a study, whose methods may be functions of this process."""

from __future__ import annotations

import json
import os
import re
import signal
import subprocess
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Union

from . import _problem, _program, _store
from ._problem import Problem
from ._study import Study

Method = Union[str, Callable[..., Any]]


def name_of(function: Callable[..., Any], kind: str) -> str:
    name = getattr(getattr(function, "func", function), "__name__", type(function).__name__)
    if not re.fullmatch(r"[A-Za-z][\w-]*", name, re.ASCII):
        raise ValueError(f'{name} will not do as the name of a {kind}; give one, as in {kind}s={{"mine": ...}}')
    return name


def named(items: Any, kind: str) -> list[tuple[str, Any]]:  # noqa: ANN401
    """Each method or problem with its name. A spec is its own name."""
    lone = isinstance(items, str) or callable(items) or (kind == "problem" and _problem.is_one(items))
    if isinstance(items, Mapping) and not lone:
        pairs = list(items.items())
    else:
        pairs = [(None, item) for item in ([items] if lone else items or [])]
    result: list[tuple[str, Any]] = []
    for name, item in pairs:
        if isinstance(item, str):
            result.append((item, item))
            continue
        function = item if kind == "method" else _problem.Family(item)
        if not callable(function):
            raise TypeError(f"a method is {item!r:.80}; it must be a spec, or a function that takes a task")
        name = name or name_of(item if kind == "method" else function.function, kind)
        if name in dict(result):
            raise ValueError(f'two of the functions have the name {name}; give them their own, as in {kind}s={{"a": f, "b": g}}')
        result.append((name, function))
    return result


def write_study(methods: list[tuple[str, Any]], problems: list[tuple[str, Any]], out: Path) -> Path:
    """Store each function in the study's folder, where the program runs it as it would any other."""
    folder, lines = out / "python", [f"name = {json.dumps(out.resolve().name, ensure_ascii=False)}"]
    for table, key, items in (("solvers", "python", methods), ("objectives", "make", problems)):
        functions = [(name, item) for name, item in items if callable(item)]
        lines += [f"[{table}]"] if functions else []
        for name, function in functions:
            file, sources = _store.store(function, folder)  # an earlier version stays for as long as runs of it may
            lines.append(f'{json.dumps(name)} = {{ {key} = "{file}:solver", sources = {json.dumps(sources, ensure_ascii=False)} }}')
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
    problems: Iterable[Problem] | Mapping[str, Problem] | None = None,
    reps: int | None = None,
    budget: int | None = None,
    budget_per_dim: int | None = None,
    batch: int | None = None,
    seed: int | None = None,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    redo: bool = False,
    progress: bool = True,
    asynchronous: bool | None = None,
    duration: str | None = None,
) -> Study:
    """Make the runs that the folder out lacks, as "blossombench run" does, and return the study.

    study is a study file or the name of a built-in one, which the other arguments override. A method is a spec, such
    as "cmaes:restarts=2", or a function that takes a Task. As a dict, methods gives the functions their names.
    A problem is a spec, a pair of a function and its bounds, a dict as a family returns it, or such a family.
    asynchronous and duration simulate the workers on a clock.
    redo replaces stored runs that came from other code or settings. If a run fails, RunFailed has the study as its attribute study.
    """
    given = {"methods": named(methods, "method"), "problems": named(problems, "problem")}
    functions = [name for pairs in given.values() for name, item in pairs if callable(item)]
    if functions and study is not None:
        raise ValueError("a function cannot be added to a study file; name it there, under [solvers] or [objectives]")
    if functions:
        out = Path("results", functions[0]) if out is None else out
        study = write_study(given["methods"], given["problems"], Path(out))

    options: dict[str, object] = {kind: ",".join(name for name, _ in pairs) or None for kind, pairs in given.items()}
    options |= {"reps": reps, "budget": budget, "budget_per_dim": budget_per_dim, "batch": batch, "seed": seed, "workers": workers}
    options |= {"async": None if asynchronous is None else _program.switch("asynchronous", asynchronous), "duration": duration}
    options |= {"out": out, "redo": _program.switch("redo", redo)}
    arguments = ["run", "--caller", *_program.flags(options), "--", *([] if study is None else [os.fspath(study)])]
    status, notes, folder = follow(arguments, progress)

    if status == 0 and folder is not None:
        return Study(folder)
    failure = _program.error(status, "\n".join(notes[-1:] if status == _program.BAD_INPUT else notes[-4:]))
    if status == 1 and folder is not None:
        failure.study = Study(folder)  # type: ignore[attr-defined]
    raise failure
