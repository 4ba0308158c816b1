import re
import shutil
import subprocess

import pytest
from conftest import ROOT

# Without graphicx, no table can be shrunk to fit.
ARTICLE = r"""\documentclass[twocolumn]{article}
\usepackage{booktabs}
\begin{document}
Some text.
\input{tables.tex}
More text.
\end{document}
"""


def compile_cleanly(folder, name):
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "-halt-on-error", name], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-2000:]
    assert re.findall(r"Overfull.*|Float too large.*|multiply.defined.*", done.stdout) == []


@pytest.mark.parametrize("study", ["table1", "bbob", "mixed"])
def test_the_tables_fit_a_paper_in_two_columns(study, request, tmp_path):
    folder = request.getfixturevalue(study)
    shutil.copy(folder / "tables.tex", tmp_path)
    (tmp_path / "paper.tex").write_text(ARTICLE)
    compile_cleanly(tmp_path, "paper.tex")
    labels = re.findall(r"\\label\{tab:[a-z0-9]+-\d+\}", (folder / "tables.tex").read_text())
    if study == "bbob":  # a table with a row for each problem has only its own file
        assert (folder / "tables.tex").read_text().count(r"\begin{table") == len(labels) == 2
        shutil.copy(folder / "tables/means.tex", tmp_path / "tables.tex")
        compile_cleanly(tmp_path, "paper.tex")
    else:
        assert len(labels) == (folder / "tables.md").read_text().count("\n## ")


def test_they_fit_one_column_with_whole_names(bench, tmp_path):

    sections, label = "statistics,medians,ert", r"BLOSSOM 1e-2=BLOSSOM, $\tau = 10^{-2}$"
    bench("report", ROOT / "results/table1", "--show", sections, "--width", 3.15, "--label", label, "--out", tmp_path)
    (tmp_path / "paper.tex").write_text(ARTICLE)
    compile_cleanly(tmp_path, "paper.tex")
    text = (tmp_path / "tables.tex").read_text()
    for words in ("Paired tests against", "Median regret", "Mean ranks", "Expected running times", r"$\tau = 10^{-2}$"):
        assert words in text
    whole = set(re.findall(r"[A-Za-z]+", (tmp_path / "tables.md").read_text()))
    assert {word for pair in re.findall(r"([A-Za-z]*)\\\\\{\}([A-Za-z]*)", text) for word in pair} <= whole | {""}
    compile_cleanly(tmp_path / "tables", "tests.tex")
