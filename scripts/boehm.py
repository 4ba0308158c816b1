"""Fit the model of STAT5 dimers of Boehm et al., Journal of Proteome Research 13, 2014. It needs SciPy.

The equations, bounds and measurements are as in the PEtab benchmark collection (BSD-3), whose best negative log-likelihood is 138.222.
Its arguments are the seeds to run.
"""

from __future__ import annotations

import sys
import warnings

import blossombench as bb
import numpy as np
from numpy.typing import NDArray
from scipy.integrate import odeint

Vector = NDArray[np.float64]

MINUTES = [0, 2.5, 5, 10, 15, 20, 30, 40, 50, 60, 80, 100, 120, 160, 200, 240]
# In percent: the phosphorylated share of A, that of B, and A's share of both.
MEASURED = np.fromstring(
    """
    7.901073 66.363494 81.171324 94.730308 95.116483 91.441717 91.257099 93.672298
    88.754233 85.269703 81.132395 76.135928 65.248059 42.599659 25.157798 15.430182
    4.596533 29.634546 46.043806 81.974734 80.571609 79.035720 75.672380 71.624720
    69.062863 67.147384 60.899476 54.809258 43.981290 29.771458 20.089017 10.961845
    14.723168 33.762342 36.799851 49.717602 46.928120 47.836575 46.928727 40.597753
    43.783664 44.457388 41.327159 41.062733 39.235830 36.619461 34.893714 32.211077
    """,
    sep=" ",
).reshape(3, -1)
RATES = ["epo_decay", "export_mixed", "export_pure", "import_mixed", "import_pure", "phosphorylation"]
# The nucleus's volume over the cytoplasm's, the share of A that the assay sees, and the amounts of A and B at the start.
NUCLEUS, SEEN, START = 0.45 / 1.4, 0.107, [207.6 * 0.693, 207.6 * 0.307]


def misfit(**k: float) -> Vector:
    imports = np.array([k["import_pure"], k["import_mixed"], k["import_pure"]])  # of the dimers AA, AB and BB
    exports = np.array([k["export_pure"], k["export_mixed"], k["export_pure"]])
    monomers = np.array([[2, 1, 0], [0, 1, 2]])

    def change(state: Vector, minute: float) -> Vector:
        (a, b), dimers, nuclear = state[:2], state[2:5], state[5:]
        formed = 1.25e-7 * np.exp(-k["epo_decay"] * minute) * k["phosphorylation"] * np.array([a * a, a * b, b * b])
        entering, leaving = imports * dimers, exports * nuclear
        return np.concatenate([monomers @ (NUCLEUS * leaving - formed), formed - entering, entering / NUCLEUS - leaving])

    a, b, aa, ab, bb_ = odeint(change, START + [0] * 6, MINUTES, rtol=1e-9, atol=1e-12, mxstep=5000).T[:5]
    active_a, active_b = ab + 2 * SEEN * aa, ab + 2 * (1 - SEEN) * bb_
    all_a, all_b = active_a + SEEN * a, active_b + (1 - SEEN) * b
    return np.asarray(100 * np.array([active_a / all_a, active_b / all_b, all_a / (all_a + all_b)]) - MEASURED)


def residuals(**k: float) -> Vector:
    """Each series has its own unknown variance. Scaled so, their sum of squares is least where the likelihood is greatest."""
    series = misfit(**k)
    sds = np.sqrt(np.mean(series**2, axis=1, keepdims=True))
    return np.asarray(series / sds * np.exp(np.mean(np.log(sds))))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for seed in map(int, sys.argv[1:] or ["1"]):
        fit = bb.minimize(residuals, dict.fromkeys(RATES, "1e-5:1e5:log"), residuals=True, budget=900, seed=seed, progress=False)
        loss = MEASURED.size / 2 * (1 + np.log(2 * np.pi * fit.fun / MEASURED.size))
        print(f"seed {seed}: negative log-likelihood {loss:.3f} after {fit.nfev} steps; {fit.message.split(':')[0]}")
        unidentified = fit.unidentified or []
        for name in RATES if fit.standard_errors else []:
            print(f"  {name:16}{fit.x[name]:10.4g} ± {fit.standard_errors[name]:<8.2g}", "not determined" * (name in unidentified))
