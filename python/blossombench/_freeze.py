"""Store a function, with all that it refers to, as a script that another process can load.

pickle stores a function or a class by its name, which is of no use for one from a notebook, or one made inside another.
Those are stored whole. Their code is Python's bytecode, so it loads only in the same version of Python.
"""

from __future__ import annotations

import base64
import builtins
import dataclasses
import dis
import enum
import functools
import importlib
import io
import marshal
import os
import pickle
import sys
import types
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

SCRIPT = '''"""{name}, as blossombench.run stored it."""

import os
import sys

from blossombench._freeze import thaw

sys.path[:0] = map(os.path.abspath, {roots!r})
if os.path.isdir({directory!r}):  # an archive has it only if it has one of its files
    os.chdir({directory!r})
solver = thaw({version!r}, {frozen!r})
'''
VERSION = "{}.{}".format(*sys.version_info)


def has_name(thing: Any) -> bool:  # noqa: ANN401
    found: Any = None if thing.__module__ in ("__main__", "__mp_main__") else sys.modules.get(thing.__module__)
    for part in thing.__qualname__.split("."):
        found = getattr(found, part, None)
    return found is thing


def within(code: types.CodeType) -> Iterator[types.CodeType]:
    """It, and that of the functions inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from within(constant)


def placeless(code: types.CodeType, first_line: int) -> types.CodeType:
    """A notebook gives its cells new file names each time, and that must not look like an edit. Lines count from the function's first."""
    constants = tuple(placeless(c, first_line) if isinstance(c, types.CodeType) else c for c in code.co_consts)
    return code.replace(co_filename="your code", co_firstlineno=code.co_firstlineno - first_line + 1, co_consts=constants)


def new_function(code: bytes, namespace: dict[str, Any], cells: tuple[types.CellType, ...] | None) -> types.FunctionType:
    return types.FunctionType(marshal.loads(code), namespace, closure=cells)


def new_cell() -> types.CellType:
    return types.CellType()


def new_class(kind: type, name: str, bases: tuple[type, ...], body: dict[str, Any]) -> type:
    return types.new_class(name, bases, {"metaclass": kind}, lambda namespace: namespace.update(body))


def fill(thing: Any, state: tuple[dict[str, Any], dict[str, Any]]) -> None:  # noqa: ANN401
    """Whatever may lead back to the thing itself is set only once that exists."""
    attributes, used_globals = state
    for name, value in attributes.items():
        setattr(thing, name, value)
    getattr(thing, "__globals__", {}).update(used_globals)


def import_module(name: str, submodules: list[str]) -> types.ModuleType:
    for submodule in submodules:
        importlib.import_module(submodule)
    return importlib.import_module(name)


class Freezer(pickle._Pickler):
    """The pickler that is written in Python, since the other has its own way with sets."""

    dispatch = {kind: save for kind, save in pickle._Pickler.dispatch.items() if kind not in (set, frozenset)}  # noqa: RUF012

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file, protocol=4)
        self.namespaces: dict[int, dict[str, Any]] = {}  # functions that shared their globals still do
        self.modules: set[str] = set()
        self.attributes: set[str] = set()

    def reducer_override(self, thing: Any) -> Any:  # noqa: ANN401
        if isinstance(thing, types.ModuleType):
            self.modules.add(thing.__name__)
            # "import a.b" binds only a.
            below = [name for name in sys.modules if name.startswith(thing.__name__ + ".")]
            return import_module, (thing.__name__, sorted(name for name in below if self.attributes.issuperset(name.split(".")[1:])))
        if isinstance(thing, (types.FunctionType, type)) and (has_name(thing) or thing.__module__ == "builtins"):
            self.modules.add(thing.__module__)
        elif isinstance(thing, types.FunctionType):
            return self.reduce_function(thing)
        elif isinstance(thing, type):
            return self.reduce_class(thing)
        elif isinstance(thing, types.CellType):
            return new_cell, (), ({"cell_contents": thing.cell_contents} if thing != types.CellType() else {}, {}), None, None, fill
        elif isinstance(thing, (staticmethod, classmethod)):
            return type(thing), (thing.__func__,)
        elif isinstance(thing, property):
            return property, (thing.fget, thing.fset, thing.fdel)
        elif isinstance(thing, types.MappingProxyType):
            return dict, (dict(thing),)
        elif type(thing) in (set, frozenset):  # their order changes from process to process
            return type(thing), (sorted(thing, key=repr),)
        elif type(thing).__module__ == "dataclasses":  # its markers are told by identity
            return next(((getattr, (dataclasses, name)) for name, value in vars(dataclasses).items() if value is thing), NotImplemented)
        elif type(thing).__name__ == "_lru_cache_wrapper" and not has_name(thing):
            return cached, (thing.__wrapped__, thing.cache_parameters())
        return NotImplemented

    def reduce_function(self, function: types.FunctionType) -> tuple[Any, ...]:
        code, found = placeless(function.__code__, function.__code__.co_firstlineno), function.__globals__
        self.attributes.update(name for part in within(code) for name in part.co_names)
        loaded = {step.argval for part in within(code) for step in dis.get_instructions(part) if step.opname.endswith(("_GLOBAL", "_NAME"))}
        namespace = self.namespaces.setdefault(id(found), {"__name__": found.get("__name__"), "__package__": found.get("__package__")})
        namespace.setdefault("__builtins__", builtins)
        used = {name: found[name] for name in sorted(loaded) if name in found}
        attributes = {name: getattr(function, name) for name in ("__defaults__", "__kwdefaults__", "__qualname__", "__dict__")}
        # Version 2 of marshal does not depend on reference counts.
        return new_function, (marshal.dumps(code, 2), namespace, function.__closure__), (attributes, used), None, None, fill

    def reduce_class(self, kind: type) -> tuple[Any, ...]:
        if issubclass(kind, enum.Enum):
            return kind.__bases__[-1], (kind.__name__, {name: member.value for name, member in kind.__members__.items()})
        made = (types.GetSetDescriptorType, types.MemberDescriptorType)
        skipped = ("__slots__", "_abc_impl", "__firstlineno__", "__annotations__")
        attributes = {name: value for name, value in vars(kind).items() if name not in skipped and not isinstance(value, made)}
        body = {"__slots__": vars(kind)["__slots__"]} if "__slots__" in vars(kind) else {}
        return new_class, (type(kind), kind.__name__, kind.__bases__, body), (attributes, {}), None, None, fill


def cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:  # noqa: ANN401
    return functools.lru_cache(**parameters)(function)


def relative(path: str | Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(os.path.realpath(path), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return Path(path).resolve().as_posix()


def script(function: Callable[..., Any], folder: Path) -> tuple[str, list[str]]:
    """The text of a script for the folder, which has the function as solver; and the user's files that it imports."""
    freezer = Freezer(frozen := io.BytesIO())
    name = getattr(function, "__name__", type(function).__name__)
    try:
        freezer.dump(function)
    except (pickle.PicklingError, TypeError, AttributeError, RecursionError) as cause:
        raise TypeError(f"{name} runs in a process of its own, and refers to something that cannot be sent there: {cause}") from cause

    libraries = (os.path.dirname(os.__file__) + os.sep, "site-packages", "dist-packages")
    roots, sources = set(), set()
    for module in freezer.modules | freezer.attributes:  # the latter has what is imported inside a function
        file = getattr(sys.modules.get(module), "__file__", None)
        if file is None and module.isidentifier() and os.path.isfile(beside := os.path.join(sys.path[0], module + ".py")):
            file = beside
        if file and module != "__main__" and not any(library in file for library in libraries):
            sources.add(relative(file, folder))
            roots.add(relative(Path(file).resolve().parents[module.count(".") + file.endswith("__init__.py")], folder))
    roots.add(relative(sys.path[0] or ".", folder))
    text = SCRIPT.format(
        name=name, roots=sorted(roots), directory=relative(".", folder), version=VERSION, frozen=base64.b64encode(frozen.getvalue())
    )
    return text, sorted(sources)


def thaw(version: str, frozen: bytes) -> Any:  # noqa: ANN401
    if version != VERSION:
        raise RuntimeError(f"this function was stored by Python {version}, and cannot run in {VERSION}")
    return pickle.loads(base64.b64decode(frozen))
