"""Store a function, with all that it refers to, as a script that another process can load."""

# ruff: noqa: ANN401
from __future__ import annotations

import base64
import hashlib
import io
import marshal
import os
import pickle
import random
import sys
import types
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ._digest import Digester, is_own, is_own_cache, placeless
from ._freeze import VERSION, cached
from .protocol import Task

SCRIPT = '''"""{name}, as blossombench.run stored it."""

import os
import sys

from blossombench._freeze import thaw

sys.path[:0] = map(os.path.abspath, {roots!r})
if os.path.isdir({directory!r}):  # an archive has it only if it has one of its files
    os.chdir({directory!r})
solver = thaw({version!r}, {frozen})
'''


class Seeded:
    """A solver or a family, and the generators that were stored with it, which would otherwise give each run the same numbers."""

    def __init__(self, function: Callable[..., Any], generators: list[Any]) -> None:
        self.function, self.generators = function, generators

    def __call__(self, task: Task | None = None, **member: int) -> Any:
        run_seed = member["seed"] if task is None else task.seed
        for i, generator in enumerate([random, np.random, *self.generators]):
            seed = int(np.random.SeedSequence([run_seed, i]).generate_state(1)[0])
            if isinstance(generator, np.random.Generator):
                generator.bit_generator.state = type(generator.bit_generator)(seed).state
            else:
                generator.seed(seed)
        return self.function(**member) if task is None else self.function(task)


def pickled(function: Callable[..., Any]) -> bytes:
    import cloudpickle

    class Pickler(cloudpickle.CloudPickler):
        def reducer_override(self, thing: Any) -> Any:
            if isinstance(thing, types.CodeType):  # a file's path must not reach a reviewer
                return marshal.loads, (marshal.dumps(placeless(thing, thing.co_firstlineno)),)
            if is_own_cache(thing):  # cloudpickle would store only its name
                return cached, (thing.__wrapped__, thing.cache_parameters())
            return super().reducer_override(thing)

    Pickler(file := io.BytesIO()).dump(function)
    return file.getvalue()


def relative(path: str | Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(os.path.realpath(path), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return Path(path).resolve().as_posix()


def imported(modules: set[str], folder: Path) -> tuple[list[str], list[str]]:
    """The folders from which the user's own modules among these are imported, and their files."""
    roots, sources = {relative(sys.path[0] or ".", folder)}, set()
    for module in modules - {"__main__"}:
        file = getattr(sys.modules.get(module), "__file__", None)
        if file is None and module.isidentifier() and os.path.isfile(beside := os.path.join(sys.path[0], module + ".py")):
            file = beside
        if file and is_own(file):
            sources.add(relative(file, folder))
            roots.add(relative(Path(file).resolve().parents[module.count(".") + file.endswith("__init__.py")], folder))
    return sorted(roots), sorted(sources)


def store(function: Callable[..., Any], folder: Path) -> tuple[str, list[str]]:
    """Write a script that has the function as solver. Return its name, and the user's files that it imports."""
    digester, name = Digester(identity := io.BytesIO()), getattr(function, "__name__", type(function).__name__)
    try:
        digester.dump(function)
        frozen = pickled(Seeded(function, digester.generators))
    except (pickle.PicklingError, TypeError, AttributeError, RecursionError) as cause:
        raise TypeError(f"{name} runs in a process of its own, and refers to something that cannot be sent there: {cause}") from cause
    roots, sources = imported(digester.modules | digester.attributes, folder)  # the latter has what is imported inside a function

    def script(frozen: str) -> str:
        return SCRIPT.format(name=name, roots=roots, directory=relative(".", folder), version=VERSION, frozen=frozen)

    # Runs are stale when the script's name or its code has changed. The pickle differs each time, so it is in a comment.
    digest = hashlib.sha256(script(repr(base64.b64encode(identity.getvalue()))).encode()).hexdigest()[:12]
    path = folder / f"solver_{digest}.py"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(f".{os.getpid()}")
        partial.write_text(f"{script('__file__')}# {base64.b64encode(frozen).decode()}\n", encoding="utf-8")
        partial.replace(path)
    return path.name, sources
