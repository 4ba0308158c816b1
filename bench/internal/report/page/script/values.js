
// Returns a panel's axes, and the points of each series that is shown. Their numbers stay the text that they came as.
function valuesOf(panel) {
  const data = JSON.parse(panel.dataset.values);
  for (const series of data.series) {
    const lists = Object.fromEntries(["x", "y", "top", "low", "high", "left", "right"].map((name) => [name, series[name] ? series[name].split(" ") : []]));
    series.points = lists.x
      .map((_, i) => ({
        ...Object.fromEntries(Object.entries(lists).map(([name, list]) => [name, list[i]])),
        label: series.label,
        name: series.names?.[i],
        method: series.methods?.[series.methods.length > 1 ? i : 0],
      }))
      .filter((point) => !hiddenMethods.has(point.method) && point.y !== "-");
  }
  data.series = data.series.filter((series) => series.points.length > 0);
  return data;
}

function position(scale, text) {
  const value = Number(text.replace(/inf/i, "Infinity"));
  const place = scale.floor ? Math.log10(Math.max(value, scale.floor)) : value;
  return scale.from + (scale.to - scale.from) * Math.min(Math.max((place - scale.min) / (scale.max - scale.min), 0), 1);
}

const withLimits = (value, low, high) => (low === undefined || low === "-" || low === high ? value : `${value} [${low}, ${high}]`);

// A stop is a place where the cursor can rest: for curves each x and each tick, with every curve's latest point, and otherwise each point.
function stopsOf(data) {
  if (!data.series[0]?.curve) {
    const points = data.series.filter((series) => !series.curve).flatMap((series) => series.points);
    if (data.y.label) points.sort((a, b) => position(data.x, a.x) - position(data.x, b.x));
    else points.sort((a, b) => b.y - a.y);
    return points.map((point) => ({ x: point.x, points: [point] }));
  }
  const curves = data.series.filter((series) => series.curve);
  const xs = new Map(curves.flatMap((series) => series.points.map((point) => [Number(point.x), point.x])));
  const [first, last] = [Math.min(...xs.keys()), Math.max(...xs.keys())];
  const ticks = (data.x.ticks ?? []).map((place) => Number((data.x.floor ? 10 ** place : place).toPrecision(7)));
  for (const tick of ticks.filter((x) => first <= x && x <= last && !xs.has(x))) xs.set(tick, String(tick));
  return [...xs].sort(([a], [b]) => a - b).map(([value, x]) => ({ x, curves, tick: ticks.includes(value) }));
}

const pointsAt = (stop) => stop.points ?? stop.curves.flatMap((series) => series.points.findLast((point) => Number(point.x) <= Number(stop.x)) ?? []);

function describe(data, stop) {
  const points = pointsAt(stop);
  if (stop.curves) {
    const lines = points.map((p) => `${p.label}: ${withLimits(p.y, p.low, p.high)}${p.x === stop.x ? "" : `, at ${p.x}`}`);
    return [`${data.y.label}, where ${data.x.label.toLowerCase()} = ${points[0].name || stop.x}`, ...lines].join("\n");
  }
  const [p] = points;
  const lines = [[p.label, p.name].filter(Boolean).join(", "), `${data.x.label}: ${withLimits(p.x, p.left, p.right)}`];
  return [...lines, ...(data.y.label ? [`${data.y.label}: ${withLimits(p.y, p.low, p.high)}`] : [])].join("\n");
}

// Within so many points of a tick, the cursor rests on it. Stops may be too close for a pointer to pick one.
const TICK_REACH = 3;

function addCursor(panel) {
  const svg = panel.querySelector("svg");
  const height = svg.viewBox.baseVal.height;
  const readout = panel.appendChild(Object.assign(document.createElement("div"), { className: "readout", ariaLive: "polite" }));
  const cursor = svg.appendChild(document.createElementNS(svg.namespaceURI, "path"));
  cursor.classList.add("cursor");
  let data, stops, current;

  const spot = (point) => [position(data.x, point.x), height - position(data.y, point.top ?? point.y)];
  function load() {
    if (stops) return;
    data = valuesOf(panel);
    stops = stopsOf(data);
  }
  function show(index) {
    if (stops.length === 0) return;
    current = Math.min(Math.max(index, 0), stops.length - 1);
    const stop = stops[current];
    const rings = pointsAt(stop).map((point) => `M${spot(point)}m-4,0a4,4 0 1 0 8,0a4,4 0 1 0 -8,0`);
    cursor.setAttribute("d", (stop.curves ? `M${position(data.x, stop.x)},${height - data.y.from}V${height - data.y.to}` : "") + rings.join(""));
    readout.textContent = describe(data, stop);
    readout.classList.remove("docked");
    readout.classList.toggle("docked", readout.getBoundingClientRect().bottom > innerHeight); // else it would be out of sight
  }
  function clear() {
    cursor.removeAttribute("d");
    readout.textContent = "";
    stops = current = undefined;
  }
  function follow(event) {
    load();
    const box = svg.getBoundingClientRect();
    const [x, y] = [event.clientX - box.left, event.clientY - box.top].map((pixels) => (pixels * height) / box.height);
    const distances = stops.map((stop) => Math.hypot(position(data.x, stop.x) - x, stop.curves ? 0 : spot(stop.points[0])[1] - y));
    const tick = stops.findIndex((stop, i) => stop.tick && distances[i] < TICK_REACH);
    show(tick >= 0 ? tick : distances.indexOf(Math.min(...distances)));
  }

  panel.tabIndex = 0;
  panel.role = "group";
  panel.ariaLabel = `${JSON.parse(panel.dataset.values).title || "Chart"}. The arrow keys read its values.`;
  svg.addEventListener("pointermove", follow);
  svg.addEventListener("pointerdown", follow);
  svg.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && clear()); // a finger leaves as soon as it lifts
  document.addEventListener("pointerdown", (event) => panel.contains(event.target) || clear());
  document.addEventListener("change", clear);
  panel.addEventListener("blur", clear);
  panel.addEventListener("focus", () => {
    load();
    show(current ?? (stops[0]?.curves ? Infinity : 0));
  });
  panel.addEventListener("keydown", (event) => {
    if (event.key === "Escape") return clear();
    const move = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity }[event.key];
    if (move === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    load();
    show((current ?? 0) + move * (event.shiftKey ? 10 : 1));
  });
}
