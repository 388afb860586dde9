// Horizontal bars.

// A chart has a title, a note, `names` and series, and may have a unit. A series' `fan` is drawn
// as its 80 percent range. `areas` make the rows choosable, `shown` lists the only rows to draw,
// `more` are further columns for the table, and `signed` marks changes.
const drawBars = (id, chart) => frame(id, chart, (width) => paintBars(chart, width));

function paintBars(chart, width) {
  const { names, series, unit = "", shown = [...names.keys()], more = [] } = chart;
  const ends = (each, n) => [each.values[n], each.fan?.[n]?.[1], each.fan?.[n]?.[3]].filter(Number.isFinite);
  const all = [0, ...series.flatMap((each) => shown.flatMap((n) => ends(each, n)))];
  const [least, most] = [Math.min(...all), Math.max(...all)];
  const decimals = chart.decimals ?? Math.min(6, roundTicks(least, most, 6).decimals + 1);
  const show = (value) =>
    Number.isFinite(value) ? (chart.signed ? signed : number)(value, decimals) + unit : "n/a";
  const widest = (texts) => Math.max(...texts.map((text) => textWidth(text))) + 10;
  const left = Math.min(0.42 * width, widest(shown.map((n) => names[n])));
  const tag = (each, n) => { // it follows the whisker, and must not be taken for its end
    if (ends(each, n).length < 3) return show(each.values[n]);
    const [own, low, high] = supported(ends(each, n), decimals, each.finest);
    return `${own} (${low} to ${high})`;
  };
  const right = width - 6 - widest(series.flatMap((each) => shown.map((n) => tag(each, n))));
  const across = (value) => left + ((right - left) * (value - least)) / (most - least || 1);
  const thick = series.length > 1 ? 14 : 18;
  const labels = shown.map((n) => wrapped(names[n], left - 8, "12px"));
  const pitch = Math.max(thick * series.length + 10, 13 * Math.max(...labels.map((own) => own.length)) + 4);
  const height = pitch * shown.length + 12;
  const { svg, add, write } = sheet(width, height);
  shown.forEach((n, row) => {
    const middle = 6 + pitch * (row + 0.5);
    const look = n === chart.marked ? { fill: INK, "font-weight": "bold" } : {};
    labels[row].forEach((text, at, own) => write(text, 0, middle + 4 + 13 * (at - (own.length - 1) / 2), "start", look));
    series.forEach((each, at) => {
      const [value, fan] = [each.values[n], each.fan?.[n]];
      const y = middle + thick * (at - (series.length - 1) / 2);
      if (Number.isFinite(value)) {
        add("path", { d: `M${across(0)} ${y}H${across(value)}`, stroke: each.colour, "stroke-width": thick - 1 });
      }
      if (fan) add("path", { d: `M${across(fan[1])} ${y - 3}v6v-3H${across(fan[3])}v-3v6`, stroke: INK, fill: "none" });
      write(tag(each, n), across(Math.max(0, ...ends(each, n))) + 5, y + 4, "start", look);
    });
    if (chart.areas) {
      add("rect", { y: middle - pitch / 2, width, height: pitch, "fill-opacity": 0, "data-area": chart.areas[n].key });
    }
  });
  add("path", { d: `M${across(0)} 4V${height - 4}`, stroke: "#8b95a3" });
  const fans = series.filter(hasFan);
  const columns = [...series, ...fans.flatMap(rangeColumns), ...more];
  const describe = (event) => {
    const n = shown[Math.floor((event.clientY - svg.getBoundingClientRect().top - 6) / pitch)];
    return n >= 0 && [names[n], ...columns.map((each) => `${each.name}: ${show(each.values[n])}`)];
  };
  const keys = series.length > 1 ? series.map((each) => ({ ...each, filled: true })) : [];
  if (fans.length) keys.push({ name: "80% range", colour: INK, width: 1 });
  return { svg, describe, keys, table: { rows: names, columns, show } };
}

const rangeColumns = ({ fan }) =>
  [1, 3].map((q) => ({ name: QUANTILES[q], values: fan.map((own) => own?.[q]) }));
