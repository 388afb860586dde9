"use strict";
// Line and stacked-area charts in SVG. Names only ever enter the page as text nodes.

// Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
const COLOURS = [
  "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#7f7f7f",
];
const INK = "#1c2430";

function element(tag, attributes, ...children) {
  const drawn = ["svg", "path", "text", "circle"].includes(tag);
  const node = drawn
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

// Round values that cover low to high, and the decimals that tell them apart.
function roundTicks(low, high, count) {
  const rough = (high - low || 1) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((times) => times * power >= rough);
  const first = Math.floor(low / step + 1e-9);
  const last = Math.max(Math.ceil(high / step - 0.01), first + 1);
  const values = Array.from({ length: last - first + 1 }, (_, n) => (first + n) * step);
  return { values, decimals: Math.max(0, -Math.floor(Math.log10(step) + 1e-9)) };
}

function number(value, decimals) {
  if (!Number.isFinite(value)) return "n/a";
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return (Number(value.toFixed(decimals)) + 0).toLocaleString("en", digits).replace("-", "−");
}

function stroke(series) {
  const dash = series.dash || "none";
  return { fill: "none", stroke: series.colour, "stroke-width": series.width || 2.5,
    "stroke-dasharray": dash, "stroke-linejoin": "round" };
}

function legend(series) {
  const keys = series.map((each) => {
    const look = each.filled ? { stroke: each.colour, "stroke-width": 10 } : stroke(each);
    const width = each.filled ? 12 : 26;
    const mark = element("path", { d: `M0 5H${width}`, ...look });
    return element("span", {}, element("svg", { width, height: 10 }, mark), each.name);
  });
  return element("div", { class: "legend" }, ...keys);
}

function numbersTable(chart, show) {
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const rows = chart.x.map((_, n) =>
    row("td", [chart.xNames[n], ...chart.series.map((each) => show(each.values[n]))]));
  const head = row("th", ["", ...chart.series.map((each) => each.name)]);
  return element("details", {}, element("summary", {}, "Show the numbers"),
    element("div", { class: "scroll" }, element("table", {}, head, ...rows)));
}

// A chart has a title, a note, x, xNames, xTicks as [x, text], and series. Series that are
// `filled` are stacked. It may have a unit, an xTitle and a marker as [x, text].
function draw(id, chart) {
  const figure = document.getElementById(id);
  figure.hidden = !chart;
  if (!chart) return figure.replaceChildren();
  const { x, series, unit = "" } = chart;
  let stack = x.map(() => 0);
  const shapes = series.map((each) => {
    const bottom = stack;
    if (each.filled) stack = stack.map((sum, n) => sum + each.values[n]);
    return { each, bottom, top: each.filled ? stack : each.values };
  });
  const all = shapes.flatMap((shape) => shape.top).filter(Number.isFinite);
  const ticks = roundTicks(Math.min(0, ...all), Math.max(0, ...all), 6);
  const labels = ticks.values.map((value) => number(value, ticks.decimals) + unit);
  const [width, height] = [figure.clientWidth, figure.clientWidth < 420 ? 240 : 290];
  const left = 12 + 7 * Math.max(...labels.map((label) => label.length));
  const [right, top, bottom] = [width - 18, 20, height - (chart.xTitle ? 42 : 24)];
  const [x0, x1] = chart.xRange || [x[0], x.at(-1)];
  const across = (value) => left + (right - left) * (x1 > x0 ? (value - x0) / (x1 - x0) : 0.5);
  const [y0, y1] = [ticks.values[0], ticks.values.at(-1)];
  const up = (value) => bottom - ((bottom - top) * (value - y0)) / (y1 - y0);
  const point = (value, n) => `${across(x[n]).toFixed(1)} ${up(value).toFixed(1)}`;

  const svg = element("svg", { width, height, viewBox: `0 0 ${width} ${height}`, role: "img",
    "aria-label": `${chart.title}. ${chart.note}` });
  const add = (...given) => svg.appendChild(element(...given));
  const write = (text, atX, y, anchor) => add("text", { x: atX, y, "text-anchor": anchor }, text);
  ticks.values.forEach((value, n) => {
    add("path", { d: `M${left} ${up(value)}H${right}`, stroke: value ? "#e4e8ed" : "#8b95a3" });
    write(labels[n], left - 6, up(value) + 4, "end");
  });
  let free = 0;
  for (const [value, text] of chart.xTicks) {
    if (across(value) - 4 * text.length < free) continue;
    free = across(value) + 4 * text.length;
    add("path", { d: `M${across(value)} ${bottom}v4`, stroke: "#8b95a3" });
    write(text, across(value), bottom + 17, "middle");
  }
  if (chart.xTitle) write(chart.xTitle, (left + right) / 2, height - 6, "middle");
  for (const shape of shapes) {
    const known = (n) => Number.isFinite(shape.top[n]);
    const line = shape.top
      .map((value, n) => (known(n) ? (known(n - 1) ? "L" : "M") + point(value, n) : "")).join("");
    if (shape.each.filled && shape.top.every(Number.isFinite)) {
      const back = shape.bottom.map(point).reverse().join("L");
      add("path", { d: `${line}L${back}Z`, fill: shape.each.colour, stroke: "#fff",
        "stroke-width": 0.6 });
    } else add("path", { d: line, ...stroke(shape.each) });
    if (x.length === 1 && known(0)) {
      add("circle", { cx: across(x[0]), cy: up(shape.top[0]), r: 4, fill: shape.each.colour });
    }
  }
  if (chart.marker) {
    add("path", { d: `M${across(chart.marker[0])} ${top - 4}V${bottom}`, stroke: INK });
    write(chart.marker[1], across(chart.marker[0]), top - 8, "middle");
  }

  const show = (value) => number(value, ticks.decimals + 1) + (Number.isFinite(value) ? unit : "");
  const tip = element("div", { class: "tip", hidden: "" });
  const guide = add("path", { stroke: "#535d6b", "stroke-dasharray": "2 2" });
  svg.onpointermove = svg.onpointerdown = (event) => {
    const at = event.clientX - svg.getBoundingClientRect().left;
    const distances = x.map((value) => Math.abs(across(value) - at));
    const n = distances.indexOf(Math.min(...distances));
    const values = series.map((each) => `${each.name}: ${show(each.values[n])}`);
    tip.textContent = [chart.xNames[n], ...values].join("\n");
    tip.style.cssText = `top: 60px; ${at > width / 2 ? `left: ${left}px` : "right: 0"}`;
    tip.hidden = false;
    guide.setAttribute("d", `M${across(x[n])} ${top}V${bottom}`);
  };
  svg.onpointerleave = (event) => {
    if (event.pointerType === "touch") return;
    tip.hidden = true;
    guide.removeAttribute("d");
  };
  const caption = element("figcaption", {}, element("b", {}, chart.title),
    element("span", {}, chart.note));
  figure.replaceChildren(caption, svg, legend(series), numbersTable(chart, show), tip);
}
