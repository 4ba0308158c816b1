
function save(name, text) {
  const link = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(new Blob([text])) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function tableCSV(section) {
  const line = (row) => row.parentElement.dataset.csv + all("th, td", row).filter(isOn).map((cell) => cell.dataset.csv ?? cell.textContent).join(",") + "\n";
  return [all("thead tr", section).find(isOn), ...all("tbody tr", section).filter(isOn)].map(line).join("");
}

// The apostrophe keeps a spreadsheet from running a label as a formula.
const csvText = (text = "") => `"${text.replace(/^[=+\-@]/, "'$&").replaceAll('"', '""')}"`;

function valuesCSV(figure) {
  let text = "panel,series,point,x_axis,x,x_low,x_high,y_axis,y,y_low,y_high\n";
  const numbers = (...texts) => texts.map((number) => (number === "-" ? "" : number));
  for (const data of all(".panel[data-values]", figure).filter(isOn).map(valuesOf)) {
    for (const p of data.series.flatMap((series) => series.points)) {
      const up = data.y.label ? numbers(p.y, p.low, p.high) : ["", "", ""];
      text += [...[data.title, p.label, p.name, data.x.label].map((words) => csvText(words)), ...numbers(p.x, p.left, p.right), csvText(data.y.label), ...up].join(",") + "\n";
    }
  }
  return text;
}

// Sets the panels that are shown in a grid, above their legend.
function figureSVG(figure) {
  const tiles = (selector) => all(selector, figure).filter(isOn);
  const [panels, keys] = [tiles(".panel > svg"), tiles(".legend svg")];
  const size = (tile) => tile.viewBox.baseVal;
  const whole = document.createElementNS(panels[0].namespaceURI, "svg");
  const set = (element, attributes) => Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  const width = size(panels[0]).width * (panels.length === 4 ? 2 : Math.min(panels.length, 3));
  let height = 0;
  for (const group of [panels, keys]) {
    let [x, y] = [0, height];
    for (const tile of group) {
      if (x > 0 && x + size(tile).width > width + 1) [x, y] = [0, height];
      const copy = whole.appendChild(tile.cloneNode(true));
      for (const unseen of all(".off, .cursor", copy)) unseen.remove();
      set(copy, { x, y, width: size(tile).width, height: size(tile).height, overflow: "visible" });
      x += size(tile).width;
      height = Math.max(height, y + size(tile).height);
    }
  }
  set(whole, { width: `${width}pt`, height: `${height}pt`, viewBox: `0 0 ${width} ${height}`, "font-family": "Liberation Sans, Arial, Helvetica, sans-serif", style: "background: white" });
  whole.setAttributeNS("http://www.w3.org/XML/1998/namespace", "xml:space", "preserve");
  return new XMLSerializer().serializeToString(whole);
}

// A file is named for its part of the page, and for what the reader has selected.
function fileName(part, kind) {
  const problems = document.getElementById("choice")?.value;
  const without = hiddenMethods.size > 0 ? ["without", ...hiddenMethods] : [];
  const name = [part, problems, ...without].filter(Boolean).join(" ").replace(/[^\p{L}\p{N}=]+/gu, "-");
  return name.slice(0, 120).replace(/-$/, "") + kind;
}

function addSaving(button) {
  const figure = button.closest("figure");
  const part = (figure ?? button).dataset.name;
  const file = {
    table: () => save(fileName(part, ".csv"), tableCSV(button.closest("section"))),
    values: () => save(fileName(part, "-figure.csv"), valuesCSV(figure)),
    svg: () => save(fileName(part, ".svg"), figureSVG(figure)),
  };
  button.addEventListener("click", file[button.dataset.save]);
}
