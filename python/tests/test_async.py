import concurrent.futures
import json
import random
import threading

import blossombench as bb
import numpy as np
import pytest

BOUNDS = [(-2, 2), (-1, 3)]


def valley(x):
    return (x[0] - 1) ** 2 + 10 * (x[1] - x[0] ** 2) ** 2


def shuffled(rng, steps=None, **options):
    """Tell the points in any order, and return them with the result."""
    told = []
    with bb.Optimizer(BOUNDS, batch=6, asynchronous=True, budget=600, name="valley", **options) as optimizer:
        running = optimizer.ask()
        while running and len(told) != steps:
            assert len(running) <= 6
            told.append(running.pop(rng.randrange(len(running))))
            optimizer.tell(told[-1], valley(told[-1]))
            running += optimizer.ask()
    return [tuple(x) for x in told], optimizer.result


def test_a_run_that_is_cut_at_any_moment_pays_for_nothing_twice_and_replays():
    rng, told = random.Random(1), []
    for _ in range(8):
        told += shuffled(rng, rng.randrange(1, 12), journal="run.jsonl")[0]
    rest, result = shuffled(rng, journal="run.jsonl")
    assert result.success and result.fun < 1e-8 and len(set(told + rest)) == len(told + rest) == result.nfev
    with open("run.jsonl") as journal:
        assert [tuple(json.loads(line)["x"]) for line in list(journal)[1:]] == told + rest
    nothing, again = shuffled(rng, journal="run.jsonl")
    assert not nothing and list(again.x) == list(result.x) and again.message == result.message


def test_the_callers_own_point_is_used_and_withdraws_no_other():
    for _ in range(2):  # the second time from the journal
        with bb.Optimizer(BOUNDS, batch=3, asynchronous=True, journal="run.jsonl") as optimizer:
            points = optimizer.ask()
            if optimizer.result.nfev == 0:
                optimizer.tell([[1, 1]], [0.0])
                assert optimizer.ask() == []
                optimizer.tell(points[:2], [valley(x) for x in points[:2]])
                points = points[2:] + optimizer.ask()
                first = [list(x) for x in points]
            assert [list(x) for x in points] == first and optimizer.result.fun == 0 and optimizer.result.nfev == 3


@pytest.mark.parametrize("slow", [2, 9, 30])
def test_a_very_slow_evaluation_holds_up_no_other(slow):
    calls, lock, solved = [], threading.Lock(), threading.Event()

    def uneven(x):
        with lock:
            calls.append(x)
            mine = len(calls)
        if valley(x) < 1e-8:
            solved.set()
        assert mine != slow or solved.wait(60)
        return valley(x)

    with concurrent.futures.ThreadPoolExecutor(4) as executor:
        result = bb.minimize(uneven, BOUNDS, batch=4, executor=executor, asynchronous=True, budget=900, progress=False)
    assert result.success and result.fun < 1e-8 and result.nfev == len(calls)


def test_a_failure_loses_none_of_those_under_way():
    calls = []

    def fragile(x):
        calls.append(x)
        if x is calls[min(10, len(calls) - 1)] and len(calls) > 10:
            raise OverflowError
        return valley(x)

    with concurrent.futures.ThreadPoolExecutor(1) as executor, pytest.raises(OverflowError) as caught:
        bb.minimize(fragile, BOUNDS, batch=4, executor=executor, asynchronous=True, progress=False)
    assert caught.value.result.nfev == len(calls) - 1


@pytest.mark.parametrize("method", ["cmaes", "random", "ei", "blossom-plus"])
def test_any_method_keeps_to_the_budget_and_to_what_is_required(method):
    calls = []
    options = {"method": method, "budget": 25, "batch": 4, "x0": [0, 0], "require": lambda x: x[0] - 0.5, "progress": False}
    result = bb.minimize(lambda x: calls.append(x) or valley(x), BOUNDS, asynchronous=True, **options)
    assert result.nfev == len(calls) == 25 and max(x[0] for x in calls) <= 0.5 and result.fun == min(map(valley, calls))


def test_solvers_take_part_on_the_clock():
    def rounds(task):
        rng = np.random.default_rng(task.seed)
        while True:
            points = rng.uniform(task.lower, task.upper, (task.batch, 2))
            assert task.map(points) == [valley(x) for x in points]

    def never_waits(task):
        rng = np.random.default_rng(task.seed)
        for x, y in task.stream(lambda: rng.uniform(task.lower, task.upper)):
            assert y == valley(x)

    problem = {"function": valley, "bounds": BOUNDS, "minimum": 0, "duration": lambda x: 10 if x[0] > 1.5 else 1}
    study = bb.run(
        methods=[rounds, never_waits], problems={"valley": problem}, reps=1, budget=80, batch=4, asynchronous=True, progress=False
    )
    trace, clock = study.trace("valley", "never_waits", 0), study.runs.set_index("method").clock
    assert trace.duration.sum() / 4 <= clock["never_waits"] <= trace.duration.sum() / 4 + 10 < clock["rounds"]
