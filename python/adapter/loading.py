"""Load the user's functions, and tell the host of all that they import."""

from __future__ import annotations

import hashlib
import importlib.machinery
import os
import re
import sys
from collections.abc import Callable
from types import CodeType, ModuleType
from typing import Any

from protocol import send

own_folders: list[str] = []
library_folders = (os.path.dirname(os.path.realpath(os.__file__)) + os.sep, "site-packages", "dist-packages")
cached_code = importlib.machinery.SourceFileLoader.get_code
modules: dict[str, ModuleType] = {}


def own(folder: str) -> None:
    own_folders.append(os.path.join(os.path.realpath(folder), ""))


def reported_code(loader: importlib.machinery.SourceFileLoader, fullname: str) -> CodeType | None:
    """Tell the host of each import, however late it comes and however its name was made."""
    real = os.path.realpath(loader.path)
    if real.startswith(tuple(own_folders)) and not any(folder in real for folder in library_folders):
        text = loader.get_data(loader.path)  # never a .pyc, which can outlive an edit
        send("IMPORT_CAST", file=real, sha256=hashlib.sha256(text).hexdigest())
        return loader.source_to_code(text, loader.path)
    if "." not in fullname:
        send("IMPORT_CAST", package=fullname)
    return cached_code(loader, fullname)


def watch_imports() -> None:
    for name, module in list(sys.modules.items()):  # those that were imported ahead of this run
        if "." not in name and "-packages" in str(getattr(module, "__dict__", {}).get("__file__")):
            send("IMPORT_CAST", package=name)
    setattr(importlib.machinery.SourceFileLoader, "get_code", reported_code)  # noqa: B010


def import_file(path: str) -> ModuleType:
    """A file is loaded by its own name, as a script is, unless it has a relative import and so needs its package."""
    folder, stem = os.path.dirname(path), os.path.splitext(os.path.basename(path))[0]
    loader = importlib.machinery.SourceFileLoader(stem, path)
    relative = re.search(rb"^\s*from\s+\.", loader.get_data(path), re.MULTILINE)
    root, name = folder, stem
    while os.path.exists(os.path.join(root, "__init__.py")) or (relative and root == folder):
        own(root)
        root, name = os.path.dirname(root), f"{os.path.basename(root)}.{name}"
    if root != folder:
        sys.path.insert(1, root)
    if relative:
        return importlib.import_module(name)
    module = ModuleType(stem)
    module.__file__ = path
    sys.modules.setdefault(stem, module)  # pickle and dataclasses look it up
    loader.exec_module(module)
    return module


def load(path: str, name: str) -> Callable[..., Any]:
    if path not in modules:
        modules[path] = import_file(os.path.abspath(path))
    function: Callable[..., Any] | None = getattr(modules[path], name, None)
    if not callable(function):
        raise NameError(f"{path} has no function {name}")
    return function
