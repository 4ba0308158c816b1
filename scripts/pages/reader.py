"""What a reader does with a page, and what she sees on it."""

import csv
import io
import json
import re
import subprocess
from pathlib import Path

SHOWN = """() => {
  const seen = (element) => !element.closest(".off, [hidden]");
  const within = (root, selector) => [...root.querySelectorAll(selector)].filter(seen);
  return within(document, "section").map((section) => ({
    title: section.querySelector("h2").textContent,
    sentences: within(section, ".answer p:not(.note), .answer li").map((element) => element.textContent),
    notes: within(section, ".note:not(.overlaps)").map((element) => element.textContent),
    cells: within(section, "td").map((cell) => [
      cell.closest(".block").querySelector("caption, summary")?.textContent.replace("The table", "") ?? "",
      within(cell.parentElement, "td:is(:first-child, .problem, .method)").map((other) => other.textContent).join(),
      cell.closest("table").rows[0].cells[cell.cellIndex].textContent,
      cell.textContent,
      cell.matches(".best"),
    ]),
    panels: within(section, ".panel").map((panel) => ({
      values: panel.dataset.values,
      drawn: within(panel, "g[data-methods]").flatMap((layer) => JSON.parse(layer.dataset.methods)),
    })),
  }));
}"""


def facts(page):
    """Each sentence, number in a note, cell with its mark, and point that is drawn, with where it stands."""
    found = set()
    for section in page.evaluate(SHOWN):
        title = section["title"]
        found |= {(title, sentence) for sentence in section["sentences"]}
        notes = [re.sub(r"cut at the least: .*? A cut", "", note) for note in section["notes"]]  # that lists every dimension by name
        found |= {(title, "note", number) for note in notes for number in re.findall(r"\d[\d.e-]*\d|\d", note)}
        found |= {(title, *cell) for cell in section["cells"]}
        for panel in section["panels"]:
            values = json.loads(panel["values"])
            for series in values["series"]:
                names = ("x", "left", "right", "y", "low", "high") if values["y"]["label"] else ("x", "left", "right")
                lists = [series[name].split() for name in names if name in series]
                for i, point in enumerate(zip(*lists, strict=True)):
                    methods = series.get("methods", [])
                    if not methods or methods[i if len(methods) > 1 else 0] in panel["drawn"]:
                        where = (values["title"], values["x"]["label"], values["y"]["label"], series["label"])
                        found.add((title, *where, series["names"][i] if "names" in series else "", point))
    return found


def select(page, problem="", hide=()):
    if not page.locator("#choice").is_visible():
        page.get_by_text("Select problems and methods").click()
    page.locator("#choice").select_option(value=problem)
    for box in page.locator("form input").all():
        box.set_checked(box.get_attribute("value") not in hide)


def type_command(page, selector, folder):
    """Run a command of the page as it stands, in any folder."""
    page.locator("#program").select_option("bench")
    folder.mkdir(exist_ok=True)
    done = subprocess.run(page.locator(selector).text_content(), shell=True, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def section(page, title):
    return page.locator("section:visible").filter(has=page.get_by_role("heading", name=title, exact=True))


def download(control):
    with control.page.expect_download() as started:
        control.click()
    return Path(started.value.path()).read_bytes()


def rows(content):
    return list(csv.DictReader(io.StringIO(content.decode())))


def unfold(page):
    page.evaluate("document.querySelectorAll('details').forEach((block) => (block.open = true))")
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")


def assert_readable(page):
    """Nothing runs off the side, no number is covered, and each has its heading in sight."""
    unfold(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
    faults = page.evaluate("""() => [...document.querySelectorAll("table")].filter((table) => table.checkVisibility()).flatMap((table) =>
      [...[...table.tBodies[0].rows].at(-1).cells].filter((cell) => {
        cell.scrollIntoView({ block: "center" });
        const onTop = (element) => {
          const box = element.getBoundingClientRect();
          const y = box.top + Math.min(box.height / 2, 8);
          return [box.left + 2, box.right - 2].every((x) => element.contains(document.elementFromPoint(x, y)));
        };
        const heading = table.rows[0].cells[cell.cellIndex];
        const above = getComputedStyle(cell, "::before").content;
        const named = cell.matches(".problem, .method") || above === JSON.stringify(heading.textContent);
        return !onTop(cell) || cell.scrollWidth > cell.clientWidth + 1 || !(named || onTop(heading));
      }).map((cell) => cell.textContent))""")
    assert faults == []
