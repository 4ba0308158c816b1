"""What a solver with libraries may do. Those that need none are in bench/testdata/script/adapter.txtar."""

import sys

import blossombench as bb
import pytest

pytest.importorskip("pandas")


def study_of(write, source, reps):
    write("mine.py", source)
    solver = 'solvers.mine = { python = "mine.py:solve", timeout = 60 }'
    write("mine.toml", f'methods = ["mine"]\nproblems = ["branin"]\nreps = {reps}\nbudget = 30\n{solver}')
    return bb.run("mine.toml", workers=1)


def test_a_pool_of_scipys_fails_at_once_with_the_remedy(write):
    pytest.importorskip("scipy")
    source = "from scipy.optimize import differential_evolution\ndef solve(task):\n    differential_evolution(task, task.bounds, workers=2)"
    with pytest.raises(bb.RunFailed) as raised:
        study_of(write, source, 1)
    assert "cannot be called from another process" in raised.value.study.runs.detail[0]


@pytest.mark.skipif(sys.platform != "linux", reason="it needs fork")
def test_a_library_is_imported_once_and_yet_is_new_in_each_run(write):
    source = """import sys
ready = "numpy.random" in sys.modules
import numpy as np
def solve(task):
    assert not hasattr(np, "mark")
    np.mark = True
    task([ready, np.random.rand()])
"""
    study = study_of(write, source, 4)
    points = [study.trace("branin", "mine", rep).iloc[0] for rep in range(4)]
    assert [point.x1 for point in points] == [0, 1, 1, 1] and len({point.x2 for point in points}) == 4


def test_a_variable_that_is_set_for_an_import_still_comes_before_it(write):
    source = """import os, sys
assert "numpy" not in sys.modules
os.environ["MY_LIBRARY_PRECISION"] = "double"
import numpy
def solve(task):
    task([0, 0])
"""
    assert list(study_of(write, source, 3).runs.steps) == [1, 1, 1]
