"""The axes of a search, as the caller gives them and as the program takes them."""

# ruff: noqa: ANN401
from __future__ import annotations

import enum
import math
import numbers
import re
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any, Union

import numpy as np

from .protocol import as_number, in_order, typed

# A pair of numbers, text such as "1e-6:1e-1:log", or a list of values.
Axis = Union[str, Iterable[Any]]
Bounds = Union[Iterable[Axis], Mapping[str, Axis]]


def is_number(value: Any) -> bool:
    """A tensor or a Decimal is one too, but a boolean is not."""
    if isinstance(value, (bool, str, type)) or getattr(value, "dtype", None) == np.bool_:
        return False
    return hasattr(value, "__float__") and getattr(value, "ndim", 0) == 0


def label(value: Any) -> str:
    """A name for a category that is the same in each process, as an address is not."""
    if isinstance(value, str):
        value = "".join(value)  # str would give an Enum's name
    text = value if isinstance(value, str) else getattr(value, "__name__", None) or re.sub(r" at 0x\w+", "", str(value))
    return text if text and text == text.strip() and not set(text) & set("/:=,\0") else re.sub(r"[/:=,\s\0]", "_", repr(text))


class OffAxis(ValueError):
    """A value is not in an axis's list."""


class Interval:
    """An axis whose values the program knows as they are."""

    def __init__(self, text: str) -> None:
        if "," in text:
            raise ValueError(f"the axis {text!r:.80} has a comma, which none may")
        self.text = text

    def value(self, sent: Any) -> Any:
        return typed([sent], [self.text])[0]

    def spell(self, value: Any) -> str:
        return value if isinstance(value, str) else repr(as_number(value, "each part of a point must be"))


class Listed:
    """An axis of the caller's own objects. A method knows numbers by their ranks, and all else as categories."""

    def __init__(self, values: list[Any]) -> None:
        self.ordered = len(values) == 1 or all(map(is_number, values))
        self.values = sorted(values) if self.ordered else values
        labels = [label(value) for value in self.values]
        self.keys = [text if labels.count(text) == 1 else f"{text}#{i}" for i, text in enumerate(labels)]
        self.text = f"0:{len(values) - 1}:int" if self.ordered else "/".join(self.keys)
        plain = [(type(value), value) for value in values if isinstance(value, (str, numbers.Number))]
        if len(set(plain)) < len(plain):
            raise ValueError(f"the axis {values!r:.80} has a value twice")

    def value(self, sent: Any) -> Any:
        return self.values[self.keys.index(sent) if isinstance(sent, str) else int(sent)]

    def spell(self, value: Any) -> str:
        for i, own in enumerate(self.values):
            if own is value or (is_number(own) == is_number(value) and np.array_equal(own, value)):
                return self.keys[i]
        raise OffAxis(f"{value!r:.80} is not one of {self.values!r:.80}")


def read_axis(axis: Any) -> Interval | Listed:
    if isinstance(axis, str):
        return Interval(axis)
    if not hasattr(axis, "__iter__"):
        raise TypeError(f"an axis is {axis!r:.80}; bounds needs a pair for each, as in [(0, 1)]")
    values = list(axis)
    if isinstance(axis, (set, frozenset)):  # whose order differs between processes
        values.sort(key=None if all(map(is_number, values)) else label)
    if isinstance(axis, Mapping) and any(set(pair) <= set(axis) for pair in (("low", "high"), ("min", "max"), ("lower", "upper"))):
        raise ValueError(f"an axis is {axis!r:.80}; give a range as a pair of numbers, or categories as a list")
    figures = [as_number(value, "a bound must be") for value in values if is_number(value)]
    # To SciPy, (0, None) is a range without an end.
    open_ended = len(values) == 2 and all(value is None or is_number(value) for value in values) and len(figures) < 2
    if not values or open_ended or any(map(math.isnan, figures)) or (len(values) == 2 == len(figures) and math.inf in map(abs, figures)):
        raise ValueError(f'an axis is {axis!r:.80}; it must be two finite numbers, text such as "1:9:int", or a list of other values')
    names_each_value = isinstance(axis, (range, Set, Mapping)) or isinstance(values[0], enum.Enum)
    if len(values) == 2 == len(figures) and not names_each_value:
        return Interval(f"{figures[0]!r}:{figures[1]!r}")
    if len(values) == 3 and len(figures) == 2 and isinstance(values[2], str) and values[2].lower().startswith(("log", "int", "uniform")):
        raise ValueError(f'an axis is {axis!r:.80}; give a scale as text, as in "1e-6:1:log" or "1:9:int"')
    if isinstance(axis, tuple) and len(values) == 3 == len(figures) and figures != sorted(figures):
        raise ValueError(f"an axis is {axis!r:.80}, which looks like a range with a step; give a list of all its values")
    if len(values) == 1 and isinstance(values[0], str) and ":" in values[0]:
        raise ValueError(f"an axis is {axis!r:.80}; give its text without a list around it")
    return Listed(values)


class Box:
    def __init__(self, bounds: Bounds) -> None:
        if hasattr(bounds, "lb") and hasattr(bounds, "ub"):  # SciPy's
            bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
        if isinstance(bounds, str):
            bounds = bounds.split(",")
        self.names = list(bounds) if isinstance(bounds, Mapping) else None
        self.axes = [read_axis(axis) for axis in (bounds.values() if isinstance(bounds, Mapping) else bounds)]
        if not self.axes:
            raise ValueError("bounds is empty; it needs an axis for each setting")
        self.numeric = all(isinstance(axis, Interval) and ":" in axis.text for axis in self.axes)

    def __str__(self) -> str:
        return ",".join(f"{self.names[i]}={axis.text}" if self.names else axis.text for i, axis in enumerate(self.axes))

    def ranks(self) -> dict[int, list[str]]:
        """What the whole numbers of each ordered axis stand for."""
        return {i: axis.keys for i, axis in enumerate(self.axes) if isinstance(axis, Listed) and axis.ordered}

    def point(self, values: Sequence[Any]) -> Any:
        """A dict if the bounds were one, or else an array, or a list if some axis is a list."""
        if self.numeric and self.names is None:
            return np.array(values, dtype=float)
        values = [self.axes[i].value(value) for i, value in enumerate(values)]
        return values if self.names is None else dict(zip(self.names, values))

    def parts(self, x: Iterable[Any], what: str) -> list[Any]:
        values = in_order(x, self.names or (), what)
        if len(values) != len(self.axes):
            raise ValueError(f"{what}: it has {len(values)} values for {len(self.axes)} axes")
        return values

    def spell(self, x: Iterable[Any], what: str) -> str:
        try:
            return ",".join(axis.spell(value) for axis, value in zip(self.axes, self.parts(x, what)))
        except OffAxis as cause:
            raise ValueError(f"{what}: {cause}") from None
