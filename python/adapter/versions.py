"""Print the version of Python, and the distribution and version of each package that can be imported."""

from __future__ import annotations

import sys

sys.path[:] = filter(None, sys.path)  # a user's file must not stand in for a module below

import json  # noqa: E402
import platform  # noqa: E402
from importlib import metadata  # noqa: E402

found = {"": ["python", platform.python_version()]}
for distribution in metadata.distributions():
    name = distribution.metadata["Name"] or ""
    listed = distribution.read_text("top_level.txt") or distribution.read_text("RECORD") or ""
    modules = {line.split("/")[0].split(".")[0] for line in listed.splitlines()}
    for module in modules | {name.lower().replace("-", "_")}:
        if module.isidentifier() and module != "__pycache__":
            found.setdefault(module, [name, distribution.version])
print(json.dumps(found))
