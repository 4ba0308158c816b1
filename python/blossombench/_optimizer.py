"""Ask and tell, over the dialogue that bench/internal/minimize/caller.go describes."""

from __future__ import annotations

import contextlib
import os
import subprocess
import sys
import weakref
from collections.abc import Iterable
from typing import IO, Any, NoReturn, cast

from . import _program
from ._bounds import Bounds, Box
from ._result import Result, read_result
from .protocol import Outcomes, in_order


def _end(process: subprocess.Popen[bytes], owner: int) -> None:
    if os.getpid() == owner:  # not in a forked worker, which shares the pipes
        process.kill()  # the journal has every value that was told
        with contextlib.suppress(OSError), process:
            pass


# The Optimizers that hold a journal, by its path and their process.
_holders: weakref.WeakValueDictionary[tuple[str, int], Optimizer] = weakref.WeakValueDictionary()


class Optimizer:
    """A search whose loop is the caller's. It takes the arguments of minimize.

    name identifies the objective to its journal, which refuses another's values.
    """

    def __init__(
        self,
        bounds: Bounds,
        *,
        method: str = "blossom-plus",
        budget: int = 300,
        seed: int = 1,
        tol: float | None = None,
        batch: int = 1,
        constraints: int = 0,
        journal: str | os.PathLike[str] | None = None,
        x0: Iterable[Any] | None = None,
        maximize: bool = False,
        name: str = "objective",
    ) -> None:
        self._box, self._outcomes, self._name = Box(bounds), Outcomes(_program.whole(constraints)), name
        options = {"bounds": self._box, "method": method, "budget": budget, "seed": seed, "batch": batch, "constraints": constraints}
        options |= {
            "tol": tol and float(tol),
            "journal": journal,
            "start": None if x0 is None else self._box.spell(x0),
            "maximize": bool(maximize),
        }
        arguments = ["minimize", "--caller", *_program.flags(options), "--", "python", name, *self._box.ranked()]
        self._replaced = self._idle = False  # it is idle between its caller's calls, which it never is within minimize
        if journal is not None:
            self._take_over(os.path.realpath(journal))
        self._process = _program.start(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self._stdin, self._stdout = cast(IO[bytes], self._process.stdin), cast(IO[bytes], self._process.stdout)
        self._finalizer = weakref.finalize(self, _end, self._process, os.getpid())
        self._waiting: dict[int, list[Any]] = {}  # the round's points by their steps
        self._final: Result | None = None
        self._progress = ""
        self._read_round()
        self._idle = True

    def ask(self) -> list[Any]:
        """The points of a round, or an empty list once the run has ended. They stay the same until they are told."""
        self._check_current()
        return [self._box.point(x) for x in self._waiting.values()]

    def tell(self, values: Iterable[Any]) -> None:
        """Give a value for each point of the round, in its order: a number, or (y, [g1, ...]) under constraints. NaN is no value."""
        self._check_current()
        if not self._waiting:
            raise RuntimeError("the run has ended, so no point is waiting for a value")
        if not isinstance(values, Iterable):
            raise TypeError(f"tell takes a list with a value for each point of the round, not {values!r:.80}")
        lines = [self._spell(value) for value in in_order(values, (), "what tell is given")]
        if len(lines) != len(self._waiting):
            raise ValueError(f"the round has {len(self._waiting)} points, and tell got {len(lines)} values")
        for i, step in enumerate(list(self._waiting)):
            self._tell(step, lines[i])
        self._read_round()

    @property
    def result(self) -> Result:
        """The best so far, or the answer once the run has ended."""
        if self._final is not None:
            return self._final
        self._send("result")
        return read_result((self._read_reply() or {}).get("result", {}), self._box)

    def close(self) -> None:
        """End the run where it stands, and free its journal. The result stays."""
        if self._final is None and self._finalizer.alive:
            self._waiting = {}
            self._send("stop")
            try:
                replies = [reply["result"] for reply in iter(lambda: self._read_reply(quiet=True), None) if "result" in reply]
                self._final = read_result(replies[-1], self._box) if replies else None
                if self._final is not None and not self._final.success:
                    self._final.message = "ended by the caller"
            finally:
                self._finalizer()

    def __enter__(self) -> Optimizer:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError("an Optimizer holds a process, so it cannot be pickled; give it a journal=, from which a new one goes on")

    def _take_over(self, journal: str) -> None:
        """When a notebook's cell is run again, the old Optimizer lives until the new one has been made."""
        old = _holders.pop((journal, os.getpid()), None)
        if old is not None and old._idle and old._final is None:
            old.close()
            old._replaced = True
        _holders[journal, os.getpid()] = self

    def _check_current(self) -> None:
        if self._replaced:
            raise RuntimeError("this Optimizer was replaced by a newer one with the same journal, which goes on from it")

    def _spell(self, value: object) -> str:
        y, g = self._outcomes.read(value, self._name)
        return " ".join(map(repr, [y, *g]))

    def _tell(self, step: int, line: str) -> None:
        self._send(f"{step} {line}")
        del self._waiting[step]

    def _send(self, line: str) -> None:
        with contextlib.suppress(OSError, ValueError):  # if the program has gone, its last words say why
            self._stdin.write(line.encode() + b"\n")
            self._stdin.flush()

    def _read_reply(self, quiet: bool = False) -> dict[str, Any] | None:
        """The next message, or None at the end. The lines before it are the program's notes."""
        self._notes: list[str] = []
        for line in self._stdout:
            if (reply := _program.message(line)) is not None:
                for note in [] if quiet else self._notes:
                    print(_program.reworded(note), file=sys.stderr)
                return reply
            self._notes.append(line.decode(errors="replace"))
        return None

    def _read_round(self) -> None:
        try:
            reply = self._read_reply()
        except KeyboardInterrupt:
            self.close()
            raise
        if reply is not None and "round" in reply:
            self._waiting = {trial["step"]: trial["x"] for trial in reply["round"]["trials"]}
            self._progress = reply["round"]["progress"]
            return
        ending = reply or {}
        while reply is not None:
            reply = self._read_reply()
            ending |= reply or {}
        status = self._process.wait()
        self._finalizer()
        if "result" in ending:
            self._final = read_result(ending["result"], self._box)
        if self._final is not None and "no_answer" in ending:
            self._final.message = "; ".join(filter(None, [ending["no_answer"], ending["result"].get("advice")]))
        elif status != 0:
            raise _program.error(status, "".join(self._notes[-1:]))
