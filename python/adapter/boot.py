"""Run the adapter, whose modules are the first line of stdin. A command line has no room for them on Windows."""

import sys

# A user's file must not stand in for a module of the standard library. PYTHONSAFEPATH has seen to that, if it is set.
sys.path[:] = filter(None, sys.path)

import json  # noqa: E402

sources: "dict[str, str]" = json.loads(sys.stdin.buffer.readline())
compiled = globals().get("compiled", {})  # from a fork server


def run_module(name: str) -> None:
    module = sys.modules[name] = type(sys)(name)
    exec(compiled.get(name) or compile(sources[name], f"<{name}>", "exec"), vars(module))


for name in ("protocol", "objective", "loading", "adapter"):
    run_module(name)
sys.modules["adapter"].main(run_module)
