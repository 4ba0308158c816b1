"""PyBADS, with restarts. Its plausible box is the middle four fifths of the whole."""

from __future__ import annotations

import numpy as np
from common import Cube
from protocol import Task
from pybads import BADS


def noise_size(cube: Cube) -> float:
    """Its manual asks for an estimate, and it assumes 1 without one. The points differ, in case the noise is a function of the point."""
    start = next(cube.starts())
    values = [float(y) for y in cube.outcomes(start * (1 - k * 1e-7) + k * 1e-8 for k in range(5)) if np.isfinite(y)]
    return float(np.std(values, ddof=1)) if len(values) > 1 else 0


def minimize(task: Task, noisy: bool) -> None:
    cube = Cube(task)
    edge = np.full(task.dim, cube.half_side)
    # Its own tolerances, of 1e-3 in the value and 1e-6 in the mesh, would end each start far above the last targets.
    # It would make hedge_beta 1e-3 over tol_fun, and then only ever use one of its two searches.
    precision = {} if noisy else {"tol_fun": 1e-9, "tol_mesh": 1e-10, "hedge_beta": 1}
    if noisy and (sd := noise_size(cube)) > 0:
        precision = {"noise_size": sd}
    left = task.budget - task.steps
    for restart, start in enumerate(cube.starts()):
        options = {"uncertainty_handling": noisy, "max_fun_evals": left, "random_seed": task.seed + restart, "display": "off"}
        result = BADS(cube, start, -edge, edge, -0.8 * edge, 0.8 * edge, options={**options, **precision}).optimize()
        if noisy:  # its last evaluations have gone into this answer
            task.recommend(cube.centre + np.ravel(result["x"]) * cube.unit)
            return
