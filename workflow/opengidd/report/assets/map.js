// Any measure by country: on a map or, where there are no outlines, as ranked bars.

const SINCE = startOf(YEARS.length - 1);
const VIEWS = { level: "Level", change: `Change since ${YEARS[SINCE]}`, effect: "Scenario's effect" };
// ColorBrewer's YlGnBu and PuOr (Cynthia Brewer), which read under colour blindness.
const RISING = ["#ffffcc", "#c7e9b4", "#7fcdbb", "#41b6c4", "#1d91c0", "#225ea8", "#0c2c84"];
const DIVERGING = ["#542788", "#998ec3", "#d8daeb", "#f7f7f7", "#fee0b6", "#f1a340", "#b35806"];
const NO_DATA = "url(#hatched)"; // to some readers, any grey looks like one of the classes
// How each measure is scaled and shaded. Levels keep their classes, so that maps compare.
const SHADING = {
  headcount: { times: 100, words: "Percent", breaks: [1, 3, 10, 20, 40, 60] },
  poor: { times: 1e-6, words: "Millions", breaks: [0.1, 0.3, 1, 3, 10, 30] },
  mean_welfare: { times: 1, words: "Dollars a day", breaks: [3, 5, 10, 20, 40, 60], good: true },
  gini: { times: 1, words: "Gini index", breaks: [0.3, 0.35, 0.4, 0.45, 0.5, 0.55] },
  middle_class: { times: 100, words: "Percent", breaks: [5, 10, 20, 35, 50, 65], good: true },
};
for (const [key, { kind, value }] of Object.entries(MEASURES)) { // the others go by the first year's spread
  if (SHADING[key]) continue;
  const times = kind === "rate" ? 100 : 1;
  const all = COUNTRIES.map((area) => times * value({ area, scenario: 0, year: 0, line: 0 })).sort((a, b) => a - b);
  const breaks = [1, 2, 3, 4, 5, 6].map((n) => Number(Math.max(all[Math.floor((n * all.length) / 7)], n / 1000).toPrecision(2)));
  SHADING[key] = { times, breaks, words: { rate: "Percent", dollars: "Dollars a day", index: "Index" }[kind] };
}
const MOST_RANKED = 20;
const SHAPES = DATA.outlines?.paths ?? {};

// The chosen measure in each country, with its quantiles where they were drawn.
function byCountry(choice) {
  const { measure: key, view } = choice;
  const [measure, { times, words }] = [MEASURES[key], SHADING[key]];
  const places = COUNTRIES.map((area) => ({ ...choice, area }));
  if (view === "level") {
    return { words, values: places.map((at) => times * measure.value(at)),
      fan: places.map((at) => scaled(measure.range(at), times)) };
  }
  const relative = key === "mean_welfare";
  const values = places.map((at) => {
    const [now, then] = [at, view === "effect" ? baselineAt(at) : { ...at, year: SINCE }].map(measure.value);
    return relative ? 100 * (now / then - 1) : times * (now - then);
  });
  const fan = places.map((at) => view === "effect" && ["headcount", "poor"].includes(key)
    ? scaled(drawn("pushed_into_poverty", at), times / (key === "poor" ? 1 : cellAt(at).people)) : null);
  return { values, fan, words: relative ? "Percent" : words.replace("Percent", "Percentage points") };
}

// Three classes on each side of zero. About a tenth of the countries fall in the outer two.
function changeBreaks(values) {
  const sizes = values.map(Math.abs).filter((size) => size > 0).sort((a, b) => a - b);
  const rung = Math.round(2 * Math.log10(sizes[Math.floor(0.9 * sizes.length)] ?? 1));
  const steps = [0, 1, 2].map((down) => Number(`${(rung - down) % 2 ? 3 : 1}e${Math.floor((rung - down) / 2)}`));
  return [...steps.map((step) => -step), ...steps.reverse()];
}

function drawCountries(choice) {
  const { area, scenario, baseline, year, measure, view, below } = choice;
  const { values, fan, words } = byCountry(choice);
  const name = MEASURES[measure].name;
  const against = {
    level: "", change: `, against ${YEARS[SINCE]}`,
    effect: scenario === baseline ? " is a baseline, so choose another scenario" : `, against ${SCENARIOS[baseline]}`,
  }[view];
  const chart = {
    title: `${name} in ${YEARS[year]}${view === "level" ? "" : `: ${VIEWS[view].toLowerCase()}`}`,
    note: `${words}${MEASURES[measure].atLines ? `, ${below}` : ""}. ${SCENARIOS[scenario]}${against}`,
    series: [{ name, values, fan, colour: COLOURS[4], finest: measure === "poor" ? 6 : undefined }], signed: view !== "level",
  };
  if (COUNTRIES.some(({ code }) => SHAPES[code])) {
    chart.note += ". Borders are Natural Earth's, and imply no judgement on any territory";
    return frame("map", chart, (width) => paintMap(chart, choice, words, width));
  }
  const marked = COUNTRIES.indexOf(area);
  const inside = [...COUNTRIES.keys()].filter((n) => area.kind !== "region" || COUNTRIES[n].region === area.name);
  const shown = inside.sort((a, b) => Math.abs(values[b]) - Math.abs(values[a]))
    .filter((n, rank) => rank < MOST_RANKED || n === marked).sort((a, b) => values[b] - values[a]);
  if (area.kind === "region") chart.note += `. ${area.name}`;
  if (shown.length < inside.length) chart.note += `. The ${MOST_RANKED} largest of ${inside.length}`;
  drawBars("map", { ...chart, shown, marked, areas: COUNTRIES, names: COUNTRIES.map((each) => each.name) });
}

function paintMap({ series }, choice, words, width) {
  const [{ values, fan }, level] = [series[0], choice.view === "level"];
  const breaks = level ? SHADING[choice.measure].breaks : changeBreaks(values);
  const colours = level ? RISING : SHADING[choice.measure].good ? [...DIVERGING].reverse() : DIVERGING;
  const fills = new Map(COUNTRIES.map(({ code }, n) => [code,
    Number.isFinite(values[n]) ? colours[breaks.filter((edge) => values[n] >= edge).length] : NO_DATA]));
  const chosen = COUNTRIES.filter((each) => each === choice.area || each.region === choice.area.name);
  const { size, small } = DATA.outlines;
  const tiles = COUNTRIES.filter(({ code }) => !SHAPES[code] || small.includes(code))
    .sort((a, b) => a.code.localeCompare(b.code));
  const [zoom, perRow] = [width / size[0], Math.floor(width / 37)];
  const [scaleTop, pitch] = [Math.round(size[1] * zoom) + 12, width / perRow];
  const tilesTop = scaleTop + 56;
  const { svg, add, write } = sheet(width, tilesTop + 26 * Math.ceil(tiles.length / perRow));

  for (const [id, scale] of [["hatched", 1], ["hatched-map", 1 / zoom]]) {
    add("pattern", { id, width: 4, height: 4, patternUnits: "userSpaceOnUse", patternTransform: `rotate(45) scale(${scale})` },
      element("path", { d: "M2 0V4", stroke: "#8b95a3" }));
  }
  const world = add("g", { transform: `translate(0 4) scale(${zoom})`, stroke: "#6b7480",
    "stroke-width": (width < 600 ? 0.25 : 0.4) / zoom, "stroke-linejoin": "round", "fill-rule": "evenodd" });
  for (const [code, d] of Object.entries(SHAPES)) {
    const fill = (fills.get(code) ?? NO_DATA).replace("hatched", "hatched-map");
    world.append(element("path", { d, fill, ...(fills.has(code) && { "data-area": code }) }));
  }
  const outline = chosen.map(({ code }) => SHAPES[code] ?? "").join("");
  const bold = (chosen.length > 1 ? 0.9 : 1.6) / zoom;
  world.append(element("path", { d: outline, fill: "none", stroke: "#000", "stroke-width": bold }));

  const step = Math.min(64, width / colours.length);
  const left = (width - step * colours.length) / 2;
  colours.forEach((fill, n) =>
    add("rect", { x: left + n * step, y: scaleTop, width: step, height: 10, fill, stroke: "#8b95a3", "stroke-width": 0.5 }));
  breaks.forEach((edge, n) => write(`${edge > 0 && !level ? "+" : ""}${edge}`.replace(/^-/, "−"),
    left + (n + 1) * step, scaleTop + 24, "middle"));

  if (tiles.length) write("Small states and territories", 0, tilesTop - 7);
  tiles.forEach((each, n) => {
    const [x, y, fill] = [(n % perRow) * pitch + 1, tilesTop + 26 * Math.floor(n / perRow), fills.get(each.code)];
    const dark = parseInt(fill.slice(3, 5), 16) < 110;
    const edge = chosen.includes(each) ? { stroke: "#000", "stroke-width": 2 } : { stroke: "#8b95a3", "stroke-width": 0.5 };
    add("g", { "data-area": each.code },
      element("rect", { x, y, width: pitch - 3, height: 23, rx: 3, fill, ...edge }),
      element("text", { x: x + pitch / 2 - 1.5, y: y + 15.5, "text-anchor": "middle", "font-size": 11,
        fill: dark ? "#fff" : "#000" }, each.code));
  });

  const finest = Math.min(...breaks.map(Math.abs));
  const decimals = Math.min(8, Math.max(0, (level ? 2 : 1) - Math.floor(Math.log10(finest))));
  const describe = (event) => {
    const code = event.target.closest("[data-area]")?.dataset.area;
    const n = COUNTRIES.findIndex((each) => each.code === code);
    if (n < 0) return null;
    if (level) return [COUNTRIES[n].name, bracketed(quote(MEASURES[choice.measure], { ...choice, area: COUNTRIES[n] }))];
    const [own, low, high] = supported([values[n], fan[n]?.[1], fan[n]?.[3]], decimals, series[0].finest);
    return [COUNTRIES[n].name, `${words}: ${bracketed([own, fan[n] && `${low} to ${high}`])}`];
  };
  const columns = [...series, ...(fan.some(Boolean) ? rangeColumns(series[0]) : [])];
  return {
    svg, describe, keys: [{ name: "No figure in this run", colour: NO_DATA, filled: true }],
    table: { rows: COUNTRIES.map((each) => each.name), columns, show: (value) => number(value, decimals) },
  };
}
