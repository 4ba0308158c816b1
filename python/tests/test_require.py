"""Cheap constraints, which are checked before the objective is called."""

import math

import blossombench as bb
import numpy as np
import pytest

CENTRE, RADIUS = np.array([0.8, 0.3, 0.7, 0.25, 0.6]), (1e-3 / 5.2638) ** 0.2


def ball(x):
    return np.sum((x - CENTRE) ** 2) - RADIUS**2


# Each region fills a thousandth of the box.
REGIONS = {
    "inside a ball": (ball, lambda x: np.sum(np.arange(1, 6) * (x - CENTRE - 0.03) ** 2), 0),
    "on a ball": (ball, np.sum, CENTRE.sum() - RADIUS * 5**0.5),
    "on a simplex": (lambda x: x.sum() - 0.654, lambda x: np.sum((x - 0.3) ** 2), 5 * (0.3 - 0.654 / 5) ** 2),
    "in order": (lambda x: x[:-1] - x[1:] + 0.086, lambda x: np.sum((x - 0.5) ** 2), 10 * 0.086**2),
}


def guarded(f, g, calls):
    def objective(x):
        assert np.all(g(x) <= 0)
        calls.append(x)
        return f(x)

    return objective


@pytest.mark.parametrize("region", REGIONS)
@pytest.mark.parametrize("batch", [1, 4])
def test_the_minimum_of_a_small_region_is_found_from_inside_it(region, batch):
    (g, f, least), calls = REGIONS[region], []
    result = bb.minimize(guarded(f, g, calls), [(0, 1)] * 5, require=g, budget=150, batch=batch)
    assert result.fun == pytest.approx(least, abs=1e-6) and result.nfev == len(calls) <= 150


@pytest.mark.parametrize("method", ["random", "cmaes", "direct", "py-slsqp"])
def test_any_method_spends_its_budget_on_allowed_points(method):
    if method == "py-slsqp":
        pytest.importorskip("scipy")
    g, calls = lambda x: 1.6 - x.sum(), []
    assert bb.minimize(guarded(np.prod, g, calls), [(0, 1)] * 2, require=g, budget=20, method=method).nfev == len(calls) == 20


def test_it_goes_with_constraints_names_and_whole_numbers():
    def f(width, ribs):
        assert width >= ribs and ribs >= 2
        return width + ribs, [5 - width]

    require = [lambda width, ribs: ribs - width, lambda width, ribs: {"few": 2 - ribs}]
    result = bb.minimize(f, {"width": (0, 9), "ribs": "0:9:int"}, constraints=1, require=require, budget=80)
    assert result.fun == pytest.approx(7) and result.active == [0]


def test_a_journal_resumes_exactly_and_takes_a_stricter_requirement():
    def search(limit, **options):
        return bb.minimize(np.sum, [(0, 1)] * 2, require=lambda x: limit - x[0] - 2 * x[1], **options)

    search(2.2, budget=6, journal="j")
    assert list(search(2.2, budget=25, journal="j").x) == list(search(2.2, budget=25).x)
    assert search(2.6, budget=60, journal="j").fun == pytest.approx(1.6)


def test_what_is_no_margin_is_refused_and_a_failure_ends_the_run(no_program_is_left):
    for require, error in [(lambda x: x[0] < 1, "True or False"), (3, "a function"), (lambda x: [-1] * (1 + (x[0] > 0.5)), "same number")]:
        with pytest.raises((TypeError, ValueError), match=error):
            bb.minimize(np.sum, [(0, 1)], require=require)
    with pytest.raises(ZeroDivisionError) as raised:
        bb.minimize(np.sum, [(0, 1)], require=lambda x: -1 / int(x[0] > 0.2))
    assert raised.value.result.nfev > 0 and no_program_is_left()
    result = bb.minimize(np.sum, [(0, 1)], require=lambda x: math.nan, method="random")
    assert result.nfev == 0 and not result.success and "no point was found" in result.message


def test_scipys_keep_feasible_is_never_broken():
    optimize, calls = pytest.importorskip("scipy.optimize"), []
    kept = optimize.LinearConstraint([[1, 1], [1, -1]], [1.2, -np.inf], [np.inf, -0.3], keep_feasible=[True, False])
    f = guarded(lambda x: x @ x, lambda x: 1.2 - x.sum(), calls)
    result = optimize.minimize(f, [0.1, 0.1], method=bb.minimize, bounds=[(0, 1)] * 2, constraints=kept)
    assert result.x == pytest.approx([0.45, 0.75], abs=1e-6) and any(x[0] - x[1] > -0.3 for x in calls)


def test_margins_without_a_value_lead_inside():
    def f(x):
        g = np.sum((x - 0.8) ** 2) - 0.05**2
        return x.sum() if g <= 0 else math.nan, [g]

    assert bb.minimize(f, [(0, 1)] * 4, constraints=1, budget=120).fun == pytest.approx(3.1, abs=1e-6)
