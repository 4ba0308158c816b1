"""Print the hypervolumes of the true fronts of ZDT3 and of the stiff beam, which have no closed form. It needs SciPy."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

Vector = NDArray[np.float64]


def zdt3() -> float:
    first = np.linspace(0, 1, 20_000_001)
    second = np.minimum.accumulate(1 - np.sqrt(first) - first * np.sin(10 * np.pi * first))
    return float(np.trapezoid(1.1 - second, first) + 0.1 * (1.1 - second[-1]))


def margins(x: Vector, deflection: float) -> Vector:
    weld, length, height, breadth = x
    radius = np.hypot(length / 2, (weld + height) / 2)
    primary = 6000 / (np.sqrt(2) * weld * length)
    secondary = 6000 * (14 + length / 2) * radius / (2 * np.sqrt(2) * weld * length * (length**2 / 12 + (weld + height) ** 2 / 4))
    shear = np.sqrt(primary**2 + primary * secondary * length / radius + secondary**2)
    buckling = 4.013 * 30e6 * height * breadth**3 / 6 / 196 * (1 - height / 28 * np.sqrt(30 / 48))
    bending, bent = 504000 / (breadth * height**2), 2.1952 / (height**3 * breadth)
    return np.array([1 - shear / 13600, 1 - bending / 30000, breadth - weld, buckling / 6000 - 1, 1 - bent / deflection])


def beam() -> float:
    """The least cost is found for each of many limits on the deflection, from the last answer and from a random start."""
    rng, bounds = np.random.default_rng(1), np.array([(0.125, 2), (0.1, 10), (0.1, 10), (0.1, 2)])
    x, deflections, costs = np.array([0.2, 3.5, 9, 0.2]), np.geomspace(0.016, 2.1952 / 2000, 2001), []
    for deflection in deflections:
        limits = {"type": "ineq", "fun": margins, "args": (deflection,)}
        ends = [
            minimize(
                lambda x: 1.10471 * x[0] ** 2 * x[1] + 0.04811 * x[2] * x[3] * (14 + x[1]),
                start,
                bounds=bounds,
                constraints=limits,
                tol=1e-12,
            )
            for start in (x, rng.uniform(*bounds.T))
        ]
        best = min((end for end in ends if margins(end.x, deflection).min() > -1e-7), key=lambda end: end.fun)
        x = best.x
        costs.append(best.fun)
    return float(-np.trapezoid(17 - np.array(costs), deflections))


print(zdt3(), beam())
