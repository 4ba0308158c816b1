"""Print how busy eight workers are over 400 evaluations, whose times are exponential with a mean of one second. It needs distributed."""

from __future__ import annotations

import importlib
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import blossombench as bb

WORKERS, BUDGET, METHOD, AXES = 8, 400, "blossom-plus:stop=never", 5
PROGRAM = """
seconds=$(awk "BEGIN { srand($BENCH_STEP); rand(); print -log(1 - rand()) }"); sleep "$seconds"; echo "$seconds" >>"$0"
echo "$@" | awk '{ OFMT = "%.17g"; for (i = 1; i < NF; i++) y += 10 * ($(i + 1) - $i * $i)^2 + (1 - $i)^2; print y }'
"""


def simulate(x: Sequence[float], log: Path) -> float:
    seconds = random.expovariate(1)
    time.sleep(seconds)
    with open(log, "a") as file:
        print(seconds, file=file)
    return float(sum(10 * (x[i + 1] - x[i] ** 2) ** 2 + (1 - x[i]) ** 2 for i in range(AXES - 1)))


def report(name: str, log: Path, start: float) -> None:
    busy = sum(map(float, log.read_text().split())) / WORKERS / (time.monotonic() - start)
    print(f"{name}: {busy:.1%}")
    log.unlink()


if __name__ == "__main__":
    dask = importlib.import_module("distributed")
    with tempfile.TemporaryDirectory() as folder, dask.Client(n_workers=WORKERS, threads_per_worker=1, dashboard_address=None) as client:
        log, start = Path(folder, "seconds"), time.monotonic()
        flags = ["--async", f"--batch={WORKERS}", f"--budget={BUDGET}", f"--method={METHOD}", "--bounds=" + ",".join(["-2:3"] * AXES)]
        command = [sys.executable, "-m", "blossombench", "minimize", *flags, "--", "sh", "-c", PROGRAM, str(log)]
        subprocess.run(command, check=True, capture_output=True)
        report("a program", log, start)

        start = time.monotonic()
        options: dict[str, Any] = {"method": METHOD, "budget": BUDGET, "batch": WORKERS, "asynchronous": True, "progress": False}
        bb.minimize(lambda x: simulate(x, log), [(-2, 3)] * AXES, executor=client, **options)
        report("Dask", log, start)
