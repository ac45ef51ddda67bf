"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const CHOICES = ["scenario", "population", "indicator", "other"];
const saved = new URLSearchParams(location.hash.slice(1));
const shown = (value) => value.toLocaleString("en-GB", { maximumSignificantDigits: 3 });

function fill(id, choices, preferred) {
  const select = byId(id);
  const wanted = select.value || preferred;
  select.replaceChildren(...choices.map(([value, label]) => new Option(label, value)));
  if (choices.some(([value]) => value === wanted)) select.value = wanted;
}

function add(tag, attributes, text = "") {
  const chart = byId("chart");
  const node = document.createElementNS(chart.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  chart.append(node);
}

function drawFan(rows, baseline) {
  const chart = byId("chart");
  chart.replaceChildren();
  const { width, height } = chart.getBoundingClientRect();
  const highest = Math.max(...rows.map((row) => row[2]), ...baseline.map((row) => row[0])) || 1;
  const power = 10 ** Math.floor(Math.log10(highest / 4));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= highest / 5);
  const ticks = Math.ceil(highest / step);
  const left = 14 + 7.5 * shown(ticks * step).length;
  const x = (index) => left + ((width - left - 20) * index) / (rows.length - 1);
  const y = (value) => 10 + (height - 36) * (1 - value / (ticks * step));
  const points = (series, end) => series.map((row, index) => `${x(index)},${y(row[end])}`);

  for (let tick = 0; tick <= ticks; tick++) {
    const level = y(tick * step);
    add("line", { x1: left, x2: width - 20, y1: level, y2: level, stroke: "#ddd" });
    add("text", { x: left - 6, y: level + 4, "text-anchor": "end" }, shown(tick * step));
  }
  const every = Math.ceil((rows.length * 50) / (width - left));
  data.years.forEach((year, index) => {
    if (index % every === 0) add("text", { x: x(index), y: height - 6, "text-anchor": "middle" }, year);
  });
  const band = [...points(rows, 2), ...points(rows, 1).reverse()];
  add("polygon", { points: band.join(" "), fill: "#9dbfdd", opacity: 0.8 });
  add("polyline", { points: points(rows, 0).join(" "), fill: "none", stroke: "#123f66", "stroke-width": 3 });
  add("polyline", { points: points(baseline, 0).join(" "), fill: "none", stroke: "#000", "stroke-dasharray": "6 4" });
}

function update() {
  const [scenario, population, other] = ["scenario", "population", "other"].map((id) => byId(id).value);
  fill("indicator", data.indicator.filter(([name]) => data.units[`${population}|${name}`]), saved.get("indicator") ?? "new_infections");
  const output = `${population}|${byId("indicator").value}`;
  const [rows, baseline] = [scenario, other].map((name) => data.series[`${name}|${output}`]);
  const effect = (name) => (name === "baseline" ? "The baseline holds every lever where it is."
    : `${new Map(data.scenario).get(name)}: against the baseline, we expect ${data.impact[`${name}|${population}`]} in this population by ${data.years.at(-1)}.`);
  byId("impact").textContent = [...new Set(other === "baseline" ? [scenario] : [scenario, other])].map(effect).join(" ");
  byId("legend").textContent =
    `${byId("indicator").selectedOptions[0].text} (${data.units[output]}). ` +
    "Solid line and band: the scenario's middle estimate and its 95% range. Dashed line: what it is set against.";
  drawFan(rows, baseline);
  const body = byId("values").tBodies[0];
  body.replaceChildren();
  rows.forEach(([median, lower, upper], index) => {
    const row = body.insertRow();
    row.insertCell().textContent = data.years[index];
    for (const text of [shown(median), `${shown(lower)} to ${shown(upper)}`, shown(baseline[index][0])]) {
      Object.assign(row.insertCell(), { textContent: text, className: "number" });
    }
  });
}

function remember() {
  const link = new URLSearchParams(CHOICES.map((id) => [id, byId(id).value]));
  try { history.replaceState(null, "", `#${link}`); } catch { /* A mail viewer may forbid it. */ }
}

for (const id of ["scenario", "other"]) fill(id, data.scenario, saved.get(id) ?? "baseline");
fill("population", data.population, saved.get("population") ?? "adults");
for (const id of CHOICES) byId(id).addEventListener("change", () => { update(); remember(); });
window.addEventListener("resize", update);
update();
