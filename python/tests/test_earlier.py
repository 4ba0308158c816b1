"""Evaluations from before and from elsewhere: journals, known, and points that were not asked for."""

import functools
import math
import random
from pathlib import Path

import blossombench as bb
import numpy as np
import pytest


def shifted(x, shift):
    return (x[0] - shift) ** 2


class Model:
    def __init__(self, data):
        self.data = np.array(data)

    def loss(self, x):
        return np.sum((x[0] - self.data) ** 2)


@pytest.mark.parametrize(
    "make", [lambda s: functools.partial(shifted, shift=s), lambda s: lambda x: shifted(x, s), lambda s: Model([s, s]).loss]
)
def test_a_journal_refuses_other_arguments_and_is_left_as_it_was(make):
    first = bb.minimize(make(0.2), [(0, 1)], journal="j")
    files = {path: path.read_bytes() for path in Path().iterdir()}
    with pytest.raises(ValueError, match="another function, or of other arguments"):
        bb.minimize(make(0.8), [(0, 1)], journal="j")
    assert files == {path: path.read_bytes() for path in Path().iterdir()}
    assert bb.minimize(make(0.2), [(0, 1)], journal="j") == first


def test_scipys_args_are_part_of_the_function():
    optimize = pytest.importorskip("scipy.optimize")
    search = functools.partial(optimize.minimize, shifted, [0.5], method=bb.minimize, bounds=[(0, 1)], options={"journal": "j"})
    search(args=(0.2,))
    with pytest.raises(ValueError, match="other arguments"):
        search(args=(0.8,))


def test_an_edit_that_changes_no_value_costs_one_call_and_noise_is_allowed_for(capsys):
    def counted(label, sd):
        return lambda x: print(label) or shifted(x, 0.2) + random.gauss(0, sd)

    random.seed(1)
    for sd, calls in [(0, 1), (0.01, None)]:
        options = {"journal": f"j{sd}", "budget": 8, "method": "random"}
        bb.minimize(counted("old", sd), [(0, 1)], **options)
        bb.minimize(counted("old", sd), [(0, 1)], **options)
        assert bb.minimize(counted("new", sd), [(0, 1)], **options).nfev == 8
        printed = capsys.readouterr().out
        assert printed.count("old") == 8 and printed.count("new") in ([calls] if calls else range(2, 6))


@pytest.mark.parametrize("values", [["a", "b", "c", "d"], [8, 16, 32, 64]])
def test_a_journal_knows_a_list_by_its_values(values):
    costs = dict(zip(values, [0, 1, 2, 3]))

    def search(kinds, budget):
        return bb.minimize(lambda x, kind: costs[kind] + x, {"x": (0, 1), "kind": kinds}, journal="j", budget=budget, method="random")

    first = search(values, 30)
    for kinds, budget in [(values[:0:-1], 35), (values[2:3], 40)]:
        result = search(kinds, budget)
        assert result.x["kind"] == min(kinds) and result.fun == costs[min(kinds)] + result.x["x"] and result.nfev == budget
    assert search(values, 40).x == first.x


BOUNDS = {"y": (0, 1), "size": [1, 2, 4], "shape": [(8, 8), None, "a,b"]}
ROWS = [({"y": 0.25, "size": 2, "shape": (8, 8)}, -5.0), ({"shape": None, "size": 4, "y": 0.5}, -4.0)]


def best_of(known, **options):
    return bb.minimize(lambda y, size, shape: y, BOUNDS, known=known, budget=3, **options)


def test_known_is_pairs_a_table_or_a_file(write, capsys):
    pandas = pytest.importorskip("pandas")
    table = pandas.DataFrame([{**x, "loss": y} for x, y in ROWS])
    write("k.csv", "y,size,shape,value\n0.5,4,,-4\n0.1,3,,-9\n")
    for result in (best_of(ROWS), best_of(iter(ROWS)), best_of(table, known_column="loss")):
        assert (result.x, result.fun, result.nfev) == (*ROWS[0], 3)
    assert best_of(table[1:].add_prefix("params_").assign(value=-4)).x == best_of("k.csv").x == ROWS[1][0]
    assert "outside the box" in capsys.readouterr().err and best_of([]) == best_of(None)
    with pytest.raises(ValueError, match=r"known: it has no column value.*known_column"):
        best_of(table)
    with pytest.raises(TypeError, match="zip"):
        best_of([[x for x, _ in ROWS * 2], [y for _, y in ROWS * 2]])


def test_a_known_point_that_is_infeasible_or_forbidden_is_no_answer():
    known = [([0.1], (-3, [1])), ([0.2], (-2, [-1])), ([0.6], (-1, [-1]))]
    assert bb.minimize(lambda x: (x[0], [-1]), [(0, 1)], constraints=1, known=known, require=lambda x: 0.5 - x[0], budget=3).fun == -1


def test_keep_going_takes_an_exception_as_no_value(capsys):
    def f(x):
        return None if x[0] < 0.1 else math.sqrt(0.6 - x[0]) * 0 + shifted(x, 0.3)

    assert bb.minimize(f, [(0, 1)], keep_going=True, journal="j").fun < 1e-10
    assert "ValueError" in capsys.readouterr().err and "ValueError" in Path("j").read_text()
    assert not bb.minimize(lambda x: 1 / 0, [(0, 1)], keep_going=True, budget=5).success
    calls = iter(range(3))
    with pytest.raises(bb.RunFailed, match="is failing"):
        bb.minimize(lambda x: next(calls), [(0, 1)], keep_going=True)
    with bb.Optimizer([(0, 1)], keep_going=True, batch=2) as optimizer:
        optimizer.tell([OSError("lost"), 2])
        assert (optimizer.result.fun, optimizer.result.nfev) == (2, 2)


def test_an_optimizer_is_told_points_of_its_own_and_keeps_the_round_that_it_gave():
    with bb.Optimizer({"a": (0, 1), "b": [1, 2, 4]}, batch=3, journal="j", budget=50) as optimizer:
        asked = optimizer.ask()
        optimizer.tell({"b": 4, "a": 0.125}, 5)
        optimizer.tell(points=asked[2:], values=[3])
        optimizer.tell([1, 2])
        assert (optimizer.result.x, optimizer.result.nfev) == (asked[0], 4)
        for point, error in [({"a": 2, "b": 1}, "cannot be 2"), ({"a": 0, "b": 3}, "not one of"), ({"a": 0}, "keys")]:
            with pytest.raises(ValueError, match=error):
                optimizer.tell([point], [-1])
        asked = optimizer.ask()
        optimizer.tell(asked[1:], [8] * len(asked[1:]))
        assert optimizer.ask() == asked[:1]
    with bb.Optimizer({"a": (0, 1), "b": [1, 2, 4]}, batch=3, journal="j", budget=50) as optimizer:
        assert optimizer.ask() == asked[:1]


def test_a_search_whose_points_are_all_rounded_still_descends_and_ends():
    with bb.Optimizer([(0, 1)] * 2, budget=40, constraints=1) as optimizer:
        while points := optimizer.ask():
            x = points[0].round(3)
            optimizer.tell(x, (np.sum((x - 0.3) ** 2), [-1]))
    assert optimizer.result.fun < 1e-4


def test_steps_are_exact_and_whole_ones_are_integers():
    seen = []
    result = bb.minimize(lambda r, n: seen.append((r, n)) or abs(r - 0.3) + abs(n - 48), {"r": "-1:1:by=0.1", "n": "16:128:by=16"})
    assert result.x == {"r": 0.3, "n": 48} and all(r == round(r, 1) and type(n) is int and n % 16 == 0 for r, n in seen)
