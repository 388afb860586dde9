// Each scenario's path, with its range and what was observed, and what lies behind the range.

const ROUGH = ". Small differences are rough, as each sampled household stands for many";
const DASHES = ["", "8 4", "3 2", "10 3 2 3"];
const LINE_COLOURS = COLOURS.filter((colour) => colour !== "#f0e442"); // too pale for a line

const LOOK_BACK = 20; // years before the base year
const SOURCES = {
  growth: "Growth of GDP", survey_gap: "Gap between surveys and GDP", start: "Starting level",
  damages: "Damage from warming",
};

// A line for each scenario or, where colours would run out, for the chosen one and its baseline.
function scenarioLines({ scenario, baseline }, values) {
  const few = SCENARIOS.length <= LINE_COLOURS.length;
  const shown = few ? [...SCENARIOS.keys()] : [...new Set([baseline, scenario])];
  return shown.map((index, n) => ({
    index, name: SCENARIOS[index], values: values(index), colour: LINE_COLOURS[n],
    dash: DASHES[n % DASHES.length], width: index === scenario ? 3.4 : 2,
  }));
}

// The lines of `value`, and a fan of `range` around the chosen scenario's.
function fanLines(choice, value, range, times) {
  const over = (scenario, get) => YEARS.map((_, year) => get({ ...choice, scenario, year }));
  return scenarioLines(choice, (scenario) => scaled(over(scenario, value), times)).map((each) => ({
    ...each, fan: each.index === choice.scenario ? over(each.index, (at) => scaled(range(at), times)) : undefined,
  }));
}

// The World Bank's series, in black. A survey of another kind of welfare than the run's is hollow.
function observed(area, key, times) {
  const looks = {
    estimates: { name: "World Bank estimates", width: 1.8 },
    path: { name: "World Bank projection", width: 3, dash: "0 5", cap: "round" },
  };
  const all = DATA.history?.[area.key]?.[key] ?? [];
  const last = Math.max(...all.filter(({ kind }) => kind !== "path").flatMap(({ x }) => x));
  const first = Math.min(YEARS[0] - LOOK_BACK, last); // an old survey may be all there is
  return all.map(({ kind, x, values }) => ({
    ...(looks[kind] ?? { name: `Surveys of ${kind}`, points: true, hollow: !kind.startsWith(area.welfare) }),
    colour: INK,
    known: new Map(x.map((year, n) => [year, values[n] * times])
      .filter(([year]) => year >= first && year <= YEARS.at(-1))),
  })).filter(({ known }) => known.size);
}

function drawFan(id, choice, key, times, chart) {
  const { value, range } = MEASURES[key];
  const past = observed(choice.area, key === "headcount" ? `${key} ${choice.line}` : key, times);
  const x = [...new Set([...YEARS, ...past.flatMap(({ known }) => [...known.keys()])])].sort((a, b) => a - b);
  const spread = (values) => values && x.map((year) => values[YEARS.indexOf(year)]);
  const lines = fanLines(choice, value, range, times);
  const series = [
    ...lines.map((each) => ({ ...each, values: spread(each.values), fan: spread(each.fan) })),
    ...past.map((each) => ({ ...each, values: x.map((year) => each.known.get(year)) })),
  ];
  const source = past.length ? "OpenGIDD; World Bank, Poverty and Inequality Platform" : undefined;
  draw(id, { ...chart, series, ...overYears(x), note: chart.note + fanNote(lines), source });
}

function fanNote(lines) {
  const own = lines.find(hasFan);
  return own ? `, with the range of ${own.name}` : "";
}

function drawPaths(choice) {
  const { area, below } = choice;
  drawFan("paths", choice, "headcount", 100, { title: `Share of people ${below}`, note: area.name, unit: "%" });
  drawFan("mean", choice, "mean_welfare", 1, { title: "Mean welfare", note: `Dollars a day. ${area.name}` });
  const common = commonGini({ ...choice, year: YEARS.length - 1 });
  drawFan("gini", choice, "gini", 1, {
    title: "Inequality", note: `Gini index${common && ` (${common})`}. ${area.name}`, floating: true,
  });
  const gaps = fanLines(choice, pushed, (at) => drawn("pushed_into_poverty", at), 1);
  const [series, word] = counted(gaps.filter(({ index }) => !isBaseline(index)));
  draw("impact", anyNonzero(series) && {
    title: `More or fewer people ${below}`, series, ...overYears(YEARS),
    note: `${word}, each scenario against its baseline. ${area.name}${fanNote(series)}${area.code ? ROUGH : ""}`,
  });
  const warming = DATA.warming && scenarioLines(choice, (s) => read(DATA.warming.paths, s))
    .filter((each) => each.values.some(Number.isFinite));
  draw("warming", warming?.length && {
    title: "Global warming", note: "Degrees Celsius above 1850 to 1900", unit: "°",
    series: warming, ...overYears(DATA.warming.years),
  });
}

function drawChances(choice) {
  const { year, below, place } = choice;
  const chances = YEARS.map((_, when) => drawn("targets", { ...choice, year: when }));
  const series = (DATA.targets ?? []).map((target, n) => ({
    name: `${Number((100 * target).toPrecision(6))}% or less`, dash: DASHES[n % DASHES.length],
    colour: LINE_COLOURS[n % LINE_COLOURS.length],
    values: chances.map((own) => (Number.isFinite(own?.[n]) ? 100 * own[n] : undefined)),
  })).filter(({ values }) => values.some(Number.isFinite));
  draw("targets", series.length && {
    title: "Chance of reaching a target", series, unit: "%", reach: 100, ...overYears(YEARS),
    note: `Share of draws in which so few people live ${below}. ${place}`,
  });
  const shares = drawn("sources", choice);
  drawBars("sources", shares?.some((share) => share > 0) && {
    title: `Why the poverty rate in ${YEARS[year]} is uncertain`, unit: "%", decimals: 0,
    note: `Each source's share of the spread, ${below}. ${place}`,
    names: DATA.sources.map((name) => label(name, SOURCES)),
    series: [{ name: "Share of the spread", colour: COLOURS[0], values: scaled(shares, 100) }],
  });
}
