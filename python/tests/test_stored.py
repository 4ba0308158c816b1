"""Functions of a script, as the methods and the problems of a study."""

import subprocess
import sys
from pathlib import Path

import blossombench as bb
import numpy as np
import pytest

pytest.importorskip("pandas")

TYPES = """
import dataclasses, enum, typing
import blossombench as bb

T = typing.TypeVar("T")

class Mode(str, enum.Enum):
    LOW = "low"

    def width(self):
        return 0.25

class Options(typing.TypedDict):
    mode: Mode

class Pair(typing.NamedTuple):
    a: float

@dataclasses.dataclass(frozen=True)
class Holder(typing.Generic[T]):
    item: T
    scale: float = 1

def solve(task):
    options = Holder[Options](Options(mode=Mode("low"))).item
    assert options["mode"] == "low" and options["mode"] is Mode.LOW and dataclasses.fields(Holder)[1].name == "scale"
    task([Pair(options["mode"].width()).a, 0])

study = bb.run(methods=[solve], problems=["branin"], reps=1, budget=5, out="out")
print(study.trace("branin", "solve", 0).x1[0])
"""

GENERATORS = """
import random
from random import uniform
import numpy as np
from numpy.random import rand
import blossombench as bb

own, legacy, plain = np.random.default_rng(), np.random.RandomState(1), random.Random()
methods = {
    "uniform": lambda task: task([uniform(0, 1), 0]),
    "rand": lambda task: task([rand(), 0]),
    "module": lambda task: task([np.random.rand(), random.random()]),
    "own": lambda task: task([own.random(), 0]),
    "legacy": lambda task: task([legacy.rand(), 0]),
    "plain": lambda task: task([plain.random(), 0]),
}
try:
    from scipy.stats import norm
    methods["norm"] = lambda task: task([norm.rvs(), 0])
except ImportError:
    pass
print(set(bb.run(methods=methods, problems=["branin"], reps=2, budget=5, out="out").runs.groupby("method").regret.nunique()))
"""


def python(*arguments):
    return subprocess.run([sys.executable, "-B", *arguments], capture_output=True, text=True)


def test_types_mean_what_they_do_in_the_script_and_an_edit_to_one_is_noticed(write):
    write("script.py", TYPES)
    first = python("script.py")
    assert first.stdout == "0.25\n", first.stderr
    assert "0 of its 1 runs to do" in python("script.py").stderr
    write("script.py", TYPES.replace("0.25", "0.5"))
    assert "redo=True" in python("script.py").stderr


def test_each_repetition_has_its_own_numbers_which_replay(write):
    write("script.py", GENERATORS)
    first = python("script.py")
    assert first.stdout == "{2}\n", first.stderr
    assert python("-m", "blossombench", "check", "out", "--exact").returncode == 0


@pytest.mark.parametrize("state", ["random.Random().random", "numpy.random.default_rng().random", "[random.random()].pop"])
def test_a_library_that_holds_random_state_is_imported_anew(write, monkeypatch, state):
    write("site-packages/library.py", f"import random, numpy\ndraw = {state}")
    write("mine.py", "import library\ndef solve(task):\n    task([library.draw(), 0])")
    write("mine.toml", 'methods = ["mine"]\nproblems = ["branin"]\nreps = 3\nbudget = 3\nsolvers.mine.python = "mine.py:solve"')
    monkeypatch.setenv("PYTHONPATH", str(Path("site-packages").resolve()), prepend=";" if sys.platform == "win32" else ":")
    assert bb.run("mine.toml", workers=1).runs.regret.nunique() == 3


def test_functions_are_problems_and_their_start_is_every_methods_first_step():
    def bowl(x):
        return np.sum((x - 0.25) ** 2)

    def family(rep):
        def f(size, kind):
            return size + (kind is None), [rep - size]

        bounds = {"size": [1, 2, 4], "kind": [None, "a"]}
        return {"function": f, "bounds": bounds, "constraints": 1, "minimum": 1, "start": {"kind": None, "size": 4}}

    def mine(task):
        assert task.decode(task.start) == {"size": 2, "kind": "None"} and task(task.start)[0] == 5 and task.steps == 0
        task([0, 1])

    study = bb.run(methods=["random", "direct", "blossom-plus", mine], problems=[family], reps=2, budget=6, out="a")
    for method in set(study.runs.method):
        assert study.trace("family", method, 1).y[0] == 5
    assert list(study.runs.query("method == 'mine'").steps) == [2, 2]
    study = bb.run(methods="blossom-plus", problems=[(bowl, [(0, 1)] * 2), "branin"], reps=1, budget=20, out="b")
    assert study.trace("bowl", "blossom-plus", 0).y.min() < 1e-6
    with pytest.raises(TypeError, match="function, bounds"):
        bb.run(methods="random", problems=[bowl])


def test_a_solver_logs_its_figures_and_what_it_returns_counts_only_if_it_is_a_point():
    def solver(answer):
        def solve(task):
            for sigma in (2, 1):
                value = task([np.pi, 2.275 + sigma - 1])
                task.log(sigma=sigma, y=np.float32(7))
            return answer(value)

        return solve

    answers = {"pair": lambda y: (y, 0.5), "far": lambda y: (np.round(y, 2), 1000), "point": lambda y: (0.0, 0.5)}
    study = bb.run(methods={name: solver(answer) for name, answer in answers.items()}, problems="branin", reps=1, budget=9, out="out")
    assert dict(zip(study.runs.method, study.runs.regret < 1e-6)) == {"pair": True, "far": True, "point": False}
    trace = study.trace("branin", "pair", 0)
    assert list(trace.sigma) == [2, 1] and list(trace._y) == [7, 7]
