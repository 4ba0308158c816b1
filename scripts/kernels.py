"""Time our kernels beside gonum's and single-threaded OpenBLAS, in one run.

Run it from the project's root, with Go on the PATH and scripts/requirements.txt
installed. It prints the figures of docs/speed.md.
"""

import re
import subprocess
import timeit
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import blas, lapack
from threadpoolctl import threadpool_info, threadpool_limits

SIZES = (50, 100, 200, 400)
RIGHT_SIDES = 512
Matrix = NDArray[np.float64]


def go_rates() -> dict[tuple[str, int, str], float]:
    """Return the best of three rates for each (operation, size, implementation)."""
    command = ["go", "test", "./internal/linalg", "-run=^$", "-bench=Fill|Cholesky|Solve", "-benchtime=100ms", "-count=3", "-cpu=1"]
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    rates: dict[tuple[str, int, str], float] = {}
    for name, n, by, rate in re.findall(r"Benchmark(\w+)/n=(\d+)/by=(\w+).* (\S+) (?:GFLOP/s|entries/ns)", output):
        key = (name, int(n), by)
        rates[key] = max(rates.get(key, 0), float(rate))
    return rates


def best_rate(flops: float, source: Matrix, call: Callable[[Matrix], object]) -> float:
    """Time a copy and a call in place, as the Go benchmarks do, in the faster memory order."""
    work = np.empty_like(source, order="F")
    source = np.asfortranarray(source)

    def once() -> None:
        np.copyto(work, source)
        call(work)

    number = max(1, int(1e9 / flops))
    return flops * number / min(timeit.repeat(once, number=number, repeat=5)) / 1e9


def openblas_rates(n: int) -> dict[str, float]:
    """Give OpenBLAS the best of its equivalent layouts."""
    rng = np.random.default_rng(1)
    points = rng.uniform(-4, 4, (n, 6))
    s = np.linalg.norm(points[:, None] - points[None], axis=2)
    k = (1 + s + s * s / 3) * np.exp(-s)
    lower = np.asfortranarray(np.linalg.cholesky(k))
    upper = np.asfortranarray(lower.T)
    sides = rng.uniform(size=(n, RIGHT_SIDES))
    cube, solve = n**3 / 3, n * n * RIGHT_SIDES
    return {
        "Cholesky": max(
            best_rate(cube, k, lambda a: lapack.dpotrf(a, lower=1, clean=0, overwrite_a=1)),
            best_rate(cube, k, lambda a: lapack.dpotrf(a, lower=0, clean=0, overwrite_a=1)),
        ),
        "Solve": max(
            best_rate(solve, sides, lambda b: blas.dtrsm(1, lower, b, lower=1, overwrite_b=1)),
            best_rate(solve, sides.T, lambda b: blas.dtrsm(1, upper, b, side=1, overwrite_b=1)),
        ),
    }


def main() -> None:
    rates = go_rates()
    with threadpool_limits(1):
        for n in SIZES:
            rates.update({(name, n, "OpenBLAS"): rate for name, rate in openblas_rates(n).items()})
    for library in threadpool_info():
        print(f"{library['internal_api']} {library['version']}, kernel {library.get('architecture')}")

    columns = [by for by in ("scalar", "gonum", "OpenBLAS", "portable", "avx2", "avx512") if any(key[2] == by for key in rates)]
    print("\n| Operation | n | " + " | ".join(columns) + " | ours / rival |\n|---" + "|--:" * (len(columns) + 2) + "|")
    for name, rival in (("Fill", "scalar"), ("Cholesky", "OpenBLAS"), ("Solve", "OpenBLAS")):
        for n in SIZES:
            cells = [f"{rates[name, n, by]:.3g}" if (name, n, by) in rates else "" for by in columns]
            print(f"| {name} | {n} | {' | '.join(cells)} | {rates[name, n, columns[-1]] / rates[name, n, rival]:.1f} |")


if __name__ == "__main__":
    main()
