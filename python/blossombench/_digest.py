"""Tell whether a function, with all that it refers to, is as it was.

This pickles it for no one to load, so that it gives the same bytes in every process, as cloudpickle does not.
They are the bytes that format 3 stored, wherever that stored a function rightly, so the runs of such a one stay current.
"""

# ruff: noqa: ANN401
from __future__ import annotations

import builtins
import dataclasses
import dis
import enum
import hashlib
import marshal
import os
import pickle
import random
import sys
import types
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ._freeze import cached, fill, import_module, new_cell, new_class, new_function

GENERATORS = (random.Random, np.random.RandomState, np.random.Generator)
LIBRARIES = (os.path.dirname(os.__file__) + os.sep, "site-packages", "dist-packages")


def is_own(file: str | None) -> bool:
    return file is not None and not any(library in file for library in LIBRARIES)


def has_name(thing: Any) -> bool:
    found: Any = None if thing.__module__ in ("__main__", "__mp_main__") else sys.modules.get(thing.__module__)
    for part in thing.__qualname__.split("."):
        found = getattr(found, part, None)
    return found is thing


def is_own_cache(thing: Any) -> bool:
    return type(thing).__name__ == "_lru_cache_wrapper" and not has_name(thing)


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


def inherited(method: Any) -> bool:
    """An Enum copies some methods into each of its classes."""
    return getattr(getattr(method, "__func__", method), "__module__", None) == "enum"


class Digester(pickle._Pickler):
    """The pickler that is written in Python, since the other has its own way with sets."""

    dispatch = {kind: save for kind, save in pickle._Pickler.dispatch.items() if kind not in (set, frozenset)}  # noqa: RUF012

    def __init__(self, file: Any) -> None:
        super().__init__(file, protocol=4)
        self.namespaces: dict[int, dict[str, Any]] = {}  # functions that shared their globals still do
        self.modules: set[str] = set()
        self.attributes: set[str] = set()
        self.generators: list[Any] = []

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, GENERATORS):  # each run seeds it anew
            self.generators.append(thing)
            return str, (type(thing).__name__,)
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
        elif type(thing).__module__ == "typing" or type(thing).__name__ == "ForwardRef":  # a TypeVar of a notebook's has no name to go by
            return (str, (repr(thing),)) if type(thing).__name__ in ("TypeVar", "ParamSpec", "ForwardRef") else NotImplemented
        elif type(thing).__module__ == "dataclasses":  # its markers are told by identity
            return next(((getattr, (dataclasses, name)) for name, value in vars(dataclasses).items() if value is thing), NotImplemented)
        elif is_own_cache(thing):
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
            members = kind.__name__, {name: member.value for name, member in kind.__members__.items()}
            wrappers = (types.FunctionType, property, classmethod, staticmethod)
            own = {name: value for name, value in vars(kind).items() if isinstance(value, wrappers) and not inherited(value)}
            if not own and len(kind.__bases__) == 1:
                return kind.__bases__[0], members
            return new_class, (members, kind.__bases__), (own, {}), None, None, fill
        made = (types.GetSetDescriptorType, types.MemberDescriptorType)
        skipped = ("__slots__", "_abc_impl", "__firstlineno__", "__annotations__", "__annotate_func__", "__annotations_cache__")
        attributes = {name: value for name, value in vars(kind).items() if name not in skipped and not isinstance(value, made)}
        body = {"__slots__": vars(kind)["__slots__"]} if "__slots__" in vars(kind) else {}
        return new_class, (type(kind), kind.__name__, kind.__bases__, body), (attributes, {}), None, None, fill


class ObjectiveDigester(Digester):
    """It looks into the user's modules too, since a journal keeps no list of their files."""

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, types.FunctionType) and is_own(thing.__code__.co_filename) and thing.__code__.co_filename[0] != "<":
            return self.reduce_function(thing)
        if isinstance(thing, (types.ModuleType, type)):
            file = getattr(thing if isinstance(thing, types.ModuleType) else sys.modules.get(thing.__module__), "__file__", None)
            if file and is_own(file) and os.path.isfile(file) and (isinstance(thing, types.ModuleType) or has_name(thing)):
                with open(file, "rb") as source:
                    return str, ((thing.__name__, source.read()),)
        return super().reducer_override(thing)


def of_objective(f: Callable[..., Any]) -> str:
    """One that cannot be pickled gets a new digest each time."""
    digest = hashlib.sha256()
    try:
        ObjectiveDigester(types.SimpleNamespace(write=digest.update)).dump(f)
    except Exception:
        digest.update(os.urandom(16))
    return digest.hexdigest()[:16]
