"""The same numbers, in each form that a library may give them, make the same run or a clear error."""

import collections
import concurrent.futures
import enum
import multiprocessing.pool
import pickle
import random
import uuid

import blossombench as bb
import numpy as np
import pytest
from blossombench.protocol import Axis, Task

pd = pytest.importorskip("pandas")

BOUNDS = {"a": (0, 10), "b": (-3, 3), "c": (1, 2)}


def shuffled(labels, values, rng):
    pairs = list(zip(labels, values))
    rng.shuffle(pairs)
    return dict(pairs)


def named_tuple(labels, values, rng):
    fields = shuffled(labels, values, rng)
    return collections.namedtuple("Named", fields)(**fields) if isinstance(labels[0], str) else tuple(values)


FORMS = {
    "tuple": lambda _, values, __: tuple(values),
    "scalars": lambda _, values, __: [np.float64(value) for value in values],
    "array": lambda _, values, __: np.array(values),
    "masked": lambda _, values, __: np.ma.masked_array(np.nan_to_num(values, nan=-99), mask=np.isnan(values)),
    "dict": shuffled,
    "series": lambda labels, values, rng: pd.Series(shuffled(labels, values, rng)),
    "named tuple": named_tuple,
}


def search(form, seed, constraints):
    rng, asked = random.Random(seed), []
    start = form(list(BOUNDS), [rng.uniform(*ends) for ends in BOUNDS.values()], rng)
    with bb.Optimizer(BOUNDS, method="cmaes", budget=40, batch=4, seed=seed, x0=start, constraints=constraints) as optimizer:
        while points := optimizer.ask():
            asked += points
            values = [np.nan if p["b"] > 1 else (p["a"] - 2) ** 2 + p["b"] * p["c"] for p in points]
            if constraints:
                optimizer.tell([(y, form([0, 1], [3 - p["a"], -1 - p["b"]], rng)) for y, p in zip(values, points)])
            else:
                optimizer.tell(form(list(range(len(points))), values, rng))
    return asked, optimizer.result


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_run_of_plain_lists(form):
    for seed, constraints in enumerate([0, 2, 0, 2]):
        assert search(FORMS[form], seed, constraints) == search(lambda _, values, __: values, seed, constraints)


def test_constraints_with_names_keep_their_first_order():
    def f(x):
        g = {"low": 0.5 - x[0], "high": x[0] - 2}
        calls.append(x)
        return x[0], pd.Series(g if len(calls) % 2 else dict(reversed(g.items())))

    calls = []
    result = bb.minimize(f, [(0, 1)], constraints=2, progress=False)
    assert (result.active, result.fun) == ([0], pytest.approx(0.5))


@pytest.mark.parametrize("constrained", [False, True])
def test_a_masked_value_is_none(constrained):
    def f(x):
        y = np.ma.sqrt(x[0]) + 1
        return (y, [-1]) if constrained and x[0] > -0.5 else y

    result = bb.minimize(f, [(-1, 1)], budget=60, constraints=int(constrained), progress=False)
    assert result.x[0] >= 0 and 1 <= result.fun < 1.1


@pytest.mark.parametrize(
    "values",
    [{1.0, 2.0, 3.0}, "123", {1: 1.0, 2: 2.0, 3: 3.0}, pd.Series([1.0, 2.0, 3.0], index=[7, 5, 6]), pd.DataFrame(np.eye(3))],
)
def test_values_whose_order_is_unclear_are_refused_and_nothing_is_lost(values):
    with bb.Optimizer([(0, 1)], method="random", batch=3) as optimizer:
        with pytest.raises((TypeError, ValueError), match="list"):
            optimizer.tell(values)
        optimizer.tell(pd.Series([3.0, 1.0, 2.0], index=[5, 6, 7]))
        assert (optimizer.result.nfev, optimizer.result.fun) == (3, 1)


def test_a_start_with_a_misspelt_label_is_refused():
    with pytest.raises(ValueError, match="x0 has the keys"):
        bb.Optimizer(BOUNDS, x0=pd.Series({"b": 2, "A": 1, "c": 1}))


def test_a_solver_may_give_a_point_as_a_series():
    task = Task([0, 0], [9, 9], 1, 1, axes=[Axis("a", "linear", 0, 9), Axis("b", "linear", 0, 9)])
    assert task.decode(pd.Series({"b": 2, "a": 7})) == {"a": 7, "b": 2}


Mode = enum.Enum("Mode", "LOW HIGH")


@pytest.mark.parametrize(
    "values",
    [
        [False, True],
        list(np.array([True, False])),
        [128, 16, 32],
        [0.1, 1, float("inf")],
        [None, "l1"],
        [1, "1", True],
        ["a/b", "a:b", " ", "x=1,y=2"],
        [(64,), (64, 64)],
        [min, max],
        list(Mode),
        [object(), object()],
        [7],
    ],
)
def test_a_list_gives_back_its_own_objects(values):
    def f(x, choice):
        seen.append(next(i for i, value in enumerate(values) if value is choice))
        return x + (choice is not values[-1])

    seen = []
    result = bb.minimize(f, {"x": (0, 1), "choice": values}, method="random", budget=40, x0=[0.5, values[-1]], progress=False)
    assert result.x["choice"] is values[-1] and seen[0] == len(values) - 1 and set(seen) == set(range(len(values)))


@pytest.mark.parametrize("axis", [range(1, 3), {1, 2}, {1: "a", 2: "b"}.keys(), list(enum.IntEnum("Size", "SMALL LARGE"))])
def test_two_numbers_that_cannot_be_bounds_are_a_list(axis):
    assert bb.minimize(lambda x: abs(x[0] - 1.6), [axis], method="random", budget=10, progress=False).x == [2]


@pytest.mark.parametrize("name", ["maximize", "keep_going"])
def test_text_is_no_switch(name):
    with pytest.raises(TypeError, match=f"{name} is 'False'"):
        bb.Optimizer([(0, 1)], **{name: "False"})


def test_a_list_of_numbers_is_searched_in_its_order():
    sizes = [2**i for i in range(200)]
    random.Random(1).shuffle(sizes)
    result = bb.minimize(lambda x: (x[0].bit_length() - 138) ** 2, [sizes], budget=30, progress=False)
    assert result.x == [2**137]


def test_a_journal_does_not_misread_the_ranks_of_another_list():
    def f(x):
        return abs(x[0] - 32) + x[1]

    assert bb.minimize(f, [[16, 32, 128], (0, 1)], budget=5, journal="j", progress=False).x[0] == 32
    later = bb.minimize(f, [[16, 64, 128], (0, 1)], budget=12, journal="j", progress=False)
    assert later.x[0] == 16 and later.fun == f(later.x)


@pytest.mark.parametrize(
    "axis", [(0, None), (0, np.inf), [], [1, 2, np.nan], [1, 2, 2], {"low": 0, "high": 1}, (1e-6, 1, "log"), (0, 1, 0.1), ["0:1"]]
)
def test_an_axis_that_may_mean_something_else_is_refused(axis):
    with pytest.raises((TypeError, ValueError), match="axis"):
        bb.Optimizer([axis])


def test_any_whole_number_is_taken():
    assert bb.minimize(sum, [(0, 1)], method="random", budget=1e1, batch=np.float32(2), seed=np.int8(3), progress=False).nfev == 10
    with pytest.raises(ValueError, match="budget"):
        bb.minimize(sum, [(0, 1)], budget=10.5)


def test_scipy_may_give_one_pair_of_bounds_and_a_start_outside_them(capsys):
    calls = []
    options = {"maxfev": 1e1, "disp": False}
    minimize = pytest.importorskip("scipy.optimize").minimize
    result = minimize(lambda x: calls.append(x) or x.sum(), [5, -5, 0.5], method=bb.minimize, bounds=[(0, 1)], options=options)
    assert (list(calls[0]), result.nfev, capsys.readouterr().err) == ([1, 0, 0.5], 10, "")


def test_a_new_optimizer_takes_the_journal_over():
    old = bb.Optimizer([(0, 1)], journal="j")
    old.tell([1.0])
    waiting = old.ask()
    with bb.Optimizer([(0, 1)], journal="./j") as new:
        assert (new.result.nfev, new.ask()) == (1, waiting)
        with pytest.raises(TypeError, match="journal"):
            pickle.dumps(new)
    for call in (old.ask, lambda: old.tell([2.0])):
        with pytest.raises(RuntimeError, match="replaced"):
            call()


def test_a_running_search_keeps_its_journal():
    with pytest.raises(ValueError, match="another process"):
        bb.minimize(lambda _: bb.Optimizer([(0, 1)], journal="j"), [(0, 1)], journal="j", progress=False)


def test_a_pool_is_refused_with_the_remedy():
    with multiprocessing.pool.ThreadPool(1) as pool, pytest.raises(TypeError, match="ProcessPoolExecutor"):
        bb.minimize(sum, [(0, 1)], batch=2, executor=pool)


def test_dasks_executor_makes_each_call_anew():
    from blossombench._minimize import usable

    distributed = pytest.importorskip("distributed")
    with distributed.Client(processes=False, n_workers=1, dashboard_address=None) as client:
        executor = usable(client.get_executor())
        futures = [executor.submit(uuid.uuid4) for _ in range(4)]
        assert len({future.result() for future in concurrent.futures.as_completed(futures)}) == 4


def test_a_constraint_of_minus_infinity_is_not_active():
    assert bb.minimize(lambda x: (x[0], [-float("inf") if x[0] < 0.4 else -1]), [(0, 1)], constraints=1, budget=20).active == []
