
function filterFigure(figure, problems) {
  const wanted = (element) => listIn(element, "problems").some((label) => problems.has(label) || label === "");
  for (const panel of all(".panel", figure)) {
    const ofOthers = panel.dataset.values && valuesOf(panel).series.length === 0 && hiddenMethods.size > 0;
    panel.classList.toggle("off", Boolean(ofOthers || hiddenMethods.has(panel.dataset.method) || (listIn(panel, "problems").length > 0 && !wanted(panel))));
  }
  for (const layer of all("g[data-methods]", figure)) layer.classList.toggle("off", listIn(layer, "methods").some((label) => hiddenMethods.has(label)));
  for (const key of all("li[data-methods]", figure)) key.classList.toggle("off", listIn(key, "methods").every((label) => hiddenMethods.has(label)));
  for (const note of all(".note[data-method]", figure)) note.hidden = hiddenMethods.has(note.dataset.method);
  for (const note of all(".overlaps", figure)) note.hidden = hiddenMethods.size > 0;
  for (const pdf of all(".save a", figure)) pdf.hidden = hiddenMethods.size > 0 || !listIn(pdf, "problems").every((label) => problems.has(label));
}

// Shows what is true of the selection, and returns the titles of the parts that cannot follow it.
function filterSections(selection, choice) {
  const problems = new Set(choice.problems);
  const keeps = (labels) => labels?.some((label) => !hiddenMethods.has(label));
  const sameRuns = hiddenMethods.size === 0 || [selection.methods.map((method) => method.label), ...selection.anchors].every(keeps);
  const sections = all("section");
  for (const section of sections) {
    const { choice: own, eachMethod } = section.dataset;
    section.hidden = !sameRuns || (own !== undefined && own !== choice.label) || (eachMethod === undefined && hiddenMethods.size > 0);
  }
  const following = new Set(sections.filter((section) => !section.hidden).map((section) => section.dataset.part));
  for (const section of sections.filter((section) => !section.hidden)) {
    for (const figure of all("figure", section)) filterFigure(figure, problems);
    const narrowed = all("table", section).map((table) => filterTable(table, problems)).includes(true);
    for (const latex of all(":scope > .save a", section)) latex.hidden = narrowed;
    section.hidden = !section.matches(".answer") && !section.querySelector(".block:not(.off), .panel:not(.off)");
  }
  return sections.filter((section) => !section.dataset.choice && !following.has(section.dataset.part)).map((section) => section.querySelector("h2").textContent);
}

function listContents() {
  const entry = (section) => {
    const item = document.createElement("li");
    item.appendChild(Object.assign(document.createElement("a"), { href: `#${section.id}` })).append(...section.querySelector("h2").cloneNode(true).childNodes);
    return item;
  };
  document.querySelector("nav ol").replaceChildren(...all("section[id], footer").filter(isOn).map(entry));
}

async function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64.replaceAll("-", "+").replaceAll("_", "/")), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

function enliven(section) {
  addSorting(section);
  all(".panel[data-values]", section).forEach(addCursor);
  all("[data-save]", section).forEach(addSaving);
}

// Puts each section after those that it stands in for.
function insertSections(html) {
  const { content } = Object.assign(document.createElement("template"), { innerHTML: html });
  for (const section of [...content.children]) {
    all(`section[data-part="${section.dataset.part}"]`).at(-1)?.after(section);
    enliven(section);
  }
}

const quoted = (word) => (/^[\w./:=,+@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
const command = (words) => [document.getElementById("program").value, ...words.map(quoted)].join(" ");

// The study's folder is found from where the page is, so that its commands work anywhere. A page that is served cannot know it.
const isServed = location.protocol !== "file:";

function folderOf(origin) {
  if (isServed) return "STUDY_FOLDER";
  const path = new URL(origin.folder.split("/").map(encodeURIComponent).join("/") + "/", location.href).pathname;
  return decodeURIComponent(path).replace(/^\/([A-Za-z]:)/, "$1").replace(/\/$/, "");
}

function explain(selection, origin, choice, leftOut) {
  const notice = document.getElementById("notice");
  const viewCommand = document.getElementById("view-command");
  const methods = selection.methods.filter((method) => !hiddenMethods.has(method.label)).map((method) => method.item);
  const lacks = leftOut.length > 0 ? `These depend on what you have hidden, so they are not shown: ${[...new Set(leftOut)].join("; ")}. ` : "";
  notice.hidden = choice.label === "" && hiddenMethods.size === 0;
  notice.firstElementChild.textContent = methods.length > 0 ? `${lacks}This command makes the whole report of your selection, with its LaTeX and PDF files:` : "Select a method.";
  viewCommand.hidden = methods.length === 0;
  viewCommand.textContent = command([
    ...["report", folderOf(origin), "--methods", methods.join(",")],
    ...(choice.list ? ["--problems", choice.list] : []),
    ...(selection.flags ?? []),
    ...["--out", "selection"],
  ]);
  const rerun = document.getElementById("run-command");
  if (rerun) rerun.textContent = command(["run", ...(origin.manifest ? [`${folderOf(origin)}/manifest.json`] : []), ...origin.words]);
  for (const hint of all(".fill-in")) hint.hidden = !isServed || !hint.previousElementSibling?.textContent.includes(folderOf(origin));
}

async function addSelection(form) {
  const [selection, origin] = [form.dataset.selection, form.dataset.origin].map((text) => JSON.parse(text));
  const menu = document.getElementById("choice");
  const boxes = all("input", form);
  let others = new Map();
  function apply() {
    const choice = selection.choices[menu.selectedIndex];
    insertSections(others.get(choice.label) ?? "");
    others.delete(choice.label);
    hiddenMethods = new Set(boxes.filter((box) => !box.checked).map((box) => box.value));
    explain(selection, origin, choice, filterSections(selection, choice));
    listContents();
    fitTables();
  }
  function remember() {
    const query = new URLSearchParams([...(menu.value ? [["problem", menu.value]] : []), ...[...hiddenMethods].map((label) => ["hide", label])]);
    const address = Object.assign(new URL(location.href), { search: query });
    if (address.href !== location.href) history.pushState(null, "", address);
  }
  function recall() {
    const asked = new URLSearchParams(location.search);
    menu.selectedIndex = Math.max(selection.choices.findIndex((choice) => choice.label === asked.get("problem")), 0);
    for (const box of boxes) box.checked = !asked.getAll("hide").includes(box.value);
    apply();
  }

  addEventListener("popstate", recall);
  addEventListener("pageshow", recall); // a browser may reset the form as it returns to the page
  form.firstElementChild.open = (innerWidth > 700 && innerHeight > 500) || location.search !== "";
  form.addEventListener("change", () => (apply(), remember()));
  form.addEventListener("submit", (event) => event.preventDefault());
  document.getElementById("program").addEventListener("change", apply);
  const clearance = () => (getComputedStyle(form).position === "sticky" ? form.offsetHeight : 0);
  new ResizeObserver(() => document.documentElement.style.setProperty("--form", `${clearance()}px`)).observe(form);
  recall();
  others = new Map(Object.entries(await unpack(form.dataset.others)));
  apply();
  document.getElementById(location.hash.slice(1))?.scrollIntoView(); // it may have only now been unpacked
  form.dataset.ready = "";
}

all("section").forEach(enliven);
fitTables();
for (const block of all("details.block:has(.cards)")) block.open = false; // cards are tall
all("form").forEach(addSelection);

// Paper cannot be unfolded.
let folded = [];
addEventListener("beforeprint", () => {
  folded = all("details.block:not([open])");
  for (const block of folded) block.open = true;
});
addEventListener("afterprint", () => {
  for (const block of folded) block.open = false;
});
