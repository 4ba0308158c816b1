"""Write SciPy's values for bench/internal/analysis/stats to be tested against.

python scripts/stats_reference.py > bench/internal/analysis/stats/testdata/scipy.json
"""

import json
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats

Sample = NDArray[np.float64]


def case(a: Sample, b: Sample, method: str) -> dict[str, Any]:
    """SciPy's exact tests assume no ties, so tied samples get every permutation instead."""
    how = stats.PermutationMethod(n_resamples=np.inf) if method == "ties" else method
    interval = stats.bootstrap((a,), np.mean, method="percentile", n_resamples=100_000, rng=1).confidence_interval
    return {
        "a": a.tolist(),
        "b": b.tolist(),
        "mean": a.mean(),
        "quartiles": np.quantile(a, [0.25, 0.5, 0.75]).tolist(),
        "interval": list(interval),
        "ranks": stats.rankdata(a).tolist(),
        "signed_rank": stats.wilcoxon(a, b, method=how, correction=False).pvalue,
        "rank_sum": stats.mannwhitneyu(a, b, method=how, use_continuity=False).pvalue,
    }


def rates(k: int, n: int, j: int, m: int) -> dict[str, Any]:
    tails = [stats.fisher_exact([[k, n - k], [j, m - j]], alternative=side).pvalue for side in ("less", "greater")]
    return {"counts": [k, n, j, m], "fisher": min(1, 2 * min(tails))}


def suite(reached: NDArray[np.int64]) -> dict[str, Any]:
    """reached has the targets that each run reached, by problem, method and repetition. The first method is the reference."""
    leads = (reached[:, 1] - reached[:, 0]).sum(axis=1)  # whole numbers, so that ties are exact
    untied = leads[leads != 0]
    how = stats.PermutationMethod(n_resamples=np.inf) if len(untied) < 16 else "asymptotic"
    return {
        "reached": reached.tolist(),
        "p": stats.wilcoxon(untied, method=how, correction=False).pvalue,
        "interval": list(stats.ttest_1samp(leads / 51 / reached.shape[2], 0).confidence_interval()),
    }


def main() -> None:
    rng = np.random.default_rng(1)
    samples = [case(rng.lognormal(size=n).round(6), rng.lognormal(0.7, size=n).round(6), "exact") for n in (5, 16, 30)]
    for n, method in ((8, "ties"), (9, "ties"), (200, "asymptotic")):
        samples.append(case(rng.integers(0, 6, n).astype(float), rng.integers(1, 7, n).astype(float), method))
    counts = [(16, 16, 0, 16), (10, 16, 15, 16), (0, 8, 3, 35), (450, 500, 470, 500), (4, 8, 4, 8)]
    suites = [
        suite(rng.integers(0, 12, (problems, 2, reps)) + np.arange(2)[:, None]) for problems, reps in ((8, 1), (13, 2), (14, 5), (160, 1))
    ]
    print(json.dumps({"samples": samples, "rates": [rates(*c) for c in counts], "suites": suites}))


if __name__ == "__main__":
    main()
