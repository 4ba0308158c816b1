"""A family with every kind of axis, and a constraint."""

from __future__ import annotations


def make(rep: int, seed: int, size: int) -> dict[str, object]:
    return {
        "function": lambda x: (x[0] * x[1] * {"steel": 1, "brass": 2}[x[2]], [size - x[0]]),
        "bounds": ["radius=0.1:10:log", "ribs=1:64:logint", "metal=steel/brass"],
        "constraints": 1,
        "minimum": size,
    }
