"""Earlier evaluations, as the file that the program reads."""

# ruff: noqa: ANN401
from __future__ import annotations

import csv
import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ._bounds import Box, Interval, Listed, OffAxis, label
from .protocol import Outcomes, is_pair


def cell(axis: Interval | Listed, value: Any) -> str:
    """A value that is not on its axis is left to the program, which notes the rows that it leaves out."""
    try:
        return axis.spell(value)
    except OffAxis:
        return label(value)


def write_table(table: Any, box: Box, path: Path) -> None:
    """A tuner puts a prefix of its own before a setting's name."""
    table = table.reset_index() if any(table.index.names) else table.copy()
    for i, axis in enumerate(box.axes):
        name = box.names[i] if box.names else f"x{i + 1}"
        for column in table.columns:
            if isinstance(axis, Listed) and (column == name or str(column).endswith(tuple(mark + name for mark in "_/.: "))):
                table[column] = ["" if absent else cell(axis, value) for value, absent in zip(table[column], table[column].isna())]
    table.to_csv(path, index=False)


def write_pairs(pairs: Any, box: Box, outcomes: Outcomes, path: Path) -> str:
    """Return the heading of the values."""
    header = box.names or [f"x{i + 1}" for i in range(len(box.axes))]
    values = ["known value", *(f"known value {k + 1}" for k in range(1, outcomes.objectives))]
    for name in [*values, *(f"g{j + 1}" for j in range(outcomes.constraints))]:
        while name.lower() in map(str.lower, header):  # as the program names its constraints
            name = "_" + name
        header = [*header, name]
    with open(path, "w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(header)
        for pair in pairs:
            if not is_pair(pair):
                raise TypeError(f"known has {pair!r:.80} where a pair of a point and its value is due; for two lists, give zip(xs, ys)")
            y, g = outcomes.read(pair[1], "each known point")
            if outcomes.residuals:
                y = math.fsum(r * r for r in y)
            writer.writerow([*map(cell, box.axes, box.parts(pair[0], "a known point")), *(y if len(values) > 1 else [y]), *g])
    return ",".join(values)


def options(known: Any, column: str | None, box: Box, outcomes: Outcomes, folder: str) -> dict[str, Any]:
    """The program's flags. The folder takes the file, if one has to be made."""
    path = Path(folder, "known")
    if known is None or isinstance(known, (str, os.PathLike)):
        return {"known": known, "known_column": column}
    if hasattr(known, "columns") and hasattr(known, "iloc"):
        write_table(known, box, path)
        return {"known": path, "known_column": column}
    if column is not None:
        raise TypeError("known_column is for a file or a DataFrame, and known is neither")
    pairs = list(known.items() if isinstance(known, Mapping) else known)
    return {"known": path, "known_column": write_pairs(pairs, box, outcomes, path)} if pairs else {}
