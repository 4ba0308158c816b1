
const labelOf = (cell) => cell.dataset.label ?? cell.textContent;
const isText = (cell) => cell.matches(".words, .problem, .method");

// Hides rows and columns, and reports whether there were any to hide.
function filterTable(table, problems) {
  const unwanted = (cell) => (cell.matches(".method") ? hiddenMethods.has(labelOf(cell)) : cell.matches(".problem") && !problems.has(labelOf(cell)));
  const columns = all("th", table).map(unwanted);
  for (const row of table.rows) {
    [...row.cells].forEach((cell, i) => cell.classList.toggle("off", columns[i]));
    row.classList.toggle("off", all("td", row).some(unwanted));
  }
  markBest(table);
  const rows = all("tbody tr:not(.off)", table).length;
  const block = table.closest(".block");
  block.classList.toggle("off", rows === 0);
  if (block.matches("details") && rows < table.tBodies[0].rows.length && rows <= 30) block.open = true;
  return table.querySelector(".off") !== null;
}

// Cells come with their ranks. Methods are compared along a row if they head the columns, and otherwise down a column, problem by problem.
function markBest(table) {
  const alongRows = table.querySelector("th.method") !== null;
  const contests = new Map();
  for (const row of all("tbody tr:not(.off)", table)) {
    for (const cell of all("td:not(.off)", row)) {
      const key = alongRows ? row : `${cell.cellIndex} ${row.querySelector(".problem")?.textContent}`;
      if (!isText(cell)) contests.set(key, [...(contests.get(key) ?? []), cell]);
    }
  }
  for (const cells of contests.values()) {
    const best = Math.min(...cells.map((cell) => cell.dataset.rank ?? Infinity));
    for (const cell of cells) cell.classList.toggle("best", cells.length > 1 && Number(cell.dataset.rank) === best);
  }
}

function compareCells(a, b) {
  const number = (cell) => (isText(cell) ? NaN : parseFloat(cell.textContent.replace(/^inf/, "Infinity")));
  const [x, y] = [number(a), number(b)];
  if (isNaN(x) && isNaN(y)) return a.textContent.localeCompare(b.textContent, "en", { numeric: true });
  return isNaN(x) || isNaN(y) ? isNaN(x) - isNaN(y) : (x > y) - (x < y);
}

function sortBy(heading) {
  const table = heading.closest("table");
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of all("th", table)) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const cell = (row) => row.cells[heading.cellIndex];
  table.tBodies[0].append(...[...table.tBodies[0].rows].sort((a, b) => sign * compareCells(cell(a), cell(b))));
}

// Turns a table that is wider than its frame into cards.
function fitTable(frame) {
  const table = frame.firstElementChild;
  table.classList.remove("cards");
  if (frame.clientWidth === 0 || table.offsetWidth <= frame.clientWidth) return;
  const headings = all("th", table).map((heading) => heading.textContent);
  for (const cell of all("td", table)) cell.dataset.heading = headings[cell.cellIndex];
  table.classList.add("cards");
}

const fitTables = (root = document) => all(".frame", root).filter(isOn).forEach(fitTable);

function addSorting(section) {
  for (const heading of all("th", section)) {
    heading.addEventListener("click", () => sortBy(heading));
    const below = heading.closest("table").tBodies[0].rows[0]?.cells[heading.cellIndex];
    heading.classList.toggle("left", below !== undefined && isText(below));
  }
  for (const block of all("details.block", section)) block.addEventListener("toggle", () => fitTables(block));
}

let fittedWidth = innerWidth;
addEventListener("resize", () => {
  if (innerWidth !== fittedWidth) fitTables(); // a phone also resizes as it scrolls
  fittedWidth = innerWidth;
});
