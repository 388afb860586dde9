// The pickers, and what the page shows for the reader's choice.

const DATA = JSON.parse(document.getElementById("data").textContent);
const { scenarios: SCENARIOS, years: YEARS } = DATA;
const REGIONS = DATA.areas.filter((area) => area.kind === "region");
const ROUGH = ". Small differences are rough, as each sampled household stands for many";
const DASHES = ["", "8 4", "3 2", "10 3 2 3"];
const LINE_COLOURS = COLOURS.filter((colour) => colour !== "#f0e442"); // too pale for a line

const byId = (id) => document.getElementById(id);
const cell = (area, scenario, year) => area.cells[scenario * YEARS.length + year];
const path = (area, scenario, get) => YEARS.map((_, year) => get(cell(area, scenario, year)));
const dollars = (value) => `$${number(value, 2)}`;
const percent = (share) =>
  share > 0 && share < 1e-4 ? "<0.01%" : `${number(100 * share, share < 0.1 ? 2 : 1)}%`;

function people(count) {
  if (count >= 1e9) return `${number(count / 1e9, 2)} billion`;
  if (count >= 1e6) return `${number(count / 1e6, count < 1e8 ? 1 : 0)} million`;
  return number(Number(count.toPrecision(count < 1e3 ? 1 : 2)), 0);
}

// Put counts of people in millions or, if they are few, in thousands.
function counted(series) {
  const largest = Math.max(...series.flatMap((each) => each.values.map(Math.abs)));
  const [size, word] = largest >= 2e6 ? [1e6, "Millions"] : [1e3, "Thousands"];
  const scaled = series.map((each) => ({ ...each, values: each.values.map((v) => v / size) }));
  return [scaled, word];
}

function overYears(years) {
  const round = years.length > 1 ? roundTicks(years[0], years.at(-1), 8).values : [];
  const inside = round.filter((y) => Number.isInteger(y) && y > years[0] && y <= years.at(-1));
  const xTicks = [years[0], ...inside].map((year) => [year, String(year)]);
  return { x: years, xNames: years.map(String), xTicks };
}

// A line for each scenario or, where colours would run out, for the chosen one and its baseline.
function scenarioLines({ scenario, baseline }, values) {
  const few = SCENARIOS.length <= LINE_COLOURS.length;
  const shown = few ? [...SCENARIOS.keys()] : [...new Set([baseline, scenario])];
  return shown.map((index, n) => ({
    index, name: SCENARIOS[index], values: values(index), colour: LINE_COLOURS[n],
    dash: DASHES[n % DASHES.length], width: index === scenario ? 3.4 : 2,
  }));
}

// The world is stacked by region; regions beyond the colours go together.
function byRegion(area, values) {
  const parts = area.kind === "world" ? REGIONS : [area];
  const series = parts.map((part) => ({ name: part.name, values: values(part) }));
  if (series.length > COLOURS.length) {
    const rest = series.splice(COLOURS.length - 1);
    const sums = rest[0].values.map((_, n) => rest.reduce((sum, each) => sum + each.values[n], 0));
    series.push({ name: `${rest.length} other regions`, values: sums });
  }
  return series.map((each, n) => ({ ...each, colour: COLOURS[n], filled: true }));
}

function headline({ area, scenario, baseline, year, line, below }) {
  const [now, start] = [cell(area, scenario, year), cell(area, scenario, 0)];
  const other = cell(area, baseline, year);
  const rate = (c) => percent(c.poor[line] / c.people);
  byId("heading").textContent = `${area.name} in ${YEARS[year]}: ${SCENARIOS[scenario]}`;
  let lead = `${rate(now)} of people live ${below} in ${YEARS[year]}`;
  lead += year ? `, against ${rate(start)} in ${YEARS[0]}.` : ".";
  if (baseline !== scenario) {
    const more = now.poor[line] - other.poor[line];
    const change = `${people(Math.abs(more))} ${more > 0 ? "more" : "fewer"} people than`;
    lead += ` That is ${more ? change : "as many people as"} under ${SCENARIOS[baseline]}.`;
  }
  byId("lead").textContent = lead;
  const cards = {
    "Poverty rate": rate,
    "People in poverty": (c) => people(c.poor[line]),
    "Mean welfare a day": (c) => dollars(c.mean),
    "Inequality (Gini)": (c) => number(c.gini, 3),
  };
  byId("cards").replaceChildren(...Object.entries(cards).map(([name, get]) => {
    const notes = year ? [`${YEARS[0]}: ${get(start)}`] : [];
    if (baseline !== scenario) notes.push(`${SCENARIOS[baseline]}: ${get(other)}`);
    return element("div", {}, name, element("b", {}, get(now)),
      ...notes.map((note) => element("small", {}, note)));
  }));
  byId("remark").hidden = !area.code;
  byId("remark").textContent = area.code ? DATA.remarks[area.code] : "";
}

function drawPoverty(choice) {
  const { area, scenario, line, below, place } = choice;
  const poor = (part, index) => path(part, index, (c) => c.poor[line]);
  draw("paths", {
    title: `Share of people ${below}`, note: area.name, unit: "%", ...overYears(YEARS),
    series: scenarioLines(choice, (s) => path(area, s, (c) => (100 * c.poor[line]) / c.people)),
  });
  const [stacked, size] = counted(byRegion(area, (part) => poor(part, scenario)));
  draw("poor", {
    title: `People ${below}`, note: `${size}. ${place}`, series: stacked, ...overYears(YEARS),
  });
  const gaps = scenarioLines(choice, (s) =>
    poor(area, s).map((count, n) => count - poor(area, DATA.baselines[s])[n]));
  const [series, word] = counted(gaps.filter(({ index }) => DATA.baselines[index] !== index));
  draw("impact", series.length && {
    title: `More or fewer people ${below}`, series, ...overYears(YEARS),
    note: `${word}, each scenario against its baseline. ${area.name}${area.code ? ROUGH : ""}`,
  });
  const warming = DATA.warming && scenarioLines(choice, (s) => DATA.warming.paths[s])
    .filter((each) => each.values.some(Number.isFinite));
  draw("warming", warming?.length && {
    title: "Global warming", note: "Degrees Celsius above 1850 to 1900", unit: "°",
    series: warming, ...overYears(DATA.warming.years),
  });
}

function drawDistribution({ area, scenario, year, line, place }) {
  const bars = (part, when) => {
    const c = cell(part, scenario, when);
    return c.bars.map((share) => (share / 1e4) * c.people);
  };
  const layers = byRegion(area, (part) => bars(part, year));
  const before = { name: `Everyone in ${YEARS[0]}`, colour: INK, dash: "5 3", width: 1.8 };
  if (year) layers.push({ ...before, values: bars(area, 0) });
  const [series, word] = counted(layers);
  const edges = DATA.edges;
  const x = edges.slice(1).map((edge, n) => Math.log(edge * edges[n]) / 2);
  const xNames = x.map((_, n) => `${dollars(edges[n])} to ${dollars(edges[n + 1])}`);
  xNames[0] = `Under ${dollars(edges[1])}`;
  xNames[x.length - 1] = `Over ${dollars(edges.at(-2))}`;
  draw("distribution", {
    title: `How many live on how much in ${YEARS[year]}`, series, x, xNames,
    note: `${word} in each band, with three bands to a doubling. ${place}`,
    xTicks: [1, 3, 10, 30, 100, 300].map((value) => [Math.log(value), `$${value}`]),
    xTitle: "Dollars a day, on a log scale",
    marker: [Math.log(DATA.lines[line]), `${dollars(DATA.lines[line])} line`],
  });
  const groups = area.code ? "farm and skill groups" : "countries";
  draw("inequality", {
    title: `Inequality between and within ${groups}`, note: `Theil index. ${place}`,
    ...overYears(YEARS),
    series: ["Between", "Within"].map((part, n) => ({
      name: `${part} ${groups}`, colour: COLOURS[n], filled: true,
      values: path(area, scenario, (c) => c.theil[n]),
    })),
  });
}

function drawIncidence(choice) {
  const { area, year } = choice;
  const means = (scenario, when) => cell(area, scenario, when).means;
  const change = (before, after, span) =>
    after.map((v, n) => (before[n] > 0 && v >= 0 ? 100 * ((v / before[n]) ** (1 / span) - 1) : NaN));
  const step = 100 / means(0, 0).length;
  const axis = {
    x: means(0, 0).map((_, n) => (n + 0.5) * step), xRange: [0, 100], unit: "%",
    xNames: means(0, 0).map((_, n) => `Percentiles ${n * step + 1} to ${(n + 1) * step}`),
    xTicks: [0, 20, 40, 60, 80, 100].map((rank) => [rank, String(rank)]),
    xTitle: "Percentile, from poorest to richest",
  };
  const end = year || YEARS.length - 1; // the base year has no change to show
  draw("growth", end && {
    title: `Growth in welfare, ${YEARS[0]} to ${YEARS[end]}`, ...axis,
    note: `Percent a year. ${area.name}`,
    series: scenarioLines(choice, (s) => change(means(s, 0), means(s, end), YEARS[end] - YEARS[0])),
  });
  const series = scenarioLines(choice, (s) => change(means(DATA.baselines[s], end), means(s, end), 1))
    .filter(({ index }) => DATA.baselines[index] !== index);
  draw("incidence", series.length && {
    title: `Gain or loss in welfare in ${YEARS[end]}`, series, ...axis,
    note: `Each scenario against its baseline. ${area.name}`,
  });
}

function drawClasses({ area, scenario, place }) {
  draw("classes", {
    title: "Below, in and above the middle class", note: `Share of people. ${place}`, unit: "%",
    ...overYears(YEARS),
    series: ["Below", "Middle class", "Above"].map((name, n) => ({
      name, colour: COLOURS[[4, 0, 1][n]], filled: true,
      values: path(area, scenario, (c) => 100 * c.classes[n]),
    })),
  });
  const [series, word] = counted(
    byRegion(area, (part) => path(part, scenario, (c) => c.classes[1] * c.people)));
  draw("middle", {
    title: "People in the middle class", note: `${word}. ${place}`, series, ...overYears(YEARS),
  });
}

function show() {
  const [scenario, index, year, line] =
    ["scenario", "area", "year", "line"].map((id) => Number(byId(id).value));
  const area = DATA.areas[index];
  const choice = {
    area, scenario, year, line, baseline: DATA.baselines[scenario],
    below: `below ${dollars(DATA.lines[line])} a day`,
    place: `${area.name}, ${SCENARIOS[scenario]}`,
  };
  for (const part of [headline, drawPoverty, drawDistribution, drawIncidence, drawClasses]) {
    part(choice);
  }
}

function start() {
  const options = (names) => names.map((name, n) => element("option", { value: n }, String(name)));
  byId("scenario").append(...options(SCENARIOS));
  byId("year").append(...options(YEARS));
  byId("year").value = YEARS.length - 1;
  byId("line").append(...options(DATA.lines.map((line) => `${dollars(line)} a day`)));
  const [world, ...others] = options(DATA.areas.map((area) => area.name));
  byId("area").append(world,
    element("optgroup", { label: "Regions" }, ...others.slice(0, REGIONS.length)),
    element("optgroup", { label: "Countries" }, ...others.slice(REGIONS.length)));
  document.querySelector("nav").onchange = show;
  let width = innerWidth;
  addEventListener("resize", () => {
    if (width !== innerWidth) show();
    width = innerWidth;
  });
  show();
}

start();
