import json
import math

import blossombench as bb
import numpy as np
import pytest

T = np.linspace(0, 5, 30)
BOUNDS = {"a": (0.1, 10), "k": "0.01:10:log", "c": (-2, 2)}


def data(seed=0):
    return 2 * np.exp(-0.7 * T) + 0.3 + np.random.default_rng(seed).normal(0, 0.05, len(T))


def decay(a, k, c):
    return a * np.exp(-k * T) + c - data()


def exact_covariance(a, k, c):
    jacobian = np.column_stack([np.exp(-k * T), -a * T * np.exp(-k * T), np.ones_like(T)])
    return np.linalg.inv(jacobian.T @ jacobian) * np.sum(decay(a, k, c) ** 2) / (len(T) - 3)


def fit(f=decay, bounds=BOUNDS, **options):
    return bb.minimize(f, bounds, residuals=True, progress=False, **options)


@pytest.mark.parametrize("batch", [1, 4])
def test_the_errors_are_those_of_the_exact_jacobian(batch):
    result = fit(batch=batch)
    covariance = exact_covariance(**result.x)
    errors = np.sqrt(np.diag(covariance))
    assert result.success and result.unidentified == [] and result.minima == [] and result.degrees_of_freedom == 27
    assert list(result.standard_errors.values()) == pytest.approx(errors, rel=1e-3)
    assert result.correlations == pytest.approx(covariance / np.outer(errors, errors), abs=1e-3)
    assert result.residuals == pytest.approx(decay(**result.x)) and result.fun == pytest.approx(np.sum(result.residuals**2))


def test_a_product_is_unidentified_and_the_rate_is_not():
    result = fit(lambda a, b, k, c: decay(a * b, k, c), {"a": (0.1, 10), "b": (0.1, 10), "k": (0.01, 3), "c": (-2, 2)})
    assert result.unidentified == ["a", "b"] and result.standard_errors["a"] == result.standard_errors["b"] == math.inf
    assert result.standard_errors["k"] == pytest.approx(fit().standard_errors["k"], rel=1e-3)
    assert fit(lambda x: decay(*x[1:]), [(0, 1), (0.1, 10), (0.01, 3), (-2, 2)]).unidentified == [0]


def test_a_bound_and_another_minimum_are_named():
    result = fit(
        lambda a, k, c: decay(a**2, k, c), {"a": (-2, 3), "k": (0.1, 2), "c": (0.4, 1)}, method="blossom-plus:starts=8", budget=500
    )
    assert [other.x["a"] for other in result.minima] == pytest.approx([-result.x["a"]], abs=0.01)
    assert result.x["c"] == 0.4 and any("bound" in caveat for caveat in result.caveats)


def test_rounded_residuals_get_longer_steps():
    result = fit(lambda **x: np.round(decay(**x), 3))
    assert list(result.standard_errors.values()) == pytest.approx(list(fit().standard_errors.values()), rel=0.03)


@pytest.mark.parametrize("copies", [1, 50])
def test_a_journal_resumes_exactly(copies):
    calls = []

    def long(**x):
        calls.append(x)
        return np.tile(decay(**x), copies)

    whole, path = fit(long), list(calls)
    calls.clear()
    assert fit(long, journal="run.jsonl", budget=7).standard_errors is None
    with bb.Optimizer(BOUNDS, residuals=True, journal="run.jsonl", name=long.__qualname__) as optimizer:
        while points := optimizer.ask():
            optimizer.tell(points[0], long(**points[0]))
    assert calls == path and optimizer.result.standard_errors == whole.standard_errors
    with open("run.jsonl") as journal:
        assert isinstance(json.loads(journal.readlines()[-1])["r"], list if copies == 1 else str)


def test_a_bad_vector_gets_a_clear_result():
    with pytest.raises(bb.RunFailed, match="it has 29 residuals, and step 1 had 30"):
        fit(lambda **x: decay(**x)[x["c"] != 0 :])
    with pytest.raises(TypeError, match="a list of residuals"):
        fit(lambda **x: np.sum(decay(**x) ** 2))
    with pytest.raises(ValueError, match="no meaning"):
        fit(maximize=True)
    assert "residual 3 of 30 was NaN" in fit(lambda **x: np.ma.array(decay(**x), mask=np.arange(len(T)) == 2), budget=5).message
    assert fit(lambda **x: decay(**x) if x["k"] < 1 else math.nan).fun == pytest.approx(fit().fun)


def test_constraints_known_points_and_other_methods():
    held = fit(lambda a, k, c: (decay(a, k, c), [k - 0.5]), constraints=1, budget=600)
    assert held.x["k"] == pytest.approx(0.5, abs=1e-5) and any("constraint" in caveat for caveat in held.caveats)
    start = {"a": 2, "k": 0.7, "c": 0.3}
    assert fit(known=[(start, decay(**start))], x0=start).fun == pytest.approx(fit().fun)
    other = fit(method="cmaes", budget=600)
    assert other.fun == pytest.approx(fit().fun, rel=1e-3) and other.standard_errors is None and "only blossom-plus" in other.caveats[0]


def test_a_solver_can_ask_for_the_vector():
    def gauss_newton(task):
        x = np.zeros(2)
        r = task.residuals(x)
        jacobian = np.column_stack([task.residuals(x + step) - r for step in np.eye(2)])
        task(x - np.linalg.lstsq(jacobian, r, rcond=None)[0])

    line = {"function": lambda x: (x[0] - 1) * np.arange(2000) + x[1] - 2, "bounds": [(-5, 5)] * 2, "residuals": True, "minimum": 0}
    runs = bb.run(methods=[gauss_newton, "blossom-plus"], problems={"line": line}, reps=1, budget=20, progress=False).runs
    assert list(runs["regret"] < 1e-6) == [True, True] and 4 in list(runs["steps"])
