import functools
import http.server
import re
import shlex
import shutil
import subprocess
import threading
from xml.etree import ElementTree

import pytest
from conftest import HOSTILE, ROOT
from playwright.sync_api import expect
from reader import assert_readable, download, facts, rows, section, select, type_command, unfold


def test_a_suite_says_where_its_leader_loses_and_to_whom(visit, bbob):
    page = visit(bbob)
    unfold(page)
    wins = rows((bbob / "tables/wins.csv").read_bytes())
    summary = section(page, "Summary").locator("> ul")
    assert len(wins) == 72
    assert {"loses", "loses, within chance"} <= {row["The leader"] for row in wins}
    for row in wins:
        listed = re.search(f"clearly loses to {row['Best rival']} on [^.]*{re.escape(row['Problem'])}", summary.inner_text())
        assert bool(listed) == (row["The leader"] == "loses")
    expect(summary).to_contain_text("Within 100 \u00d7 dimension evaluations, BLOSSOM-plus leads")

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
    expect(page.locator(".answer > ul li", has_text="BLOSSOM 1e-2 stops soonest")).to_have_count(1)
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
    for title, name in ("Means", "means"), ("Mean ranks", "ranks"), ("Spread and success", "spread"):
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


def test_too_few_repetitions_give_a_warning_in_place_of_tests(visit, mixed, bench):
    said = bench("report", mixed).stderr + visit(mixed).locator("main").inner_text() + (mixed / "tables.md").read_text()
    figures = re.findall(r"needs? (\d+) repetitions", said)
    assert figures == ["8"]
    assert "Paired tests" not in said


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


def test_a_reader_chooses_the_budget_of_the_verdict(visit, bbob, bench, work):
    bench("report", ROOT / "results/bbob", "--budget-per-dim", 20, "--problems", "bbob:dim=2", "--show", "ecdf", "--out", "at20")
    cut = section(visit(work / "at20"), "Summary").locator("> ul li").all_inner_texts()
    summary = section(visit(bbob, "?problem=All+in+2-D"), "Summary")
    summary.get_by_text("Within 20 \u00d7 dimension evaluations", exact=True).click()
    chosen = summary.locator("details[open] li").all_inner_texts()
    assert chosen[0].replace("20 \u00d7 dimension", "40") == cut[0]
    assert chosen[1:] == cut[1 : len(chosen)]


def test_one_problem_has_the_measure_of_them_all(visit, mixed):
    page = visit(mixed)
    select(page, "branin")
    cells = [row for row in rows((mixed / "cells.csv").read_bytes()) if row["problem"] == "branin"]
    expect(section(page, "Summary").locator("li").first).to_contain_text(f"{100 * max(float(row['targets']) for row in cells):.1f}% of the")


def test_each_download_is_named_for_what_it_holds(visit, table1, mixed):
    def name(control):
        with control.page.expect_download() as started:
            control.click()
        return started.value.suggested_filename

    page = visit(table1)
    select(page, "Hartmann 3D")
    assert name(section(page, "Regret against steps").get_by_role("button", name="SVG")) == "regret-Hartmann-3D.svg"
    titles = ("Targets reached against budget", "Targets reached", "Regret against rounds", "Rounds")
    names = [name(section(visit(mixed), title).get_by_role("button", name="CSV")) for title in titles]
    assert names == ["ecdf-figure.csv", "ecdf.csv", "rounds-figure.csv", "rounds.csv"]


def test_a_curve_can_be_read_at_each_tick(visit, bbob):
    page = visit(bbob)
    fractions = {(row["dim"], row["budget_per_dim"]): row for row in rows((bbob / "ecdf.csv").read_bytes()) if row["method"] == "direct"}
    for title in ("Targets reached against budget", "Data profiles"):
        panel = section(page, title).locator(".panel").nth(2)
        panel.scroll_into_view_if_needed()
        label, whole = panel.locator("text").get_by_text("10", exact=True).bounding_box(), panel.bounding_box()
        page.mouse.move(label["x"] + label["width"] / 2 + 1, whole["y"] + whole["height"] / 2)
        expect(panel.locator(".readout")).to_contain_text(re.compile("= 10\n"))
        if title.startswith("Targets"):
            expect(panel.locator(".readout")).to_contain_text(f"DIRECT: {float(fractions['10', '10']['fraction']):.3g} [")


def test_back_and_a_shared_address_keep_the_selection(visit, mixed):
    page = visit(mixed)
    select(page, "branin")
    narrowed = facts(page)
    page.get_by_role("link", name="Successes").click()
    shared = page.url
    select(page, "spring")
    page.go_back()
    expect(page.locator("#choice")).to_have_value("branin")
    assert facts(page) == narrowed
    page.goto("about:blank")
    page.goto(shared)
    page.wait_for_selector("form[data-ready]")
    assert facts(page) == narrowed
    expect(section(page, "Successes").get_by_role("heading")).to_be_in_viewport()


def test_a_served_page_says_what_to_fill_in(browser, uneven, tmp_path):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=uneven)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        page = browser.new_page()
        page.goto(f"http://127.0.0.1:{server.server_port}/report.html?problem=branin")
        server.shutdown()
    expect(page.get_by_text("In place of STUDY_FOLDER").filter(visible=True)).to_have_count(2)
    page.locator("#program").select_option("bench")
    command = page.locator("#view-command").text_content().replace("STUDY_FOLDER", shlex.quote(str(uneven)))
    page.close()
    subprocess.run(command, shell=True, cwd=tmp_path, check=True, capture_output=True)
    assert (tmp_path / "selection/report.html").exists()


def test_a_phone_held_sideways_and_a_printer(browser, bbob):
    page = browser.new_page(viewport={"width": 844, "height": 390}, has_touch=True, is_mobile=True)
    page.goto((bbob / "report.html").as_uri())
    page.wait_for_selector("form[data-ready]")
    last = section(page, "Means").locator("td").last
    expect(last).to_be_hidden()
    page.emulate_media(media="print")
    expect(last).to_be_visible()
    expect(page.locator("form")).to_be_hidden()
    page.emulate_media(media="screen")
    chart = page.locator(".panel > svg").first
    chart.evaluate("(chart) => chart.scrollIntoView()")
    expect(chart).to_be_in_viewport(ratio=0.99)
    expect(page.locator("form")).not_to_be_in_viewport()
    assert_readable(page)
    page.close()
