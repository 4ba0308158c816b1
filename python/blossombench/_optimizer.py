"""Ask and tell, over the dialogue that bench/internal/minimize/caller.go describes."""

from __future__ import annotations

import contextlib
import json
import math
import os
import subprocess
import sys
import tempfile
import weakref
from collections.abc import Iterable
from typing import IO, Any, NoReturn, cast

import numpy as np

from . import _known, _program
from ._bounds import Bounds, Box, is_number
from ._require import Margins, Require
from ._result import Result, read_result
from .protocol import Outcomes, in_order, is_pair, labels_of, pack

FAULT = "fault "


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
        maximize: bool | Iterable[bool] = False,
        name: str = "objective",
        known: Any = None,  # noqa: ANN401
        known_column: str | None = None,
        keep_going: bool = False,
        require: Require | None = None,
        residuals: bool = False,
        asynchronous: bool = False,
        objectives: int = 1,
        reference: Iterable[float] | None = None,
        front: str | os.PathLike[str] | None = None,
        _digest: str = "",
    ) -> None:
        self._box, self._name = Box(bounds), name
        self._outcomes = Outcomes(_program.whole(constraints), _program.switch("residuals", residuals), _program.whole(objectives))
        self._keep_going = _program.switch("keep_going", keep_going)
        self._margins = Margins(require) if require is not None and require != [] else None
        self._replaced = self._idle = False  # it is idle between its caller's calls, which it never is within minimize
        self._waiting: dict[int, list[Any]] = {}  # the round's points by their steps
        self._asked: list[list[Any]] | None = None  # those that ask gave, if they have since been withdrawn
        self._asynchronous = _program.switch("asynchronous", asynchronous)
        self._given: set[int] = set()  # the steps that ask has handed out, if there are no rounds
        self._final: Result | None = None
        self._progress = ""
        directions = in_order(maximize, (), "maximize") if np.ndim(cast(Any, maximize)) else [maximize]
        options = {"bounds": self._box, "method": method, "budget": budget, "seed": seed, "batch": batch, "constraints": constraints}
        options |= {
            "tol": tol and float(tol),
            "journal": journal,
            "start": None if x0 is None else self._box.spell(x0, "x0"),
            "maximize": ",".join(str(_program.switch("maximize", each)) for each in directions),
            "objectives": objectives,
            "reference": None if reference is None else ",".join(repr(float(y)) for y in in_order(reference, (), "the reference")),
            "front": front,
            "keep_going": self._keep_going,
            "async": self._asynchronous,
            "residuals": self._outcomes.residuals,
            "caller": json.dumps({"digest": _digest, "require": self._margins is not None, "ranks": self._box.ranks()}),
        }
        with tempfile.TemporaryDirectory() if known is not None else contextlib.nullcontext("") as self._folder:
            options |= _known.options(known, known_column, self._box, self._outcomes, self._folder)
            if journal is not None:
                self._take_over(os.path.realpath(journal))
            arguments = ["minimize", *_program.flags(options), "--", "python", name]
            self._process = _program.start(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
            self._stdin, self._stdout = cast(IO[bytes], self._process.stdin), cast(IO[bytes], self._process.stdout)
            self._finalizer = weakref.finalize(self, _end, self._process, os.getpid())
            self._read_round()
        self._idle = True

    def ask(self) -> list[Any]:
        """The points of a round, or an empty list once the run has ended. They stay the same until something is told.

        If it is asynchronous, these are only the new ones, so the run has ended when none is left to tell either.
        """
        self._check_current()
        self._asked = None
        if self._asynchronous:
            self._asked = [x for step, x in self._waiting.items() if step not in self._given]
            self._given = set(self._waiting)
            return [self._box.point(x) for x in self._asked]
        return [self._box.point(x) for x in self._waiting.values()]

    def tell(self, *given: Any, values: Any = None, points: Any = None) -> None:  # noqa: ANN401
        """tell(values) gives one for each point that ask gave, in its order. tell(points, values) gives those of any points.

        A value is a number, the residuals or the objectives, or (that, [g1, ...]) under constraints.
        NaN is no value, and so is an exception, with keep_going.
        """
        self._check_current()
        missing = [name for name, value in (("points", points), ("values", values)) if value is None]
        if not len(given) <= len(missing) or (values is None and not given):
            raise TypeError("tell takes the values, or the points and then their values")
        arguments = {"points": points, "values": values, **dict(zip(missing[len(missing) - len(given) :], given))}
        if not self._waiting:
            raise RuntimeError("the run has ended, so no point is waiting for a value")
        self._tell_all(**arguments)

    def _tell_all(self, points: Any, values: Any) -> None:  # noqa: ANN401
        if points is not None and self._is_one_value(points, values):
            points, values = [points], [values]
        if not isinstance(values, Iterable):
            raise TypeError(f"tell takes a list with a value for each point of the round, not {values!r:.80}")
        if hasattr(points, "columns"):
            values = values.loc[points.index] if hasattr(values, "loc") else values
            points, values = points.to_dict("records") if self._box.names else list(points.to_numpy()), list(values)
        withdrawn = self._asked
        if points is None:
            points = [self._box.point(x) for x in withdrawn or []] if withdrawn or self._asynchronous else None
        elif withdrawn is None:
            withdrawn = list(self._waiting.values())
        lines = [self._spell(value) for value in in_order(values, (), "what tell is given")]
        texts = None if points is None else [self._box.spell(x, "a point") for x in in_order(points, (), "the points")]
        if len(lines) != len(self._waiting if texts is None else texts):
            what = f"the round has {len(self._waiting)}" if texts is None else f"there are {len(texts)}"
            raise ValueError(f"{what} points, and tell got {len(lines)} values")
        steps = list(self._waiting) if texts is None else self._steps_of(texts)
        if self._asynchronous:
            for text, line in zip(texts or [], lines):
                self._tell_one(text, line)
        elif len(steps) < len(lines):
            self._tell_own(texts or [], lines)
        else:
            for step, line in zip(steps, lines):
                self._tell(step, line)
            if not self._waiting:
                self._read_round()
        self._asked = [x for x in withdrawn or [] if self._text(x) not in (texts or [])] or None

    def _tell_one(self, text: str, line: str) -> None:
        if not self._waiting:
            raise RuntimeError("the run has ended, so it takes no more points")
        if steps := self._steps_of([text]):
            self._tell(steps[0], line)
            self._read_round()
        else:
            self._tell_own([text], [line])

    def _is_one_value(self, points: Any, values: Any) -> bool:  # noqa: ANN401
        """As opposed to a list of them, for a list of points."""
        if is_number(values) or isinstance(values, Exception):
            return True
        if self._outcomes.residuals or self._outcomes.objectives > 1:
            first = next(iter(points), None)
            return not hasattr(points, "columns") and (isinstance(first, str) or not hasattr(first, "__iter__"))
        constrained = self._outcomes.constraints > 0 and is_pair(values) and hasattr(values[1], "__iter__") and not is_pair(values[0])
        return constrained and (labels_of(points) is not None or len(points) == len(self._box.axes))

    def _text(self, x: list[Any]) -> str:
        return self._box.spell(self._box.point(x), "a point")

    def _steps_of(self, texts: list[str]) -> list[int]:
        """Those of the points that are waiting."""
        waiting, steps = {step: self._text(x) for step, x in self._waiting.items()}, []
        for text in texts:
            for step in [step for step in waiting if waiting[step] == text][:1]:
                steps.append(step)
                del waiting[step]
        return steps

    def _tell_own(self, texts: list[str], lines: list[str]) -> None:
        """In rounds, the method starts again from all that is known, so the round is withdrawn."""
        valueless = self._spell(math.nan)
        self._send("told " + json.dumps([[text, valueless if line.startswith(FAULT) else line] for text, line in zip(texts, lines)]))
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
        try:
            if isinstance(value, Exception) and self._keep_going:
                raise value
            y, g = self._outcomes.read(value, self._name)
        except Exception as fault:
            if not self._keep_going:
                raise
            return FAULT + " ".join(f"{type(fault).__name__}: {fault}"[:400].split())
        if self._outcomes.residuals:
            return " ".join([pack(y), *map(repr, g)])
        return " ".join(map(repr, [*(y if self._outcomes.objectives > 1 else [y]), *g]))

    def _tell(self, step: int, line: str) -> None:
        self._send(f"{step} {line}")
        del self._waiting[step]

    def _send(self, line: str) -> None:
        with contextlib.suppress(OSError, ValueError):  # if the program has gone, its last words say why
            self._stdin.write(line.encode(errors="replace") + b"\n")
            self._stdin.flush()

    def _read_reply(self, quiet: bool = False) -> dict[str, Any] | None:
        """The next message, or None at the end. The lines before it are the program's notes."""
        self._notes: list[str] = []
        for line in self._stdout:
            if (reply := _program.message(line)) is None:
                self._notes.append(line.decode(errors="replace").replace(os.path.join(self._folder, "known"), "known"))
            elif "require" not in reply:
                for note in [] if quiet else self._notes:
                    print(_program.reworded(note), file=sys.stderr)
                return reply
            elif self._margins is not None and not quiet:
                self._send(" ".join(map(repr, self._margins.at(self._box.point(reply["require"])))))
        return None

    def _read_round(self) -> None:
        try:
            reply = self._read_reply()
        except BaseException:  # Ctrl-C, or a failure of require
            self.close()
            raise
        if reply is not None and "refused" in reply:
            raise ValueError(f"a point: {reply['refused']}")
        if reply is not None and "round" in reply:
            trials = {trial["step"]: trial["x"] for trial in reply["round"]["trials"] or []}
            self._waiting = self._waiting | trials if reply["round"]["adds"] else trials
            self._progress = reply["round"]["progress"]
            return
        self._waiting = {}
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
