"""A study's folder, as DataFrames and figures."""

from __future__ import annotations

import functools
import io
import os
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import TYPE_CHECKING

from . import _program

if TYPE_CHECKING:
    import pandas

TEXT_COLUMNS = ("problem", "method", "stop", "detail", "phase", "problem_label", "method_label", "problem_name", "method_name")
COUNT_COLUMNS = ("rep", "step", "steps", "round", "rounds", "dim", "budget_per_dim", "runs", "failed", "successes")


def frame(text: bytes) -> pandas.DataFrame:
    try:
        import pandas
    except ImportError:
        raise ImportError("tables need pandas; pip install pandas") from None
    # Its own guesses would take a method named NA for none, and may be wrong in a float's last digit.
    table = pandas.read_csv(io.BytesIO(text), dtype=str, keep_default_na=False)
    for name in table.columns.difference(TEXT_COLUMNS):
        try:
            numbers = [float(cell or "nan") for cell in table[name]]
        except ValueError:  # a key whose values are words
            continue
        whole = name in COUNT_COLUMNS and all(number.is_integer() for number in numbers)
        table[name] = pandas.Series(numbers, dtype="int64" if whole else "float64")
    return table


class Figure:
    """One of the report's figures, which a notebook shows."""

    def __init__(self, svg: Path) -> None:
        self.name = svg.stem
        self._files = {suffix: file.read_bytes() for suffix in (".svg", ".png", ".pdf") if (file := svg.with_suffix(suffix)).exists()}

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it as SVG, PNG or PDF, by the name's ending."""
        if (suffix := Path(path).suffix.lower()) not in self._files:
            raise ValueError(f"{path} must end in {' or '.join(self._files)}")
        Path(path).write_bytes(self._files[suffix])

    def _repr_svg_(self) -> str:
        return self._files[".svg"].decode()

    def _repr_png_(self) -> bytes | None:
        return self._files.get(".png")

    def __repr__(self) -> str:
        return f"<Figure {self.name}>"


class Study:
    """A study's folder, of any format. The tables have the columns of its files, and need pandas. Reading never changes the folder."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path).resolve()
        if self.path.is_file():  # its manifest
            self.path = self.path.parent
        self._rows = self._print("runs")

    def _print(self, *what: str) -> bytes:
        return _program.output(["print", "--", str(self.path), *what])

    @functools.cached_property
    def _report(self) -> Path:
        """A folder with a report of the runs as they are now. That in the study's own may be older, or of an earlier release."""
        folder = tempfile.mkdtemp(prefix="blossombench-")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        _program.output(["report", "--out", folder, "--", str(self.path)], quiet=True)
        return Path(folder)

    def _table(self, name: str) -> pandas.DataFrame:
        if not (self._report / name).exists():
            raise ValueError(f"the report of {self.path} has no {name}, which needs the curves of its runs")
        return frame((self._report / name).read_bytes())

    @functools.cached_property
    def runs(self) -> pandas.DataFrame:
        """A row for each run."""
        return frame(self._rows)

    @functools.cached_property
    def curves(self) -> pandas.DataFrame:
        """The best regret of each run, at each step where it fell and at the last."""
        return frame(self._print("curves"))

    @functools.cached_property
    def summary(self) -> pandas.DataFrame:
        """The statistics of each method on each problem."""
        return self._table("summary.csv")

    @functools.cached_property
    def cells(self) -> pandas.DataFrame:
        """The results of each method on each problem, with a column for each key."""
        return self._table("cells.csv")

    @functools.cached_property
    def ecdf(self) -> pandas.DataFrame:
        """The fraction of targets that each method has reached, by dimension and budget."""
        return self._table("ecdf.csv")

    @functools.cached_property
    def ert(self) -> pandas.DataFrame:
        """The expected running time to each target."""
        return self._table("ert.csv")

    @functools.cached_property
    def figures(self) -> dict[str, Figure]:
        """The report's figures, by name."""
        return {svg.stem: Figure(svg) for svg in sorted(self._report.glob("figures/*.svg"))}

    def trace(self, problem: str, method: str, rep: int = 0) -> pandas.DataFrame:
        """Every step of one run. Repetitions count from 0."""
        lines = self._print("trace", problem, method, str(rep)).splitlines(keepends=True)
        return frame(b"".join(lines[1:-1]))  # between its header and its checksum

    def __repr__(self) -> str:
        return f"<Study in {self.path}>"


def load(path: str | os.PathLike[str]) -> Study:
    """Open a study's folder."""
    return Study(path)
