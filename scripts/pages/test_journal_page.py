import json
import re
import shutil

import pytest
from playwright.sync_api import expect
from reader import assert_readable, download, rows, section

# gain matters a hundred times as much as trim. It crashes in one corner, and one point has a huge value.
PLANT = """BEGIN {
  if (trim > 0.8) { print "mesh <b>$x^2$</b> did not converge" > "/dev/stderr"; exit 3 }
  print (step == 7 ? 1e9 : 100 * (gain - 0.3) ^ 2 + (trim - 0.2) ^ 2), 0.35 - gain, trim - 0.9
}"""
NOISY = "BEGIN { srand(step); print 10 * (a - 0.3) ^ 2 + 10 * (b - 0.6) ^ 2 + rand() - 0.5 }"


def minimize(bench, work, name, program, names, *flags):
    (work / f"{name}.awk").write_text(program)
    variables = [word for axis in names for word in ("-v", f"{axis}={{{axis}}}")]
    bounds = ",".join(f"{axis}=0:1" for axis in names)
    command = ["awk", "-v", "step={bench_step}", *variables, "-f", f"{name}.awk"]
    result = json.loads(bench("minimize", f"--bounds={bounds}", "--json", "--journal", f"{name}.jsonl", *flags, "--", *command).stdout)
    bench("report", f"{name}.jsonl", "--out", name)
    return work / name, result


@pytest.fixture(scope="session")
def plant(bench, work):
    (work / "known.csv").write_text("trim,gain,y,g1,g2\n0.5,0.9,36.09,-0.55,-0.4\n")
    return minimize(bench, work, "plant", PLANT, ["trim", "gain"], "--constraints", 2, "--keep-going", "--known", "known.csv")


@pytest.fixture(scope="session")
def noisy(bench, work):
    return minimize(bench, work, "noisy", NOISY, ["a", "b"], "--budget", 80)


def test_it_says_first_what_to_use_and_why_it_ended(visit, plant):
    folder, result = plant
    page = visit(folder)
    expect(page.locator(".answer p").first).to_have_text("Use trim={} gain={}.".format(*result["recommended"]))
    expect(page.locator(".answer li").first).to_contain_text(f"has ended, because it converged: {result['detail']}")
    expect(page.locator(".answer li").nth(1)).to_contain_text("No noise was seen")
    expect(page.locator(".answer li").first).to_be_in_viewport()
    assert_readable(page)


def test_a_lucky_value_comes_with_a_warning(visit, noisy):
    folder, result = noisy
    summary = section(visit(folder), "Summary")
    assert result["recommended"] != result["x"]
    settings = re.search(r"Use a=(0\.\d{1,4}) b=(0\.\d{1,4})\.", summary.inner_text()).groups()
    assert [float(text) for text in settings] == pytest.approx(result["recommended"], abs=0.006)
    expect(summary).to_contain_text("a model's prediction, and were never tried")
    expect(section(summary.page, "The settings")).to_contain_text("your program never got it")
    expect(summary).to_contain_text("its budget was spent")
    mean, error = map(float, re.search(r"mean is (\S+) ± (\S+),", summary.inner_text()).groups())
    assert (mean, error) == pytest.approx((result["true_y"], result["true_y_error"]), abs=error / 10)
    effects = rows(download(section(summary.page, "Which axes matter").get_by_role("button", name="CSV")))
    assert {row["point"]: float(row["x"]) for row in effects} == pytest.approx({"a": 4.9, "b": 3.6}, rel=0.3)
    expect(summary).to_contain_text("is a lucky one")


def test_a_run_that_has_not_ended_says_so_and_still_warns_of_noise(visit, noisy, bench, work):
    (work / "going.jsonl").write_text("".join((work / "noisy.jsonl").read_text().splitlines(keepends=True)[:-5]))
    shutil.copy(work / "noisy.jsonl.end", work / "going.jsonl.end")  # which is not its own
    bench("report", "going.jsonl", "--out", "going")
    summary = section(visit(work / "going"), "Summary")
    for words in ("The best settings so far", "The run has not ended", "the values look noisy"):
        expect(summary).to_contain_text(words)
    expect(summary.page.locator("main")).not_to_contain_text(re.compile("known before", re.IGNORECASE))


def test_it_lists_the_failures_the_constraints_and_what_was_known(visit, plant):
    folder, _ = plant
    page = visit(folder)
    failed = [row["step"] for row in rows((folder / "evaluations.csv").read_bytes()) if row["why it failed"]]
    listed = section(page, "The points that failed")
    assert failed
    assert listed.locator("td:first-child").all_text_contents() == failed
    expect(listed.locator("td:last-child").first).to_contain_text("mesh <b>$x^2$</b> did not converge")
    assert [row["State"] for row in rows(download(section(page, "The constraints").get_by_role("button", name="CSV")))] == [
        "active",
        "has room",
    ]
    steps = section(page, "The evaluations").locator("td:first-child").all_text_contents()
    assert "known" in steps
    assert "0" not in steps


def test_the_axes_share_a_scale_that_an_outlier_does_not_flatten(visit, plant):
    page = visit(plant[0])
    effects = rows(download(section(page, "Which axes matter").get_by_role("button", name="CSV")))
    assert [row["point"] for row in effects] == ["gain", "trim"]
    assert float(effects[0]["x"]) == pytest.approx(49, rel=0.2)
    assert float(effects[1]["x"]) < 3
    for title in ("Along each axis, on one scale", "The points", "Progress"):
        axes = [json.loads(panel.get_attribute("data-values"))["y"] for panel in section(page, title).locator(".panel").all()]
        scales = {(axis["min"], axis["max"]) for axis in axes if axis["label"] == "Value"}
        assert len(scales) == 1
        assert 30 < scales.pop()[1] < 100
    expect(section(page, "Progress").locator(".legend")).to_contain_text("Off the scale")
    assert "1000000000" in [f"{float(row['y']):.0f}" for row in rows(download(section(page, "Progress").get_by_role("button", name="CSV")))]


def effects_of(page):
    return {row["point"]: float(row["x"]) for row in rows(download(section(page, "Which axes matter").get_by_role("button", name="CSV")))}


@pytest.mark.parametrize("kind", ["kind=a/b", "kind=a/b/c", "kind=0:1:int"])
def test_a_poor_category_is_no_outlier(kind, visit, bench, tmp_path):
    program = 'BEGIN { print (ARGV[1] == "a" || ARGV[1] == "0" ? 5 : 0) + (ARGV[2] - 0.3) ^ 2 }'
    journal = tmp_path / "run.jsonl"
    bench("minimize", f"--bounds={kind},x=0:1,u=0:1", "--journal", journal, "--", "awk", program, "{kind}", "{x}", "{u}")
    bench("report", journal, "--out", tmp_path / "page")
    effects = effects_of(visit(tmp_path / "page"))
    assert list(effects) == ["kind", "x", "u"]
    assert effects == pytest.approx({"kind": 5, "x": 0.49, "u": 0}, abs=0.15)


@pytest.mark.parametrize("beyond", ["exit 3", "print 1e12; exit"])
def test_effects_are_given_where_there_are_values(beyond, visit, bench, tmp_path):
    program = f"BEGIN {{ if (a > 0.6) {{ {beyond} }} print 10000 * (a - 0.2) ^ 2 + (b - 0.5) ^ 2 }}"
    folder, _ = minimize(bench, tmp_path, str(tmp_path / "cliff"), program, ["a", "b"], "--keep-going")
    assert 400 <= effects_of(visit(folder))["a"] <= 1600 * 1.05
