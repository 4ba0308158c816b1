"""An objective with every kind of axis and a constraint, in arithmetic that is the same everywhere."""


def cost(x: tuple[float, int, int, str, float]) -> tuple[float, list[float]]:
    rate, layers, width, kind, share = x
    misfit = (rate - 0.01) * (rate - 0.01) * 100 + (layers - 4) * (layers - 4) / 10 + abs(width - 64) / 500 + share * share
    return misfit + {"a": 0.3, "b": 0.0, "c": 0.1}[kind], [0.25 - share]
