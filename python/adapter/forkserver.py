"""Start each run as a fork of this process, which has imported the libraries that earlier runs did: python -c THIS BOOT_SOURCE

None of the user's code runs here, so no run sees what another did. File descriptor 3 is a socket. Each request on it is the
arguments of a run, with its stdin, stdout and stderr. The answers are its process id, and then its wait status.
"""

# ruff: noqa: E402
from __future__ import annotations

import sys

sys.path[:] = filter(None, sys.path)  # as in boot.py

import atexit

atexit._clear()  # what a sitecustomize has left for this process to do is no run's business

import array
import contextlib
import ctypes
import gc
import importlib
import io
import json
import os
import random
import signal
import socket
import tempfile
import threading
import weakref
from types import CodeType, ModuleType
from typing import Any

PR_SET_PDEATHSIG = 1
# The exit handlers of these libraries touch nothing outside their process, and the libraries are slow to import.
ONLY_FREE_MEMORY = ("matplotlib", "PIL", "torch")
boot, host, first_environment = sys.argv[1], socket.socket(fileno=3), dict(os.environ)
libraries = (os.path.dirname(os.__file__) + os.sep, "site-packages", "dist-packages")
compiled: dict[str, CodeType] = {}  # the adapter's modules


def library_files() -> dict[str, str]:
    files = {name: getattr(module, "__dict__", {}).get("__file__") for name, module in list(sys.modules.items())}
    return {name: file for name, file in files.items() if isinstance(file, str) and any(folder in file for folder in libraries)}


def import_without_handlers(names: list[str]) -> bool:
    """Report whether no installed library has left work for its exit, such as deleting a folder, which each fork would do."""
    register, owners = atexit.register, []

    def noting_owner(*arguments: Any, **keywords: Any) -> Any:  # noqa: ANN401
        caller = sys._getframe(1)
        if "-packages" in caller.f_code.co_filename:
            owners.append(caller.f_globals.get("__name__"))
        return register(*arguments, **keywords)

    atexit.register = noting_owner
    for name in names:
        with contextlib.suppress(Exception):  # the run imported it in a way of its own, and so will the next
            importlib.import_module(name)
    atexit.register = register
    finalizers = vars(weakref.finalize)["_registry"].values()
    owners += [getattr(finalizer.func, "__module__", None) for finalizer in finalizers if finalizer.atexit]
    return all(str(owner).split(".")[0] in ONLY_FREE_MEMORY for owner in owners)


def holds_generators() -> bool:
    """Report whether a library has a generator of its own, or has drawn from NumPy's. Each fork would get the same numbers."""
    numpy = sys.modules.get("numpy.random")
    kinds, shared = (random.Random, *([numpy.BitGenerator] if numpy else [])), [vars(random)["_inst"]]
    shared.append(getattr(vars(tempfile)["_name_sequence"], "_rng", None))  # which minds its process
    if numpy:
        shared.append(numpy.mtrand._rand._bit_generator)
        if numpy.get_state()[2] < 623:  # the place in a new state
            return True
    held = [thing for thing in gc.get_objects() if issubclass(type(thing), kinds) and not isinstance(thing, random.SystemRandom)]
    return any(thing not in shared for thing in held)


def preload(used: dict[str, Any]) -> bool:
    """Import what a run did, and report whether a fork can still stand in for a new process."""
    os.environ.update({name: value for name, value in used["environment"].items() if name.endswith("_NUM_THREADS")})
    compiled.update({name: compile(text, f"<{name}>", "exec") for name, text in used["sources"].items()})
    state = random.getstate()
    if not import_without_handlers(list(used["files"])) or random.getstate() != state or holds_generators():
        return False
    files = library_files()
    same_files = all(files.get(name, file) == file for name, file in used["files"].items())
    # A variable that the run set may have been meant for an import. And a library's threads would be missing from a fork.
    return same_files and dict(os.environ) == used["environment"] and len(os.listdir("/proc/self/task")) == 1


def become_run(arguments: list[str], streams: list[int], report: int, preloaded: bool) -> None:
    os.setpgid(0, 0)
    host.send(str(os.getpid()).encode())  # only now is there a group to kill
    ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
    host.close()
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
        os.close(stream)
    if not preloaded:
        os.execve(sys.executable, [sys.executable, "-B", "-c", boot, *arguments], first_environment)
    # A new process would have seeded these by chance.
    for module in ("numpy.random", "torch"):
        if module in sys.modules:
            sys.modules[module].seed()
    known, pid = set(sys.modules), os.getpid()
    sys.argv[1:] = arguments
    booted: dict[str, Any] = {"__name__": "__main__", "compiled": compiled}
    exec(boot, booted)
    files = {name: file for name, file in library_files().items() if name not in known}
    if files and os.getpid() == pid:
        os.write(report, json.dumps({"files": files, "sources": booted["sources"], "environment": dict(os.environ)}).encode())
    leave([module for name, module in sys.modules.items() if name not in known and name not in files])


def leave(own_modules: list[ModuleType]) -> None:
    """End as Python does, but for taking the libraries apart, which takes longer than many runs."""
    getattr(threading, "_shutdown")()  # noqa: B009
    atexit._run_exitfuncs()
    for module in own_modules:
        if getattr(module, "__file__", None):  # the user's, whose files and other objects now close
            names = [name for name, value in vars(module).items() if not callable(value) and not isinstance(value, ModuleType)]
            vars(module).update(dict.fromkeys(name for name in names if not name.startswith("__")))
    gc.collect()
    for stream in [*gc.get_objects(), sys.stdout, sys.stderr]:
        if issubclass(type(stream), io.IOBase):
            with contextlib.suppress(Exception):
                stream.flush()
    ctypes.PyDLL(None).exit(0)  # which flushes the files of C and Fortran


def serve() -> None:
    preloaded = True
    while True:
        request, extras, _, _ = host.recvmsg(1 << 20, socket.CMSG_SPACE(3 * array.array("i").itemsize))
        if not request:
            return
        streams, (report, path) = list(array.array("i", extras[0][2])), tempfile.mkstemp()
        os.unlink(path)
        gc.freeze()  # or each fork's collector would touch, and so copy, all of this memory
        if (pid := os.fork()) == 0:
            return become_run(json.loads(request), streams, report, preloaded)
        for stream in streams:
            os.close(stream)
        status = os.waitpid(pid, 0)[1]
        used = os.pread(report, os.fstat(report).st_size, 0)
        os.close(report)
        host.send(str(status).encode())
        if preloaded and used.endswith(b"}}"):
            preloaded = preload(json.loads(used))


serve()
