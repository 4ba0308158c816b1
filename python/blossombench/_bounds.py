"""The axes of a search, as the caller gives them and as the program takes them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Union

import numpy as np

from .protocol import typed

# A pair of numbers, text such as "1e-6:1e-1:log", or a list of categories.
Axis = Union[str, Iterable[float], Sequence[str]]
Bounds = Union[Iterable[Axis], Mapping[str, Axis]]


def spelt(axis: Any) -> str:  # noqa: ANN401
    if isinstance(axis, str):
        text = axis
    elif not hasattr(axis, "__iter__"):
        raise TypeError(f"an axis is {axis!r:.80}; bounds needs a pair for each, as in [(0, 1)]")
    elif (ends := list(axis)) and all(isinstance(end, str) for end in ends):
        if len(ends) < 2 or any(set(end) & set("/:=") or end != end.strip() for end in ends):
            raise ValueError(f"the categories are {ends!r:.80}; there must be two or more, with no /, : or = and no blanks at their ends")
        text = "/".join(ends)
    elif len(ends) == 2 and all(end is not None and not isinstance(end, str) and math.isfinite(end) for end in ends):
        text = f"{float(ends[0])!r}:{float(ends[1])!r}"
    else:
        raise ValueError(f'an axis is {axis!r:.80}; it must be two finite numbers, text such as "1:9:int", or the names of categories')
    if "," in text:
        raise ValueError(f"the axis {text!r:.80} has a comma, which none may")
    return text


class Box:
    def __init__(self, bounds: Bounds) -> None:
        if hasattr(bounds, "lb") and hasattr(bounds, "ub"):  # SciPy's
            bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
        if isinstance(bounds, str):
            bounds = bounds.split(",")
        self.names = list(bounds) if isinstance(bounds, Mapping) else None
        self.axes = [spelt(axis) for axis in (bounds.values() if isinstance(bounds, Mapping) else bounds)]
        if not self.axes:
            raise ValueError("bounds is empty; it needs an axis for each setting")
        self.numeric = all(":" in axis for axis in self.axes)

    def __str__(self) -> str:
        return ",".join(f"{self.names[i]}={axis}" if self.names else axis for i, axis in enumerate(self.axes))

    def point(self, values: Sequence[Any]) -> Any:  # noqa: ANN401
        """A dict if the bounds were one, or else an array, or a list if there are categories."""
        if self.numeric and self.names is None:
            return np.array(values, dtype=float)
        values = typed(values, self.axes)
        return values if self.names is None else {name: values[i] for i, name in enumerate(self.names)}

    def spell(self, x: Iterable[Any]) -> str:
        if isinstance(x, Mapping):
            if set(x) != set(self.names or ()):
                raise ValueError(f"x0 has the keys {list(x)!r:.80}, and bounds has {self.names}")
            x = [x[name] for name in self.names or ()]
        return ",".join(value if isinstance(value, str) else repr(float(value)) for value in x)
