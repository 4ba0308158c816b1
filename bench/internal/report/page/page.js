"use strict";
const all = (selector, root = document) => [...root.querySelectorAll(selector)];

function filter() {
  const problem = document.getElementById("problem").value;
  const methods = all("input").map((box) => box.value);
  const hidden = new Set(all("input:not(:checked)").map((box) => box.value));
  const otherProblem = (label) => problem !== "" && label !== "" && label !== problem;
  const unwanted = (cell) =>
    cell.matches(".method") ? hidden.has(cell.textContent) : cell.matches(".problem") && otherProblem(cell.textContent);

  for (const table of all("table")) {
    const columns = all("th", table).map(unwanted);
    for (const row of table.rows) {
      [...row.cells].forEach((cell, i) => cell.classList.toggle("off", columns[i]));
      row.classList.toggle("off", all("td", row).some(unwanted));
    }
  }
  for (const panel of all(".panel")) panel.classList.toggle("off", problem !== "" && !JSON.parse(panel.dataset.problems).includes(problem));
  for (const figure of all("figure")) (figure.closest("section") ?? figure).classList.toggle("off", !figure.querySelector(".panel:not(.off)"));
  for (const link of all("nav a")) link.parentElement.classList.toggle("off", document.querySelector(link.hash).matches(".off"));
  document.getElementById("pooled").classList.toggle("off", problem === "");
  for (const layer of all("[data-label]")) {
    // The line of a sweep bears the start of its methods' labels, and goes with the last of them.
    const { label } = layer.dataset;
    const owners = methods.includes(label) ? [label] : methods.filter((method) => method.startsWith(label + " "));
    layer.classList.toggle("off", owners.length > 0 && owners.every((method) => hidden.has(method)));
  }
}

function compare(a, b) {
  const number = (cell) => (cell.matches(".figure") ? parseFloat(cell.textContent) : NaN);
  const [x, y] = [number(a), number(b)];
  if (isNaN(x) && isNaN(y)) return a.textContent.localeCompare(b.textContent);
  return isNaN(x) || isNaN(y) ? isNaN(x) - isNaN(y) : x - y;
}

function sort(heading) {
  const table = heading.closest("table");
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of all("th", table)) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const cell = (row) => row.cells[heading.cellIndex];
  table.tBodies[0].append(...[...table.tBodies[0].rows].sort((a, b) => sign * compare(cell(a), cell(b))));
}

document.querySelector("form")?.addEventListener("change", filter);
for (const heading of all("th")) heading.addEventListener("click", () => sort(heading));
