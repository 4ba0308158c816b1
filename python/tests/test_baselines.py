import math
import os
import subprocess
import sys

import blossombench as bb
import pytest

# Each has a budget, and a regret that random search is far from reaching in it.
BASELINES = {
    "py-slsqp": ("scipy", 100, 1e-8),
    "py-cobyqa": ("scipy", 60, 1e-8),
    "py-cobyla": ("scipy", 120, 1e-6),
    "py-lq-cmaes": ("cma", 100, 1e-8),
    "py-bads": ("pybads", 150, 1e-8),
    "py-tpe": ("optuna", 200, 3e-3),
    "py-optuna-gp": ("torch", 30, 1e-3),
    "py-ngopt": ("nevergrad", 200, 1e-3),
}


@pytest.fixture(params=BASELINES)
def baseline(request):
    library, budget, regret = BASELINES[request.param]
    pytest.importorskip(library)
    if library == "scipy":
        pytest.importorskip(library, "1.16")  # which has PRIMA's COBYLA
    return request.param, budget, regret


def test_it_finds_a_minimum_beside_a_hole_on_axes_of_other_sizes(baseline):
    def f(x):
        a, b = x[0] / 1000 - 0.3, math.log10(x[1]) + 3
        return math.nan if a > 0.6 else 10 * a * a + b * b + a * b

    method, budget, regret = baseline
    assert bb.minimize(f, [(0, 1000), "1e-6:1e-1:log"], method=method, budget=budget).fun < regret


def test_it_takes_constraints_every_kind_of_axis_and_a_batch_and_repeats(baseline):
    def f(x, n, kind):
        return (x - 1) ** 2 + (n - 3) ** 2 + (kind == "a"), [x - 0.5]

    bounds = {"x": (-2, 2), "n": "1:9:int", "kind": "a/b/c"}
    first, second = (bb.minimize(f, bounds, method=baseline[0], budget=16, batch=4, constraints=1) for _ in range(2))
    assert first == second and first.feasible and first.fun < 5


def test_a_record_has_the_version_of_the_library():
    scipy, study = pytest.importorskip("scipy"), bb.run(methods=["py-slsqp"], problems=["spring"], reps=3, budget=20, workers=1, out="out")
    for rep in range(3):
        assert f'"py-slsqp/scipy":"{scipy.__version__}"' in (study.path / f"traces/spring/py-slsqp/{rep}.csv").read_text()


def test_a_missing_library_is_refused_with_the_remedy():
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", "bare"], check=True)
    python = os.path.abspath("bare/Scripts/python" if os.name == "nt" else "bare/bin/python")
    command = [sys.executable, "-m", "blossombench", "run", "--methods", "py-lq-cmaes", "--problems", "branin"]
    ended = subprocess.run(command, env={**os.environ, "BENCH_PYTHON": python}, capture_output=True, text=True)
    assert ended.returncode == 2 and f'{python} -m pip install "cma>=3.3"' in ended.stderr


def test_it_begins_at_the_start_and_does_not_pay_for_that_twice(baseline):
    points = []
    bb.minimize(lambda x: points.append(x) or x @ x, [(-1, 3), "0.1:10:log"], method=baseline[0], x0=[1.5, 2], budget=12)
    assert [list(x) for x in points].count([1.5, 2]) == 1 and len(points) == 12
    assert baseline[0] not in ("py-slsqp", "py-cobyla", "py-cobyqa") or abs(points[1][1] - 2) < 1e-6


@pytest.mark.parametrize("axis", ["1:1000:logint", "0:1000:by=5"])
def test_slsqp_descends_on_a_discrete_axis(axis):
    pytest.importorskip("scipy")
    assert bb.minimize(lambda x: math.log((x[0] + 1) / 201) ** 2, [axis], method="py-slsqp", budget=14).fun < 1e-3


def test_ngopt_runs_at_a_budget_for_which_it_picks_a_model():
    pytest.importorskip("nevergrad")
    assert bb.minimize(lambda x: (x - 0.3) @ (x - 0.3), [(-1, 1)], method="py-ngopt", budget=100).fun < 1e-3
