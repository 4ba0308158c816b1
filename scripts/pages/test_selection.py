import random

import pytest
from playwright.sync_api import expect
from reader import facts, section, select, type_command


@pytest.mark.parametrize("study", ["mixed", "uneven", "table1", "bbob"])
def test_every_number_of_a_random_selection_is_that_of_its_own_report(study, visit, browser, request, tmp_path):
    page = visit(request.getfixturevalue(study))
    rng = random.Random(f"{study} {page.viewport_size['width']}")
    methods = [box.get_attribute("value") for box in page.locator("form input").all()]
    choices = [option.get_attribute("value") for option in page.locator("#choice option").all()]
    unscripted = browser.new_page(java_script_enabled=False)  # so its marks and its rows are those that Go wrote
    compared = 0
    for problem, hidden in (
        (rng.choice(choices[1:]), 0),
        (rng.choice(choices[:4]), 1),
        (rng.choice(choices), len(methods) - rng.randint(1, 2)),
    ):
        select(page, problem, hide := rng.sample(methods, hidden))
        type_command(page, "#view-command", tmp_path)
        unscripted.goto((tmp_path / "selection/report.html").as_uri())
        shown = facts(page)
        assert sorted(shown - facts(unscripted), key=str)[:5] == [], (problem, hide)
        compared += len(shown)
    unscripted.close()
    assert compared > 100


def test_one_problem_and_two_methods(visit, mixed):
    page = visit(mixed)
    methods = [box.get_attribute("value") for box in page.locator("form input").all()]
    select(page, "branin", hide=set(methods) - {"direct", "EI loose"})
    for title in ("Summary", "Mean ranks", "The verdict, against", "Ranks across problems", "Data profiles"):
        expect(page.locator("section:visible h2", has_text=title)).to_have_count(0)
        expect(page.locator("#notice")).to_contain_text(title)
    expect(section(page, "Phases")).to_have_count(0)
    expect(section(page, "Regret against steps").locator(".panel:visible")).to_have_count(1)
    expect(section(page, "Targets reached").locator("td.method:visible")).to_have_text(["direct", "EI loose"])
    expect(section(page, "Means").locator("table").first.locator("td.best:visible")).to_have_count(1)

    before = facts(page)
    page.reload()
    page.wait_for_selector("form[data-ready]")
    assert "problem=branin" in page.url
    assert facts(page) == before

    select(page)
    expect(page.locator("#notice")).to_be_hidden()
    assert facts(page) == facts(visit(mixed))


def test_one_function_of_a_suite_keeps_its_figure_and_its_answer(visit, bbob):
    page = visit(bbob, "?problem=f8+Rosenbrock+(5-D)")
    expect(section(page, "Targets reached against budget").locator(".panel")).to_contain_text(["f8 Rosenbrock (5-D)"])
    expect(section(page, "Summary")).to_contain_text("on 1 problem: f8 Rosenbrock (5-D)")
    select(page, "All in 10-D")
    expect(section(page, "Ranks across problems")).to_contain_text("over 24 problems")


def test_nothing_is_shown_without_the_method_that_set_the_budget(visit, uneven):
    page = visit(uneven)
    select(page, hide=["direct"])
    expect(section(page, "Means")).to_be_visible()
    select(page, hide=["random"])
    expect(page.locator("section:visible")).to_have_count(0)
    expect(page.locator("#view-command")).to_contain_text("--methods cmaes,direct,cmaes:sigma=0.2")


def test_a_note_of_failed_runs_goes_with_its_method(visit, bench, tmp_path):
    (tmp_path / "own.py").write_text("def search(task):\n    task(task.lower)\n    assert task.seed % 2\n")
    (tmp_path / "own.toml").write_text('methods = ["own", "direct"]\nproblems = ["branin"]\nsolvers.own.python = "own.py:search"\n')
    bench("run", tmp_path / "own.toml", "--budget", 9, "--out", tmp_path / "own", status=1)
    page = visit(tmp_path / "own")
    select(page, hide=["direct"])
    expect(page.locator(".panel .note:visible")).to_contain_text(["failed"])
    select(page, hide=["own"])
    assert "failed" not in page.locator("main").inner_text()
