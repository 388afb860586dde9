// The sentence and the four figures at the top.

function effectSentence(choice) {
  const [more, other] = [pushed(choice), SCENARIOS[choice.baseline]];
  if (!more) return `That is as many people as under ${other}.`;
  const quantiles = drawn("pushed_into_poverty", choice);
  const turned = more > 0 ? quantiles : scaled(quantiles, -1)?.reverse();
  const [size, range] = quoted("count", Math.abs(more), turned);
  const [word, opposite] = more > 0 ? ["more", "fewer"] : ["fewer", "more"];
  const minus = range?.startsWith("−") ? `, where a minus means ${opposite}` : "";
  const brackets = range ? ` (80% range: ${range}${minus})` : "";
  return `That is ${size} ${word} people than under ${other}${brackets}.`;
}

function headline(choice) {
  const { area, scenario, baseline, year, below } = choice;
  const start = { ...choice, year: startOf(year) };
  byId("heading").textContent = `${area.name} in ${YEARS[year]}: ${SCENARIOS[scenario]}`;
  const [rate, range, median] = quote(MEASURES.headcount, choice);
  let lead = `${rate} of people live ${below} in ${YEARS[year]}`;
  if (range) lead += ` (80% range: ${range}; median draw: ${median})`;
  lead += year ? `, against ${quote(MEASURES.headcount, start)[0]} in ${YEARS[start.year]}.` : ".";
  byId("lead").textContent = baseline === scenario ? lead : `${lead} ${effectSentence(choice)}`;
  byId("cards").replaceChildren(...["headcount", "poor", "mean_welfare", "gini"].map((key) => {
    const measure = MEASURES[key];
    const [figure, ends, middle] = quote(measure, choice);
    const notes = ends ? [`80% range: ${ends}`, `Median draw: ${middle}`] : [];
    if (year) notes.push(`${YEARS[start.year]}: ${quote(measure, start)[0]}`);
    if (key === "gini" && commonGini(choice)) notes.push(commonGini(choice));
    if (baseline !== scenario && !ends) { // the gap between two rounded levels would mislead
      notes.push(`${SCENARIOS[baseline]}: ${quote(measure, baselineAt(choice))[0]}`);
    }
    return element("div", {}, measure.name, element("b", {}, figure),
      ...notes.map((note) => element("small", {}, note)));
  }));
  byId("remark").hidden = !area.code;
  byId("remark").textContent = area.code ? DATA.remarks[area.code] : "";
}
