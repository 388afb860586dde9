// The run's numbers. Scenarios, years and lines go by their positions.

const DATA = JSON.parse(document.getElementById("data").textContent, (_, value) =>
  (typeof value === "string" ? value.replace(/[\0-\x1f\ufffe\uffff]/g, " ") : value)); // which XML forbids
const { scenarios: NAMES, titles: SCENARIOS, years: YEARS } = DATA;
DATA.areas.forEach((area, row) => Object.assign(area, { row, key: area.code || area.name }));
const REGIONS = DATA.areas.filter((area) => area.kind === "region" && !area.hidden);
const COUNTRIES = DATA.areas.filter((area) => area.code).sort((a, b) => a.name.localeCompare(b.name));

const DIGITS = new Uint8Array(128);
[..."0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ+/"]
  .forEach((letter, n) => (DIGITS[letter.charCodeAt(0)] = n));

// The reverse of report/packing.py.
function unpack({ shape, decimals, text }) {
  const [values, scale] = [new Float64Array(shape.reduce((a, b) => a * b)), 10 ** decimals];
  for (let at = 0, n = 0, code = 0, unit = 1; at < text.length; at++) {
    const digit = DIGITS[text.charCodeAt(at)];
    code += (digit % 32) * unit;
    unit *= 32;
    if (digit >= 32) continue;
    values[n++] = code ? (code % 2 ? code - 1 : -code) / 2 / scale : NaN;
    code = 0;
    unit = 1;
  }
  return values;
}

// The number, or the nested lists, at these first places of a packed array.
function read(packed, ...places) {
  const { shape } = packed;
  if (places.length < shape.length) {
    return Array.from({ length: shape[places.length] }, (_, n) => read(packed, ...places, n));
  }
  packed.values ??= unpack(packed);
  return packed.values[places.reduce((at, place, n) => at * shape[n] + place)] ?? NaN;
}

const cells = (scenario, year) => DATA.cells[scenario * YEARS.length + year];
const cell = (area, scenario, year) =>
  new Proxy(cells(scenario, year).columns, { get: (columns, name) => read(columns[name], area.row) });
const path = (area, scenario, get) => YEARS.map((_, year) => get(cell(area, scenario, year)));

// One of report/range_data.py's lists, such as the 5, 10, 50, 90 and 95 percent quantiles, or null.
function drawn(name, { area, scenario, year, line }) {
  const packed = DATA.ranges[name];
  if (!packed) return null;
  const values = read(packed, ...[area.row, scenario, year, line].slice(0, packed.shape.length - 1));
  return values.some(Number.isFinite) ? values : null;
}

const cellAt = (at) => cell(at.area, at.scenario, at.year);
// A projection is compared with the last observed year, and an observed year with the first.
const startOf = (year) => (year > DATA.observed ? DATA.observed : 0);
const isBaseline = (scenario) => DATA.baselines[scenario] === scenario;
const baselineAt = (at) => ({ ...at, scenario: DATA.baselines[at.scenario] });
const scaled = (values, times) => values && values.map((value) => value * times);

// What can be measured at a place `at`, which is an area, a scenario, a year and a line.
// The cube's own measures come from cube/measures.py, and two more are derived.
const OWN = Object.fromEntries(Object.entries(DATA.measures).map(([key, { name, kind }]) => {
  const atLines = DATA.cells[0].columns[key].shape.length > 1;
  const value = (at) => (atLines ? cellAt(at)[key][at.line] : cellAt(at)[key]);
  return [key, { name, kind, atLines, value, range: (at) => drawn(key, at) }];
}));
const MEASURES = {
  headcount: { ...OWN.headcount, value: (at) => cellAt(at).poor[at.line] / cellAt(at).people },
  poor: {
    name: "People in poverty", kind: "count", atLines: true, value: (at) => cellAt(at).poor[at.line],
    range: (at) => scaled(drawn("headcount", at), cellAt(at).people),
  },
  ...Object.fromEntries(Object.entries(OWN).filter(([key]) => key !== "headcount")),
  middle_class: {
    name: "Share in the middle class", kind: "rate", value: (at) => cellAt(at).classes[1],
    range: () => null,
  },
};
const quote = (measure, at) => quoted(measure.kind, measure.value(at), measure.range(at));
const pushed = (at) => MEASURES.poor.value(at) - MEASURES.poor.value(baselineAt(at));

// The Gini of several countries if all surveys took the same share of growth, where that differs.
function commonGini(at) {
  const common = !at.area.code && cells(at.scenario, at.year).columns.giniCommon && cellAt(at).giniCommon;
  if (!common || Math.abs(common - cellAt(at).gini) < 0.0005) return "";
  return `${number(common, 3)} in ${YEARS[at.year]} if income surveys took the same share of growth as consumption surveys`;
}
