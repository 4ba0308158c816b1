"""Serve an optimiser that calls its objective as a kurobako solver, with blossombench's extension.

Import this before NumPy: it limits every library to one thread.
"""

from __future__ import annotations

import json
import math
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS"):
    os.environ[variable] = "1"

# Whatever a library prints goes to stderr, so that only messages reach the host.
_host = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)


def send(kind: str, /, **fields: object) -> None:
    _host.write(json.dumps({"type": kind, **fields}) + "\n")  # in one piece, since any thread may send
    _host.flush()


def _receive(kind: str) -> dict[str, Any]:
    message: dict[str, Any] = json.loads(input())
    if message["type"] != kind:
        os._exit(0)  # the budget is spent, and an exception could be swallowed by the optimiser
    return message


@dataclass
class Task:
    """A box, a budget and a seed. Call it to evaluate a point; a point without a value gives NaN."""

    lower: list[float]
    upper: list[float]
    budget: int
    seed: int
    steps: int = 0

    @property
    def dim(self) -> int:
        return len(self.lower)

    @property
    def bounds(self) -> list[tuple[float, float]]:
        """A pair for each axis, as SciPy takes them."""
        return [(self.lower[i], self.upper[i]) for i in range(self.dim)]

    def __call__(self, x: Iterable[float]) -> float:
        params = [float(value) for value in x]
        if len(params) != self.dim or any(map(math.isnan, params)):
            raise ValueError(f"a point needs {self.dim} numbers, and got {params!r:.200}")
        if self.steps > 0:
            send("TELL_REPLY")  # held back until now, in case the optimiser stopped instead
        trial = _receive("ASK_CALL")["next_trial_id"]
        send("ASK_REPLY", trial={"id": trial, "params": params, "next_step": 1}, next_trial_id=trial + 1)
        values = _receive("TELL_CALL")["trial"]["values"]
        self.steps += 1
        return float(values[0]) if values else math.nan


def serve(minimize: Callable[[Task], object]) -> None:
    """Run minimize on the host's task. If it returns within the budget, the run has stopped by its own rule."""
    attrs = {"blossombench": "1", "clip": "1"}  # the host moves a point outside the box onto it, and counts that
    send("SOLVER_SPEC_CAST", spec={"name": "adapter", "attrs": attrs, "capabilities": ["UNIFORM_CONTINUOUS"]})
    created = _receive("CREATE_SOLVER_CAST")
    ranges = [variable["range"] for variable in created["problem"]["params_domain"]]
    lower, upper = [float(r["low"]) for r in ranges], [float(r["high"]) for r in ranges]
    task = Task(lower, upper, created["budget"], created["random_seed"] % (2**31 - 1) + 1)
    minimize(task)
    if task.steps == 0:
        raise RuntimeError("the optimiser returned without calling its task")
    send("TELL_REPLY", stop="its own rule" if task.steps < task.budget else "")
