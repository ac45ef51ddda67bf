// One output by year: the setting with its 95% range, against the baseline.
function drawChart(svg, { baseline: usual, setting: own }) {
  const [width, height] = [Math.max(200, svg.clientWidth), svg.clientHeight];
  const [left, right, top, bottom] = [58, width - 18, 10, height - 24];
  const highest = Math.max(1, ...own.map((year) => year.upper), ...usual.map((year) => year.median));
  const power = 10 ** Math.floor(Math.log10(highest / 4));
  const tick = power * [1, 2, 5, 10].find((times) => 4 * times * power >= highest);
  const ticks = Math.ceil(highest / tick);
  const x = (at) => left + ((right - left) * at) / Math.max(1, own.length - 1);
  const y = (value) => bottom - ((bottom - top) * value) / (ticks * tick);
  const points = (years, end) => years.map((year, at) => `${x(at)},${y(year[end])}`);
  const add = (tag, attributes, text = "") => {
    const shape = svg.appendChild(document.createElementNS(svg.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
    shape.textContent = text;
  };

  svg.replaceChildren();
  for (let count = 0; count <= ticks; count++) {
    const level = y(count * tick);
    add("line", { x1: left, x2: right, y1: level, y2: level, class: "grid" });
    add("text", { x: left - 6, y: level + 4, "text-anchor": "end" }, (count * tick).toLocaleString("en-US"));
  }
  const every = Math.ceil((own.length * 55) / (right - left));
  for (let at = own.length - 1; at >= 0; at -= every) {
    add("text", { x: x(at), y: height - 6, "text-anchor": "middle" }, data.from_year + at);
  }
  const band = [...points(own, "upper"), ...points(own, "lower").reverse()];
  add("polygon", { points: band.join(" "), class: "band" });
  add("polyline", { points: points(own, "median").join(" "), class: "own" });
  add("polyline", { points: points(usual, "median").join(" "), class: "usual" });
}
