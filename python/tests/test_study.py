import csv
import shutil
import subprocess
import sys
from pathlib import Path

import blossombench as bb
import pytest

pytest.importorskip("pandas")

PROJECT = Path(__file__).resolve().parents[2]

NOTEBOOK = """
import dataclasses, enum, functools, random, xml.dom.minidom
import numpy as np
import blossombench as bb
from helper import SHRINK

class Mode(enum.Enum):
    WIDE = 2

@dataclasses.dataclass
class Base:
    seed: int
    seen: list = dataclasses.field(default_factory=list)

class Walker(Base):
    def __init__(self, seed):
        super().__init__(seed)
        self.rng = random.Random(seed)

    @property
    def step(self):
        return SHRINK * Mode.WIDE.value * float(open("scale.txt").read()) * depth(3)

@functools.lru_cache
def depth(n):
    return 1 if n == 0 else depth(n - 1)

runs, kinds = 0, {"a", "b", "c"}

def count():
    global runs
    runs += 1

def make(shift):
    def NA(task: bb.Task):
        count()
        assert runs == 1 and "a" in kinds and xml.dom.minidom.Node and dataclasses.asdict(Base(1)) == {"seed": 1, "seen": []}
        walker = Walker(task.seed)
        while True:
            task(np.array([shift + walker.step * walker.rng.random() for _ in task.bounds]))
    return NA

if __name__ == "__main__":
    import sys
    study = bb.run(methods=[make(0.5), "random"], problems=["branin"], reps=3, budget=8, out="out", redo="redo" in sys.argv)
    print(list(study.runs.method), list(study.runs.steps))
"""


def python(*arguments):
    return subprocess.run([sys.executable, "-B", *arguments], capture_output=True, text=True)


def test_a_function_of_a_notebook_is_a_method_that_goes_stale_and_replays(write, monkeypatch):
    for name, text in {"notebook.py": NOTEBOOK, "helper.py": "SHRINK = 0.5\nimport math", "scale.txt": "1"}.items():
        write("here/" + name, text.replace("from helper import SHRINK", "import helper").replace("return SHRINK", "return helper.SHRINK"))
    monkeypatch.chdir("here")
    first = python("notebook.py")
    assert first.stdout == f"{['NA'] * 3 + ['random'] * 3} {[8] * 6}\n", first.stderr
    write("notebook.py", "# moved down\n" + Path("notebook.py").read_text())
    assert "0 of its 6 runs to do" in python("notebook.py").stderr
    for name, old, new in (("notebook.py", "make(0.5)", "make(0.6)"), ("helper.py", "0.5", "0.25")):
        write(name, Path(name).read_text().replace(old, new))
        assert "redo=True" in python("notebook.py").stderr
        assert "3 of its 6 runs to do" in python("notebook.py", "redo").stderr
    monkeypatch.chdir("..")
    shutil.move("here", "there")
    replay = python("-m", "blossombench", "check", "there/out", "--exact")
    assert replay.returncode == 0, replay.stdout + replay.stderr


def test_the_tables_curves_and_figures_are_those_of_the_folder(write):
    write("mine.toml", 'methods = ["cmaes", "random"]\nproblems = ["branin", "camel6:noise=0.1"]\nreps = 2\nbudget = 20')
    study = bb.run("mine.toml", reps=3)
    with open(study.path / "runs.csv") as file:
        rows = list(csv.DictReader(file))
    assert (
        list(study.runs.columns) == list(rows[0]) and list(study.runs.regret) == [float(row["regret"]) for row in rows] and len(rows) == 12
    )
    assert list(study.ecdf.columns) == (study.path / "ecdf.csv").read_text().split("\n")[0].split(",")
    trace, curve = study.trace("branin", "cmaes", 2), study.curves.query("problem == 'branin' and method == 'cmaes' and rep == 2")
    assert list(curve.best_regret) == pytest.approx(list(trace.set_index("step").regret[curve.step]), rel=0.01) and curve.step.max() == 20
    figure = study.figures["ecdf"]
    figure.save("ecdf.pdf")
    assert "<svg" in figure._repr_svg_() and Path("ecdf.pdf").read_bytes().startswith(b"%PDF")
    with pytest.raises(ValueError, match='did you mean "cmaes"'):
        study.trace("branin", "cmeas")
    with pytest.raises(ValueError, match="nowhere"):
        bb.load("nowhere")


@pytest.mark.parametrize("release", ["format1", "format2", "format3", "format4"])
def test_an_earlier_format_loads_and_is_left_as_it_was(release):
    shutil.copytree(PROJECT / "bench/testdata" / release / "study", "old")
    before = {path: path.read_bytes() for path in Path("old").rglob("*") if path.is_file()}
    study = bb.load("old")
    first = study.runs.iloc[0]
    assert (
        study.curves.query("problem == @first.problem and method == @first.method and rep == 0").step.max() == first.steps
        and len(study.summary) > 0
    )
    assert before == {path: path.read_bytes() for path in Path("old").rglob("*") if path.is_file()}


def test_a_run_that_fails_raises_and_the_others_are_kept():
    with pytest.raises(bb.RunFailed, match="ZeroDivisionError") as raised:
        bb.run(methods={"broken": lambda task: 1 / 0, "random": "random"}, problems="branin", reps=2, budget=5)
    assert list(raised.value.study.runs.stop) == ["failed", "failed", "budget", "budget"]
    assert list(raised.value.study.summary.failed) == [2, 0]
    with open("log", "w") as log, pytest.raises(TypeError, match="cannot be sent there"):
        bb.run(methods={"logs": lambda task: log.write("")}, problems="branin")


def test_each_key_has_a_column(tmp_path):
    study = bb.run(
        methods=["direct:variant=local/original"], problems=["levy", "levy:dim=3"], reps=1, budget=9, out=tmp_path, progress=False
    )
    assert study.cells[["dim", "variant"]].values.tolist() == [[2, "local"], [2, "original"], [3, "local"], [3, "original"]]
    assert study.cells.regret_mean.tolist() == study.summary.regret_mean.tolist()
