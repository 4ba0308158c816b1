"""PyBADS, with restarts. Its plausible box is the middle four fifths of the whole."""

from __future__ import annotations

import numpy as np
from common import Cube
from protocol import Task
from pybads import BADS


def minimize(task: Task, noisy: bool) -> None:
    cube = Cube(task)
    edge = np.full(task.dim, cube.half_side)
    # Its own tolerances, of 1e-3 in the value and 1e-6 in the mesh, would end each start far above the last targets.
    precision = {} if noisy else {"tol_fun": 1e-9, "tol_mesh": 1e-10}
    for restart, start in enumerate(cube.starts()):
        options = {"uncertainty_handling": noisy, "max_fun_evals": task.budget, "random_seed": task.seed + restart, "display": "off"}
        result = BADS(cube, start, -edge, edge, -0.8 * edge, 0.8 * edge, options={**options, **precision}).optimize()
        if noisy:  # its last evaluations have gone into this answer
            task.recommend(cube.centre + np.ravel(result["x"]) * cube.unit)
            return
