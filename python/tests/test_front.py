import concurrent.futures
import csv

import blossombench as bb
import numpy as np
import pytest

BOUNDS = [(-2, 3), (-2, 2)]


def pair(x):
    """Its front is the segment from (0, 0) to (1, 0), on which the square roots of the two add up to 1."""
    return x[0] ** 2 + x[1] ** 2, (x[0] - 1) ** 2 + x[1] ** 2


def search(f=pair, bounds=BOUNDS, **options):
    return bb.minimize(f, bounds, **{"objectives": 2, "progress": False, "budget": 500, **options})


def values(result):
    return np.array([point.fun for point in result.front])


def test_the_front_is_found_and_written_and_the_run_stops():
    result = search(reference=[1, 1], front="front.csv")
    assert result.success and "hypervolume grew by" in result.message and result.x is None
    assert 0.99 * 5 / 6 < result.hypervolume < 5 / 6 and all(tuple(point.fun) == pair(point.x) for point in result.front)
    with open("front.csv") as file:
        assert [[float(row["y1"]), float(row["y2"])] for row in csv.DictReader(file)] == values(result).tolist()
    assert search(known="front.csv", reference=[1, 1], budget=1).hypervolume >= result.hypervolume


@pytest.mark.parametrize("reference", [None, np.array([1.0, 1.0])])
def test_signs_and_powers_of_two_change_no_step(reference):
    factors, paths = np.array([2.0**-30, -(2.0**20)]), ([], [])
    plain = search(lambda x: paths[0].append(list(x)) or pair(x), budget=80, reference=reference)
    scaled = search(
        lambda x: paths[1].append(list(x)) or factors * pair(x),
        budget=80,
        maximize=[False, True],
        reference=None if reference is None else reference * factors,
    )
    assert paths[0] == paths[1] and np.array_equal(values(scaled), values(plain) * factors)


def test_a_journal_resumes_exactly():
    search(journal="run.jsonl", budget=30, batch=4)
    assert np.array_equal(values(search(journal="run.jsonl", budget=70, batch=4)), values(search(budget=70, batch=4)))
    with pytest.raises(ValueError, match="it has 2 objectives, not 3"):
        search(journal="run.jsonl", objectives=3)


def test_constraints_failures_and_every_kind_of_axis_without_rounds():
    def design(size, ribs, metal):
        if size < 0.02:
            return float("nan")
        return (size * {"cheap": 1, "dear": 3, "good": 2}[metal] + ribs / 10, 1 / (size * (1 + ribs) * (1 + 3 * (metal == "good")))), [
            2 - size
        ]

    bounds = {"size": "0.01:10:log", "ribs": "0:5:int", "metal": ["cheap", "dear", "good"]}
    with concurrent.futures.ThreadPoolExecutor(1) as executor:
        result = search(design, bounds, constraints=1, batch=4, asynchronous=True, executor=executor, budget=250)
    assert all(point.x["size"] >= 2 and point.constraints[0] <= 0 for point in result.front)
    assert values(result).min(axis=0) == pytest.approx([2, 1 / 240], rel=0.05)


def test_what_does_not_suit_is_refused():
    for options, message in [
        ({"method": "cmaes"}, "takes one objective"),
        ({"tol": 0.1}, "takes no target, tolerance"),
        ({"objectives": 5}, "from 1 to 4"),
        ({"maximize": [True, False, True]}, "3 directions"),
        ({"reference": [1]}, "each of the 2"),
        ({"front": "nowhere/front.csv"}, "folder that exists"),
    ]:
        with pytest.raises(ValueError, match=message):
            search(**options)
    with pytest.raises(TypeError, match="a list of 3 objectives"):
        search(objectives=3)
    none = search(lambda x: (pair(x), [1 + x[0] ** 2]), constraints=1, budget=20)
    assert none.front == [] and not none.success and "no feasible point" in none.message


def test_a_study_scores_by_the_joint_front_and_refuses_a_method_for_one():
    def sweep(task):
        assert task.objectives == 2 and task.reference == [1, 1]
        assert [task([x, 0]) for x in (0.25, 0.5)] == [(0.0625, 0.5625), (0.25, 0.25)]

    def other(task):
        task([0.75, 0])

    problem = {"function": pair, "bounds": BOUNDS, "objectives": 2, "reference": [1, 1]}
    runs = bb.run(methods=[sweep, other], problems={"pair": problem}, reps=1, progress=False).runs.set_index("method")
    assert runs.value["other"] == -0.4375 * 0.9375 and runs.regret["sweep"] == 0.4375 * 0.1875
    with pytest.raises(ValueError, match="cmaes takes one objective"):
        bb.run(methods=["cmaes"], problems={"pair": problem}, out="refused", progress=False)


def test_hypervolumes_agree_with_moocore():
    moocore = pytest.importorskip("moocore")
    rng = np.random.default_rng(1)
    for trial in range(30):
        count = 2 + trial % 3
        points = rng.integers(0, 7, (40, count)) if trial % 2 else rng.dirichlet(np.ones(count), 40).round(2) * 6
        known = [([i], list(y)) for i, y in enumerate(points)]
        with bb.Optimizer([(0, 40)], method="random", objectives=count, reference=[5] * count, known=known) as optimizer:
            assert optimizer.result.hypervolume == pytest.approx(moocore.hypervolume(points, ref=[5] * count), rel=1e-12)
            assert len(optimizer.result.front) == moocore.is_nondominated(points).sum()
