"""Start the Go program, and turn its errors into exceptions."""

from __future__ import annotations

import json
import numbers
import os
import re
import subprocess
import sys
from collections.abc import Mapping
from typing import Any

PROGRAM = os.path.join(os.path.dirname(__file__), "bin", "bench.exe" if os.name == "nt" else "bench")
BAD_INPUT = 2


class RunFailed(RuntimeError):
    """The work began, and could not be finished. What was finished is kept."""


def environment() -> dict[str, str]:
    """The program runs Python functions and baselines with this interpreter."""
    return {"BENCH_PYTHON": sys.executable, **os.environ}


def start(arguments: list[str], **streams: Any) -> subprocess.Popen[bytes]:  # noqa: ANN401
    """Ctrl-C does not reach it, so that the caller decides how it ends."""
    flags = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)
    return subprocess.Popen([PROGRAM, *arguments], env=environment(), start_new_session=True, creationflags=flags, **streams)


def whole(value: Any) -> Any:  # noqa: ANN401
    """1e3 as 1000, and anything but such a number as it is."""
    is_whole = isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral) and float(value).is_integer()
    return int(value) if is_whole else value


def switch(name: str, value: object) -> bool:
    """Text is refused, since even "False" is true."""
    if isinstance(value, (str, bytes)):
        raise TypeError(f"{name} is {value!r}; it must be True or False")
    return bool(value)


def flags(options: Mapping[str, object]) -> list[str]:
    """Those that are not None."""
    spelt = {
        name: os.fspath(value) if isinstance(value, os.PathLike) else whole(value) for name, value in options.items() if value is not None
    }
    return [f"--{name.replace('_', '-')}={value}" for name, value in spelt.items()]


def message(line: bytes) -> dict[str, Any] | None:
    """What a line says to this package, by its kind. Any other line is a note for the user."""
    return json.loads(line[1:].decode()) if line.startswith(b"\x1e") else None


def reworded(line: str) -> str:
    """A message of the program's, with the names that its flags have here."""
    line = re.sub(r"(?<!\S)--(redo|mix-code)\b", lambda flag: flag[1].replace("-", "_") + "=True", line.strip().removeprefix("bench: "))
    return (
        re.sub(
            r"(?<!\S)--(batch|budget|constraints|objectives|reference|front|residuals|maximize|reps|seed|tol|workers|out)\b", r"\1", line
        )
        .replace("--start", "x0")
        .replace("--async", "asynchronous")
        .replace("--known-column", "known_column")
    )


def error(status: int, line: str) -> Exception:
    return (ValueError if status == BAD_INPUT else RunFailed)(reworded(line) or f"the program ended with status {status}")


def output(arguments: list[str], quiet: bool = False) -> bytes:
    """What a command prints that only reads."""
    ended = subprocess.run([PROGRAM, *arguments], env=environment(), stdin=subprocess.DEVNULL, capture_output=True)
    notes = ended.stderr.decode(errors="replace").splitlines()
    if ended.returncode:
        raise error(ended.returncode, "".join(notes[-1:]))
    for note in [] if quiet else notes:
        print(reworded(note), file=sys.stderr)
    return ended.stdout
