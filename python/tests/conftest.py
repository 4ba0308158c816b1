import os
import time
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def write():
    def write(name, text):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)

    return write


@pytest.fixture
def no_program_is_left():
    """Whether this process has no child that is the Go program, not even one that has ended and not been waited for."""

    def children():
        stats = []
        for path in Path("/proc").glob("[0-9]*/stat"):
            try:
                stats.append(path.read_text())
            except OSError:
                continue
        return [stat for stat in stats if "(bench)" in stat and int(stat.rsplit(")", 1)[1].split()[1]) == os.getpid()]

    if not Path("/proc/self/stat").exists():
        pytest.skip("it needs /proc")
    return lambda: not children()


@pytest.fixture
def eventually():
    def eventually(holds):
        deadline = time.monotonic() + 60  # only so that a fault cannot hang the tests
        while not holds():
            assert time.monotonic() < deadline
            time.sleep(0.01)

    return eventually
