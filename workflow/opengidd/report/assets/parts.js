// Charts that split a total: by region, step, segment, income and class.

const STEPS = {
  demography: "Population, age and education", migration: "Moves out of farming",
  wage_gaps: "Pay gaps", growth: "Growth", prices: "Prices", anchoring: "Later surveys",
  damages: "Unequal damages",
};
const SEGMENTS = {
  farm_unskilled: "Farm, unskilled", nonfarm_unskilled: "Non-farm, unskilled",
  farm_skilled: "Farm, skilled", nonfarm_skilled: "Non-farm, skilled", unclassified: "Work not known",
};
const sum = (values) => values.reduce((a, b) => a + b, 0);

// The world is stacked by region; regions beyond the colours go together.
function byRegion(area, values) {
  const parts = area.kind === "world" ? REGIONS : [area];
  const series = parts.map((part) => ({ name: part.name, values: values(part) }));
  if (series.length > COLOURS.length) {
    const rest = series.splice(COLOURS.length - 1);
    const sums = rest[0].values.map((_, n) => sum(rest.map((each) => each.values[n])));
    series.push({ name: `${rest.length} other regions`, values: sums });
  }
  return series.map((each, n) => ({ ...each, colour: COLOURS[n], filled: true }));
}

function drawPoor({ area, scenario, year, line, below, place }) {
  const [series, word] = counted(byRegion(area, (part) => path(part, scenario, (c) => c.poor[line])));
  draw("poor", anyNonzero(series) && { title: `People ${below}`, note: `${word}. ${place}`, series, ...overYears(YEARS) });
  const { segments, segmentsPoor } = cell(area, scenario, year);
  const held = [...segments.keys()].filter((n) => segments[n] > 0);
  const [all, poor] = [segments, segmentsPoor[line]].map((counts) => held.map((n) => counts[n]));
  drawBars("segments", held.length > 1 && sum(poor) > 0 && {
    title: `Who lives ${below} in ${YEARS[year]}`, note: place, unit: "%", decimals: 1,
    names: held.map((n) => label(DATA.segments[n], SEGMENTS)),
    series: [
      { name: "Share of the poor", colour: COLOURS[0], values: scaled(poor, 100 / sum(poor)) },
      { name: "Share of all people", colour: COLOURS[1], values: scaled(all, 100 / sum(all)) },
    ],
    more: [{ name: "Poverty rate", values: poor.map((count, n) => (100 * count) / all[n]) }],
  });
}

// Pathways of warming by families of damages, or by name where two scenarios share both.
function drawClimates({ area, year, line, below }) {
  const distinct = (rows, part) => [...new Set(rows.map((row) => row[part]))];
  const grid = new Set(DATA.climates.map((row) => String(row.slice(1)))).size === DATA.climates.length
    && distinct(DATA.climates, 2).length <= COLOURS.length;
  const rows = grid ? DATA.climates : DATA.climates.map(([name]) => [name, name, "Added poor"]);
  const added = (row) => (row ? pushed({ area, scenario: NAMES.indexOf(row[0]), year, line }) : NaN);
  const names = distinct(rows, 1);
  const [series, word] = counted(distinct(rows, 2).map((family, n) => ({
    name: family, colour: COLOURS[n],
    values: names.map((name) => added(rows.find((row) => row[1] === name && row[2] === family))),
  })));
  drawBars("climates", year && rows.length > 2 && {
    title: `More people ${below} in ${YEARS[year]}, by warming and damages`, names, series,
    note: `${word}, against no further damage. ${area.name}`, signed: true,
  });
}

function drawSteps({ area, scenario, baseline, year, line, below }) {
  const end = year || YEARS.length - 1; // the base year has no change to show
  const steps = [...new Set([scenario, baseline].flatMap((index) => cells(index, end).steps))];
  const series = [...new Set([baseline, scenario])].map((index, n) => {
    const own = cell(area, index, end).steps[line];
    const values = steps.map((step) => own[cells(index, end).steps.indexOf(step)] ?? 0);
    return { name: SCENARIOS[index], colour: COLOURS[n], values: scaled([...values, sum(values)], 100) };
  });
  drawBars("steps", end && anyNonzero(series) && {
    title: `What each step adds, ${YEARS[0]} to ${YEARS[end]}`, series,
    note: `Percentage points of people ${below}. ${area.name}${series.length > 1 ? "" : `, ${SCENARIOS[scenario]}`}`,
    names: [...steps.map((step) => label(step, STEPS)), "All steps"], marked: steps.length, signed: true,
  });
}

function drawDistribution({ area, scenario, year, line, place }) {
  const bars = (part, when) => {
    const c = cell(part, scenario, when);
    return scaled(c.bars, c.people);
  };
  const layers = byRegion(area, (part) => bars(part, year));
  const before = { name: `Everyone in ${YEARS[startOf(year)]}`, colour: INK, dash: "5 3", width: 1.8 };
  if (year) layers.push({ ...before, values: bars(area, startOf(year)) });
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
  const drift = commonGini({ area, scenario, year: YEARS.length - 1 })
    && ". Part of the change between countries comes from surveys that take different shares of growth";
  draw("inequality", {
    title: `Inequality between and within ${groups}`, note: `Theil index. ${place}${drift}`,
    ...overYears(YEARS),
    series: ["Between", "Within"].map((part, n) => ({
      name: `${part} ${groups}`, colour: COLOURS[n], filled: true,
      values: path(area, scenario, (c) => c.theilParts[n]),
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
  const start = startOf(end);
  draw("growth", end && {
    title: `Growth in welfare, ${YEARS[start]} to ${YEARS[end]}`, ...axis,
    note: `Percent a year. ${area.name}`,
    series: scenarioLines(choice, (s) => change(means(s, start), means(s, end), YEARS[end] - YEARS[start])),
  });
  const series = scenarioLines(choice, (s) => change(means(DATA.baselines[s], end), means(s, end), 1))
    .filter(({ index }) => !isBaseline(index));
  draw("incidence", series.some((each) => each.values.some((value) => Math.abs(value) > 0.001)) && {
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
