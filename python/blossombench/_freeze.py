"""Load a function that blossombench.run stored. Stored scripts call what is here by name, so each name must stay."""

from __future__ import annotations

import base64
import functools
import importlib
import marshal
import pickle
import sys
import types
from collections.abc import Callable
from pathlib import Path
from typing import Any

VERSION = "{}.{}".format(*sys.version_info)


def thaw(version: str, frozen: bytes | str) -> Any:  # noqa: ANN401
    """frozen is a pickle in base 64, or the path of a script whose last line is a comment that holds one."""
    if version != VERSION:  # its code is bytecode
        raise RuntimeError(f"this function was stored by Python {version}, and cannot run in {VERSION}")
    return pickle.loads(base64.b64decode(frozen if isinstance(frozen, bytes) else Path(frozen).read_bytes().split()[-1]))


# A function of format 3 is put together by these.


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


def cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:  # noqa: ANN401
    return functools.lru_cache(**parameters)(function)
