// What each scenario does to the chosen place, and several places side by side.

const MOST_COMPARED = 6;
let compared = [];

function drawEffects(choice) {
  const { area, year, line } = choice;
  const row = (tag, name, ...texts) =>
    element("tr", {}, element(tag, {}, name), ...texts.map((text) => element(tag, { class: "n" }, ...text)));
  const small = ([text, range]) => (range ? [`${text} `, element("small", {}, `(${range})`)] : [text]);
  const rows = SCENARIOS.map((title, scenario) => {
    const at = { ...choice, scenario };
    const more = pushed(at);
    const ends = drawn("pushed_into_poverty", at);
    const count = (value) => (value < 0 ? "−" : value > 0 ? "+" : "") + people(Math.abs(value));
    const effect = isBaseline(scenario) ? [""]
      : small([count(more), ends && ends[3] > ends[1] && `${count(ends[1])} to ${count(ends[3])}`]);
    return row("td", title, small(quote(MEASURES.headcount, at)), small(quote(MEASURES.poor, at)), effect,
      small(quote(MEASURES.gini, at)));
  });
  const ranges = DATA.ranges.headcount ? ", and 80% ranges" : "";
  byId("scenarios").replaceChildren(
    element("caption", {}, `${area.name} in ${YEARS[year]} under each scenario, with poverty at ${dollars(DATA.lines[line])} a day${ranges}`),
    row("th", "Scenario", ["Poverty rate"], ["Poor"], ["Against its baseline"], ["Gini"]), ...rows);
  for (const table of document.querySelectorAll("[data-national]")) table.hidden = table.dataset.national !== area.code;
  if (byId("pass-through")) byId("pass-through").hidden = area.kind !== "world";
  document.body.classList.toggle("one-country", Boolean(area.code));
}

function drawComparison(choice) {
  const { area, scenario, measure, below } = choice;
  const others = DATA.areas.filter((each) => compared.includes(each.key) && each !== area);
  const { name, kind, value, atLines } = MEASURES[measure];
  const lines = [area, ...others].map((each, n) => ({
    name: each.name, colour: LINE_COLOURS[n], dash: DASHES[n % DASHES.length],
    values: YEARS.map((_, year) => value({ ...choice, area: each, year }) * (kind === "rate" ? 100 : 1)),
  }));
  const [series, word] = kind === "count" ? counted(lines) : [lines];
  draw("comparison", others.length && {
    title: name + (atLines ? `, ${below}` : ""), note: `${word ? `${word}. ` : ""}${SCENARIOS[scenario]}`,
    series, unit: kind === "rate" ? "%" : "", ...overYears(YEARS),
  });
  byId("compared").replaceChildren(...others.map((each) => {
    const button = element("button", { "aria-label": `Remove ${each.name}` }, `${each.name} ×`);
    button.onclick = () => compare(compared.filter((key) => key !== each.key));
    return button;
  }));
}

function compare(keys) {
  compared = [...new Set(keys)].slice(-MOST_COMPARED);
  byId("compare").value = "";
  keep();
}

// A scenario is shown against its baseline. With a baseline chosen, the first other one is.
function drawPolicy(choice) {
  const { area, year } = choice;
  const others = [...SCENARIOS.keys()].filter((index) => !isBaseline(index));
  const scenario = others.includes(choice.scenario) ? choice.scenario : others[0];
  const bars = (id, title, names, values) => drawBars(id, values.some((value) => Math.abs(value) > 0.005) && {
    title: `${title} in ${YEARS[year]}`, names, unit: "%", signed: true,
    note: `${SCENARIOS[scenario]}, against ${SCENARIOS[DATA.baselines[scenario]]}. ${area.name}`,
    series: [{ name: "Change", colour: COLOURS[0], values }],
  });
  const tenths = (index) => cell(area, index, year).means.flatMap((mean, n, all) => (n % 2 ? [mean + all[n - 1]] : []));
  const [own, usual] = others.length ? [scenario, DATA.baselines[scenario]].map(tenths) : [[], []];
  bars("deciles", "Gain or loss of each tenth",
    own.map((_, n) => ({ 0: "Poorest", 9: "Richest" })[n] ?? `Tenth ${n + 1}`),
    own.map((value, n) => (usual[n] > 0 ? 100 * (value / usual[n] - 1) : NaN)));
  const { sectors = [], output, emissions } = DATA.economy ?? {};
  const changes = output && others.length ? read(output, area.row, scenario, year) : [];
  const large = [...changes.keys()].filter((n) => Number.isFinite(changes[n]));
  bars("sectors", "Output by sector", large.map((n) => sectors[n]), large.map((n) => 100 * changes[n]));
  const series = emissions ? scenarioLines(choice, (index) => read(emissions, area.row, index)) : [];
  draw("emissions", anyNonzero(series) && {
    title: "Emissions", note: `Millions of tonnes of carbon dioxide a year. ${area.name}`, series,
    ...overYears(YEARS),
  });
}

// A section whose charts all have nothing to show is left out.
function hideEmptySections() {
  for (const section of document.querySelectorAll("section.of-charts")) {
    section.classList.toggle("empty", !section.querySelector("figure:not([hidden])"));
  }
}
