import re
import shutil
from xml.etree import ElementTree

import pytest
from conftest import HOSTILE
from playwright.sync_api import expect
from reader import assert_readable, download, rows, section, select, type_command, unfold


def test_a_suite_says_where_its_leader_loses_and_to_whom(visit, bbob):
    page = visit(bbob)
    unfold(page)
    wins = rows((bbob / "tables/wins.csv").read_bytes())
    losses = [row for row in wins if row["The leader"].startswith("loses")]
    assert len(wins) == 72
    assert losses
    for row in losses:
        function, dim = re.fullmatch(r"(.*) \((\d+-D)\)", row["Problem"]).groups()
        line = page.locator(".answer li", has_text=f"In {dim},").inner_text()
        assert re.search(f"loses to {row['Best rival']} on [^.]*{function}", line)
        assert float(row["Leader's targets"]) <= float(row["Rival's targets"])
    expect(section(page, "Summary")).to_contain_text("The measures disagree because")

    table = section(page, "Where the leader wins and loses").locator("table").first
    for _ in range(3):
        table.get_by_role("button", name="Problem").click()
    assert [name.split()[0] for name in table.locator("td.problem").all_inner_texts()] == [f"f{f}" for f in range(1, 25)]
    assert (bbob / "report.html").stat().st_size < 3e6


def test_table1_says_at_the_top_whether_the_paper_is_reproduced(visit, table1):
    page = visit(table1)
    expect(page.locator(".answer p").first).to_contain_text("McLeod, Osborne and Roberts")
    expect(page.locator(".answer li").first).to_be_in_viewport()
    expect(page.locator(".answer li").first).to_contain_text(re.compile("What holds: .*What is not reproduced: “A target of 1e-4"))
    expect(page.locator(".answer li", has_text="loses on Hartmann 4D to EI")).to_have_count(1)
    expect(page.locator("#terms")).to_contain_text("Regret How far the value")
    expect(section(page, "The paper's claims").locator("tbody tr")).to_have_count(6)


def test_constraints_rounds_and_noise_are_shown(visit, mixed):
    page = visit(mixed)
    for words in ("constraints on spring", "noise on camel6:noise=0.1", "up to 2 of them at once"):
        expect(section(page, "Summary")).to_contain_text(words)
    for title in ("Runs that found a feasible point", "Rounds", "Regret against rounds", "Median regret"):
        expect(section(page, title)).to_be_visible()


def test_curves_give_their_values_to_a_mouse_a_finger_and_the_keyboard(visit, bbob):
    page = visit(bbob)
    panel = section(page, "Targets reached against budget").locator(".panel").first
    readout = panel.locator(".readout")
    fractions = {
        row["budget_per_dim"]: float(row["fraction"])
        for row in rows((bbob / "ecdf.csv").read_bytes())
        if row["method"] == "direct" and row["dim"] == "2"
    }

    def place(tick):
        panel.scroll_into_view_if_needed()
        label, whole = panel.locator("text").get_by_text(tick, exact=True).bounding_box(), panel.bounding_box()
        return label["x"] + label["width"] / 2, whole["y"] + whole["height"] / 2

    page.mouse.move(*place("10"))
    expect(readout).to_contain_text(re.compile(f"= 10\n.*DIRECT: {fractions['10']:.3g} \\[", re.DOTALL))
    page.mouse.move(0, 0)
    expect(readout).to_be_empty()
    page.touchscreen.tap(*place("100"))
    expect(readout).to_contain_text(f"DIRECT: {fractions['100']:.3g} [")
    expect(readout).to_be_in_viewport(ratio=1)
    page.keyboard.press("Home")
    page.keyboard.press("ArrowRight")
    expect(readout).to_contain_text("= 1.5")
    page.keyboard.press("Tab")
    expect(readout).to_be_empty()
    expect(page.locator(".panel:focus .readout")).to_contain_text("= 100")


def test_each_table_and_figure_can_be_taken_away(visit, mixed):
    page = visit(mixed)
    for one in page.locator("section[id]:visible").all():
        kinds = {text.split()[0] for text in one.locator(".save a, .save button").all_inner_texts()}
        assert kinds == ({"CSV", "LaTeX"} if one.locator("table").count() else {"SVG", "CSV", "PDF"})
    for title, name in ("Paired tests against blossom-plus", "tests"), ("Mean ranks", "ranks"), ("Spread and success", "spread"):
        assert download(section(page, title).get_by_role("button", name="CSV")) == (mixed / f"tables/{name}.csv").read_bytes()
        assert download(section(page, title).get_by_role("link", name="LaTeX")) == (mixed / f"tables/{name}.tex").read_bytes()
    regret = section(page, "Regret against steps")
    assert download(regret.get_by_role("link", name="PDF of branin")) == (mixed / "figures/regret-branin.pdf").read_bytes()

    select(page, "branin", hide=["direct"])
    expect(page.locator(".save a:visible")).to_have_count(0)
    texts = {element.text for element in ElementTree.fromstring(download(regret.get_by_role("button", name="SVG"))).iter()}
    assert {"branin", "EI loose"} <= texts
    assert not {"direct", "spring"} & texts
    curves = rows(download(regret.get_by_role("button", name="CSV")))
    median = next(row["regret_median"] for row in rows((mixed / "summary.csv").read_bytes()) if row["method"] == "random")
    assert float([row for row in curves if row["series"] == HOSTILE][-1]["y"]) == pytest.approx(float(median), rel=0.01)
    assert {row["panel"] for row in curves} == {"branin"}
    means = rows(download(section(page, "Means").get_by_role("button", name="CSV")))
    assert [row["Problem"] for row in means] == ["branin"] * 3
    assert HOSTILE in means[0]
    assert "direct" not in means[0]


@pytest.mark.parametrize("study", ["mixed", "table1", "bbob"])
def test_tables_are_readable(study, visit, request):
    assert_readable(visit(request.getfixturevalue(study)))


def test_the_keyboard_selects_and_sorts(visit, mixed):
    page = visit(mixed)
    page.keyboard.press("Tab")
    if not page.locator("#choice").is_visible():
        page.keyboard.press("Enter")
    for key in ("Tab", "ArrowDown", "Tab", "Space"):
        page.keyboard.press(key)
    expect(page).to_have_url(re.compile(r"\?problem=branin&hide=blossom-plus$"))

    table = section(visit(mixed), "Means").locator("table").first
    table.get_by_role("button", name="EI loose").focus()
    for descending in (False, True):
        page.keyboard.press("Enter")
        column = [float(text) for text in table.locator("td:nth-child(6)").all_text_contents()]
        assert column == sorted(set(column), reverse=descending)


def test_labels_stay_text_but_for_their_mathematics(visit, mixed, tmp_path):
    shutil.copy(mixed / "report.html", tmp_path)
    page = visit(tmp_path, "?problem=branin")
    headings = section(page, "Means").locator("table").first.locator("th")
    expect(headings.nth(4)).to_have_text(HOSTILE)
    expect(section(page, "Summary")).to_contain_text(HOSTILE)
    expect(page.locator("img")).to_have_count(0)
    assert headings.nth(2).locator("button").inner_html() == "(μ/μ<sub>w</sub>,λ)-ES"


def test_too_few_repetitions_have_one_figure(visit, mixed, bench):
    said = bench("report", mixed).stderr + visit(mixed).locator("main").inner_text() + (mixed / "tables.md").read_text()
    figures = re.findall(r"needs? (\d+) repetitions", said)
    assert len(figures) >= 5
    assert set(figures) == {"10"}


def test_the_command_to_run_again_works(visit, bench, work, uneven, tmp_path):
    (tmp_path / "own.py").write_text("def search(task):\n    task(task.lower)\n    task(task.upper)\n")
    (tmp_path / "own.toml").write_text('methods = ["own"]\nproblems = ["branin"]\nreps = 1\nsolvers.own.python = "own.py:search"\n')
    bench("run", tmp_path / "own.toml", "--out", tmp_path / "own")
    bench("report", tmp_path / "own", "--show", "regret")
    shown = {tmp_path / "own": tmp_path / "own/view", uneven: uneven, work / "part0": work / "part0"}
    for i, (study, report) in enumerate(shown.items()):
        type_command(visit(report), "#run-command", tmp_path / str(i))
        stored, again = (set((folder / "runs.csv").read_text().splitlines()) for folder in (study, tmp_path / f"{i}/again"))
        assert len(stored) > 1
        assert stored <= again  # which also has the cell that the merge lacks
