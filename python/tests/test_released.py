"""What the release of format 3 stored from Python. Never make the files in format3 again."""

import shutil
import subprocess
import sys
from pathlib import Path

import blossombench as bb
import pytest

RELEASED = Path(__file__).with_name("format3")


@pytest.fixture(autouse=True)
def copied(in_a_new_folder):
    shutil.copytree(RELEASED, ".", dirs_exist_ok=True)


@pytest.mark.skipif(sys.version_info[:2] != (3, 9), reason="a stored function runs on the Python that stored it")
def test_a_stored_function_gives_its_runs_again():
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

    assert search(journal="journal.jsonl") == search()[12:]
