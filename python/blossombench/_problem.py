"""A problem of a study whose function is in this process."""

# ruff: noqa: ANN401
from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from typing import Any, Union

from ._bounds import Box
from ._require import call

Problem = Union[str, Callable[..., Any], Mapping[str, Any], tuple[Callable[..., Any], Any]]


class Family:
    """Gives the adapter each repetition's problem, whose function and bounds are as minimize takes them."""

    def __init__(self, problem: Any) -> None:
        if isinstance(problem, (tuple, list)) and len(problem) == 2 and callable(problem[0]):
            problem = {"function": problem[0], "bounds": problem[1]}
        self.problem, self.takes = problem, set(inspect.signature(problem).parameters) & {"rep", "seed"} if callable(problem) else set()
        if not self.takes:
            adapted(problem)  # so that it is refused now
        self.function = problem if self.takes else problem["function"]

    def __call__(self, **member: int) -> dict[str, Any]:
        return adapted(self.problem(**{name: member[name] for name in self.takes}) if self.takes else self.problem)


def is_one(problems: Any) -> bool:
    """As opposed to several."""
    if isinstance(problems, Mapping):
        return "function" in problems and "bounds" in problems
    return (
        isinstance(problems, tuple)
        and len(problems) == 2
        and callable(problems[0])
        and not callable(problems[1])
        and not isinstance(problems[1], str)
    )


def adapted(problem: Any) -> dict[str, Any]:
    if not isinstance(problem, Mapping) or not callable(problem.get("function")) or problem.get("bounds") is None:
        raise TypeError(
            f'a problem is {problem!r:.80}; give (function, bounds), or a dict with a "function" and its "bounds", '
            "or a function of rep and seed that returns such a dict"
        )
    box, made = Box(problem["bounds"]), dict(problem)
    made["bounds"] = str(box).split(",")
    for key in ("function", "true", "duration"):
        if callable(f := problem.get(key)):
            made[key] = lambda x, f=f: call(f, box.point(x))
    if problem.get("start") is not None:
        made["start"] = box.spell(problem["start"], "the start").split(",")
        for i, keys in box.ranks().items():
            made["start"][i] = keys.index(made["start"][i])
    return made
