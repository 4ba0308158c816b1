"""What each release stored from Python. Never make the files in format3 or format4 again."""

import shutil
import subprocess
import sys
from pathlib import Path

import blossombench as bb
import pytest


def copy(release):
    shutil.copytree(Path(__file__).with_name(release), ".", dirs_exist_ok=True)


@pytest.mark.parametrize("release", ["format3", "format4"])
@pytest.mark.skipif(sys.version_info[:2] != (3, 9), reason="a stored function runs on the Python that stored it")
def test_a_stored_function_gives_its_runs_again(release):
    copy(release)
    checked = subprocess.run([sys.executable, "-m", "blossombench", "check", "stored", "--exact"], capture_output=True, text=True)
    assert checked.returncode == 0, checked.stderr
    assert "identical" in checked.stdout.lower()


def test_a_journal_goes_on_along_its_path():
    def search(**options):
        calls, bounds = [], {"width": (0, 5), "kind": ["thin", "thick"]}
        with bb.Optimizer(bounds, method="cmaes", constraints=1, batch=3, budget=30, name="design", **options) as optimizer:
            while points := optimizer.ask():
                calls += points
                optimizer.tell([((p["width"] - 1) ** 2 + (p["kind"] == "thin"), [2 - p["width"]]) for p in points])
        return calls

    copy("format3")
    assert search(journal="journal.jsonl") == search()[12:]


def test_a_journal_without_rounds_keeps_its_packed_residuals_and_the_callers_own_point():
    copy("format4")
    options = {"residuals": True, "method": "random", "asynchronous": True, "batch": 2, "budget": 9, "name": "design"}
    with bb.Optimizer({"size": [1, 2, 4, 8], "rate": (0, 1)}, journal="journal.jsonl", **options) as optimizer:
        result = optimizer.result
    assert result.nfev == 3 and result.x == {"size": 2, "rate": 0.001}
    assert list(result.residuals) == [2 * 0.001 * k - 1 for k in range(1001)]
