"""Cheap constraints, which are checked before a point is evaluated."""

# ruff: noqa: ANN401
from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, Union

import numpy as np

from .protocol import as_number, in_order, labels_of

Require = Union[Callable[..., Any], Iterable[Callable[..., Any]]]


def call(f: Callable[..., Any], x: Any) -> Any:
    return f(**x) if isinstance(x, dict) else f(x)


class Margins:
    """One function, or several, each of which returns a number or a list of them."""

    def __init__(self, require: Require) -> None:
        self.functions: list[Any] = list(require) if isinstance(require, (list, tuple)) else [require]
        if not all(map(callable, self.functions)):
            raise TypeError(f"require must be a function, or a list of them, not {require!r:.80}")
        self.names: dict[int, list[Any]] = {}  # of each function's margins, as they first came
        self.count = 0

    def at(self, x: Any) -> list[float]:
        margins = []
        for i, function in enumerate(self.functions):
            given = call(function, x.copy())
            if not hasattr(given, "__iter__") or getattr(given, "ndim", 1) == 0:
                given = [given]
            for margin in in_order(given, self.names.setdefault(i, labels_of(given) or []), "what require returns"):
                if isinstance(margin, bool) or getattr(margin, "dtype", None) == np.bool_:
                    raise TypeError("require returned True or False; it must return a margin that is at most 0 where a point is allowed")
                margins.append(as_number(margin, "each margin that require returns must be"))
        self.count = self.count or len(margins)
        if len(margins) != self.count or not margins:
            raise ValueError(f"require returned {len(margins)} margins; it must return the same number each time, and at least one")
        return margins
