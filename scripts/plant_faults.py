"""Plant one-line faults in a copy of the source, one at a time, and see whether the regression gate finds each.

python scripts/plant_faults.py [NAME...]

It takes about a minute for each fault, on two cores.
"""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
CHECK = ["go", "run", "./bench", "check", "results/baseline"]
MAX_SECONDS = 120


class Fault(NamedTuple):
    file: str
    right: str
    wrong: str


FAULTS = {
    "cmaes-mean": Fault("methods/cmaes/distribution.go", "AddScaled(d.mean, d.sigma, step)", "AddScaled(d.mean, -d.sigma, step)"),
    "cmaes-step-size": Fault("methods/cmaes/distribution.go", "d.expectedNorm - 1))", "d.expectedNorm + 1))"),
    "direct-order": Fault("methods/direct/partition.go", "c.rectangles[i].value > r.value", "c.rectangles[i].value < r.value"),
    "direct-epsilon": Fault("methods/direct/partition.go", "<= p.best-float64(", "<= p.best-1-float64("),
    "random-faces": Fault(
        "methods/random/random.go", "cube.Uniform(rng, run.Dim)", "cube.Step(cube.Uniform(rng, run.Dim), 2, cube.Uniform(rng, run.Dim))"
    ),
    "ei-level": Fault("methods/ei/ei.go", "LogEI(s, s.Best)", "LogEI(s, s.Best-1)"),
    "ei-early-stop": Fault("methods/internal/stopping/rules.go", "defaultTolerance: 1e-10", "defaultTolerance: 0.5"),
    "pes-maximisers": Fault("methods/pes/entropy.go", "support[floats.MinIdx(draw)]", "support[floats.MaxIdx(draw)]"),
    "pes-gain": Fault("methods/pes/entropy.go", "return x, elementary.Exp(logGain)", "return x, logGain"),
    "blossom-finish": Fault("methods/blossom/local.go", "gradientTolerance = 1e-6", "gradientTolerance = 1e-1"),
    "blossom-no-stop": Fault("methods/blossom/blossom.go", "return !o.NoStop &&", "return o.NoStop &&"),
    "plus-finish": Fault("methods/blossomplus/internal/descent/constants.go", "toleranceShare = 2e-11", "toleranceShare = 2e-4"),
    "plus-widening": Fault("methods/blossomplus/constants.go", "widening = 1.35", "widening = 13.5"),
    "shared-design": Fault("methods/internal/surrogate/settings.go", "DesignSize = 10", "DesignSize = 25"),
}


def is_caught(copy: Path, name: str, fault: Fault) -> bool:
    path = copy / fault.file
    source = path.read_text()
    if source.count(fault.right) != 1:
        sys.exit(f"{name}: {fault.file} must have {fault.right!r} exactly once")
    path.write_text(source.replace(fault.right, fault.wrong))
    start = time.monotonic()
    check = subprocess.run([*CHECK, "--json"], cwd=copy, capture_output=True, text=True)
    seconds = time.monotonic() - start
    path.write_text(source)
    if not check.stdout:  # a fault that does not compile proves nothing
        sys.exit(f"{name}: {check.stderr}")
    found = {f"{c['method']} ({c['measure']})" for c in json.loads(check.stdout)["comparisons"] if c["verdict"] == "regression"}
    print(f"{name}: {seconds:.0f} s, {', '.join(sorted(found)) or 'MISSED'}", flush=True)
    return check.returncode != 0 and bool(found) and seconds < MAX_SECONDS


def main(names: list[str]) -> None:
    with tempfile.TemporaryDirectory() as work:
        copy = Path(shutil.copytree(ROOT, Path(work) / "copy", ignore=shutil.ignore_patterns(".git", ".venv", "traces")))
        caught = sum(is_caught(copy, name, FAULTS[name]) for name in names)
    print(f"Caught {caught} of {len(names)} within {MAX_SECONDS} s each")
    sys.exit(caught < len(names))


if __name__ == "__main__":
    main(sys.argv[1:] or list(FAULTS))
