// The pickers, and the address, which keeps what they say.

const PARTS = [
  headline, drawEffects, drawComparison, drawPolicy, drawPaths, drawPoor, drawChances,
  drawClimates, drawCountries, drawSteps, drawDistribution, drawIncidence, drawClasses, hideEmptySections,
];
const PICKERS = ["scenario", "area", "year", "line", "measure", "view"].map(byId);

function show() {
  const [scenario, year, line] = ["scenario", "year", "line"].map((id) => byId(id).selectedIndex);
  const area = DATA.areas.find(({ key }) => key === byId("area").value);
  const choice = {
    area, scenario, year, line, baseline: DATA.baselines[scenario],
    measure: byId("measure").value, view: byId("view").value,
    below: `below ${dollars(DATA.lines[line])} a day`,
    place: `${area.name}, ${SCENARIOS[scenario]}`,
  };
  for (const section of document.querySelectorAll(".empty")) section.classList.remove("empty");
  for (const part of PARTS) part(choice);
}

// Charts above the map come and go with the choice, so hold the map still if it was used.
function chooseArea(key) {
  const before = byId("map").getBoundingClientRect().top;
  byId("area").value = key;
  keep();
  scrollBy(0, byId("map").getBoundingClientRect().top - before);
}

function keep() {
  const view = new URLSearchParams(PICKERS.map(({ id, value }) => [id, value]));
  if (compared.length) view.set("compare", compared.join(";"));
  history.replaceState(null, "", `#${view}`);
  byId("unknown").hidden = true;
  show();
}

function followAddress() {
  const [asked, unknown] = [new URLSearchParams(location.hash.slice(1)), []];
  for (const picker of PICKERS) {
    const [options, value] = [[...picker.options], asked.get(picker.id)];
    const found = options.find((option) => option.value === value);
    if (value !== null && !found) unknown.push(`${picker.id} “${value}”`);
    (found ?? options.at(picker.id === "year" ? -1 : 0)).selected = true;
  }
  compared = (asked.get("compare")?.split(";") ?? []).slice(-MOST_COMPARED);
  byId("unknown").hidden = !unknown.length;
  byId("unknown").textContent = `The address asks for what this run does not have: ${unknown.join(", ")}.`;
  show();
}

function start() {
  const option = (value, name = value) => element("option", { value }, String(name));
  const areas = (list) => list.map(({ key, name }) => option(key, name));
  byId("scenario").append(...NAMES.map((name, n) => option(name, SCENARIOS[n])));
  byId("year").append(...YEARS.map((year) => option(year)));
  byId("line").append(...DATA.lines.map((line) => option(line, `${dollars(line)} a day`)));
  const places = () => [...areas(DATA.areas.slice(0, 1).filter((area) => !area.hidden)),
    ...(REGIONS.length ? [element("optgroup", { label: "Regions" }, ...areas(REGIONS))] : []),
    element("optgroup", { label: "Countries" }, ...areas(COUNTRIES))];
  byId("area").append(...places());
  byId("compare").append(option("", "Add a place"), ...places());
  byId("compare").onchange = () => compare([...compared, byId("compare").value]);
  byId("countries").hidden = COUNTRIES.length < 2;
  byId("measure").append(...Object.entries(MEASURES).map(([key, { name }]) => option(key, name)));
  byId("view").append(...Object.entries(VIEWS).map(([key, name]) => option(key, name)));
  for (const picker of PICKERS) picker.onchange = keep;
  document.querySelector("a[href='#trust']").onclick = (event) => {
    event.preventDefault(); // or the link would replace the view in the address
    byId("trust").scrollIntoView();
  };
  addEventListener("hashchange", followAddress);
  let width = innerWidth;
  addEventListener("resize", () => {
    if (width !== innerWidth) show();
    width = innerWidth;
  });
  followAddress();
}

start();
