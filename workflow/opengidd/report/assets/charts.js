// Line, fan and stacked-area charts.

const QUANTILES = ["5th percentile", "10th percentile", "median", "90th percentile", "95th percentile"];
const BANDS = [{ low: 0, high: 4, opacity: 0.14 }, { low: 1, high: 3, opacity: 0.22 }];
const hasFan = (series) => series.fan?.some(Boolean);
const anyNonzero = (series) => series.some((each) => each.values.some(Boolean));

// A chart has a title, a note, x, xNames, xTicks as [x, text], and series. It may have a unit, an
// xTitle, a marker as [x, text], a value that its axis must `reach`, and `floating` if it need not
// reach zero. Series that are `filled` are stacked, `points` are not joined, and a `fan` holds the
// quantiles at each x. A line passes over values that are undefined, and breaks at NaN.
const draw = (id, chart) => frame(id, chart, (width) => paintLines(chart, width));

function paintLines(chart, width) {
  const { x, series, unit = "" } = chart;
  let stack = x.map(() => 0);
  const shapes = series.map((each) => {
    const bottom = stack;
    if (each.filled) stack = stack.map((sum, n) => sum + each.values[n]);
    return { each, bottom, top: each.filled ? stack : each.values };
  });
  const fans = series.filter(hasFan);
  const all = [...shapes.flatMap((shape) => shape.top), ...fans.flatMap((each) => each.fan.flat())]
    .filter(Number.isFinite);
  if (!chart.floating || !all.length) all.push(0, chart.reach ?? 0);
  const ticks = roundTicks(Math.min(...all), Math.max(...all), 6);
  const labels = ticks.values.map((value) => number(value, ticks.decimals) + unit);
  const height = width < 420 ? 240 : width < 600 ? 290 : 340;
  const left = 10 + Math.max(...labels.map((text) => textWidth(text)));
  const [right, top, bottom] = [width - 18, 20, height - (chart.xTitle ? 42 : 24)];
  const [x0, x1] = chart.xRange || [x[0], x.at(-1)];
  const across = (value) => left + (right - left) * (x1 > x0 ? (value - x0) / (x1 - x0) : 0.5);
  const [y0, y1] = [ticks.values[0], ticks.values.at(-1)];
  const up = (value) => bottom - ((bottom - top) * (value - y0)) / (y1 - y0);
  const point = (value, n) => `${across(x[n]).toFixed(1)} ${up(value).toFixed(1)}`;

  const { svg, add, write } = sheet(width, height);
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
  for (const { fan, colour } of fans) {
    const edge = (q) => fan.flatMap((quantiles, n) => (quantiles ? [point(quantiles[q], n)] : []));
    for (const { low, high, opacity } of BANDS) {
      const d = `M${[...edge(high), ...edge(low).reverse()].join("L")}Z`;
      add("path", { d, fill: colour, opacity, class: "band" });
    }
  }
  for (const { each, bottom: under, top: values } of shapes) {
    const given = [...x.keys()].filter((n) => values[n] !== undefined);
    const known = (n) => Number.isFinite(values[n]);
    const line = given
      .map((n, at) => (known(n) ? (known(given[at - 1]) ? "L" : "M") + point(values[n], n) : "")).join("");
    if (each.points || given.length === 1) {
      for (const n of given.filter(known)) add("circle", { cx: across(x[n]), cy: up(values[n]), ...dot(each) });
    } else if (each.filled && values.every(Number.isFinite)) {
      const back = under.map(point).reverse().join("L");
      add("path", { d: `${line}L${back}Z`, fill: each.colour, stroke: "#fff", "stroke-width": 0.6 });
    } else add("path", { d: line, ...stroke(each) });
  }
  if (chart.marker) {
    add("path", { d: `M${across(chart.marker[0])} ${top - 4}V${bottom}`, stroke: INK });
    write(chart.marker[1], across(chart.marker[0]), top - 8, "middle");
  }

  const show = (value) => number(value, ticks.decimals + 1) + (Number.isFinite(value) ? unit : "");
  const guide = add("path", { stroke: GREY, "stroke-dasharray": "2 2" });
  const describe = (event) => {
    const at = event.clientX - svg.getBoundingClientRect().left;
    const distances = x.map((value) => Math.abs(across(value) - at));
    const n = distances.indexOf(Math.min(...distances));
    guide.setAttribute("d", `M${across(x[n])} ${top}V${bottom}`);
    const range = (fan) => (fan ? ` (80% range: ${show(fan[1])} to ${show(fan[3])})` : "");
    return [chart.xNames[n], ...series.filter((each) => each.values[n] !== undefined)
      .map((each) => `${each.name}: ${show(each.values[n])}${range(each.fan?.[n])}`)];
  };
  const bands = fans.flatMap(({ colour }) => [
    { name: "80% range", colour, filled: true, opacity: 0.33 }, // the two bands, one on the other
    { name: "90% range", colour, filled: true, opacity: 0.14 },
  ]);
  const quantiles = fans.flatMap(({ name, fan }) => QUANTILES.map((quantile, q) =>
    ({ name: `${name}, ${quantile}`, values: fan.map((own) => own?.[q]) })));
  return {
    svg, describe, keys: [...series, ...bands], leave: () => guide.removeAttribute("d"),
    table: { rows: chart.xNames, columns: [...series, ...quantiles], show },
  };
}

// Put counts of people in millions or, if they are few, in thousands.
function counted(series) {
  const largest = Math.max(...series.flatMap((each) => each.values.map(Math.abs)));
  const [size, word] = largest >= 2e6 ? [1e6, "Millions"] : [1e3, "Thousands"];
  const resized = (each) => ({
    ...each, values: scaled(each.values, 1 / size), fan: each.fan?.map((own) => scaled(own, 1 / size)),
  });
  return [series.map(resized), word];
}

function overYears(years) {
  const round = years.length > 1 ? roundTicks(years[0], years.at(-1), 8).values : [];
  const inside = round.filter((y) => Number.isInteger(y) && y > years[0] && y <= years.at(-1));
  const first = Math.ceil(years[0]);
  const crowded = years.length > 12 && inside.length > 1; // history may start in any year
  const xTicks = [...(crowded && !round.includes(first) ? [] : [first]), ...inside]
    .map((year) => [year, String(year)]);
  return { x: years, xNames: years.map(String), xTicks };
}
