"use strict";
// How numbers and names are written.

// Round values that cover low to high, and the decimals that tell them apart.
function roundTicks(low, high, count) {
  const rough = (high - low || 1) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((times) => times * power >= rough);
  const first = Math.floor(low / step + 1e-9);
  const last = Math.max(Math.ceil(high / step - 0.01), first + 1);
  const values = Array.from({ length: last - first + 1 }, (_, n) => (first + n) * step);
  return { values, decimals: Math.max(0, -Math.floor(Math.log10(step) + 1e-9)) };
}

const FORMATS = []; // by decimals, since each is slow to make

function number(value, decimals) {
  if (!Number.isFinite(value)) return "n/a";
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  FORMATS[decimals] ??= new Intl.NumberFormat("en", digits);
  return FORMATS[decimals].format(Number(value.toFixed(decimals)) + 0).replace("-", "−");
}

const dollars = (value) => `$${number(value, 2)}`;
const percent = (share) =>
  share > 0 && share < 1e-4 ? "<0.01%" : `${number(100 * share, share < 0.1 ? 2 : 1)}%`;

function people(count) {
  if (count >= 1e9) return `${number(count / 1e9, 2)} billion`;
  if (count >= 1e6) return `${number(count / 1e6, count < 1e8 ? 1 : 0)} million`;
  return number(Number(count.toPrecision(2)), 0);
}

const signed = (value, decimals) =>
  (Number(value.toFixed(decimals)) > 0 ? "+" : "") + number(value, decimals);
const label = (name, known) =>
  Object.hasOwn(known, name) ? known[name] : name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");

// A figure, the ends of its range and any others, rounded as cube/digits.py rounds them.
function supported(figures, decimals, finest = decimals) {
  const place = (figure) => -Math.floor(Math.log10(Math.abs(figure)));
  const width = figures[2] - figures[1];
  const coarse = width > 0 ? Math.min(place(width / 4), decimals) : decimals;
  return figures.map((figure) => {
    const places = Math.max(coarse, figure ? Math.min(place(figure) + 1, finest) : 0);
    return number(Math.round(figure * 10 ** places) / 10 ** places, Math.max(places, 0));
  });
}

// Each kind of figure: how it reads without a range, and its scale, decimals and words with one.
const KINDS = {
  rate: [percent, () => [100, 2, "", "%"]],
  dollars: [dollars, () => [1, 2, "$", ""]],
  index: [(value) => number(value, 3), () => [1, 3, "", ""]],
  count: [people, (largest) => largest >= 2e9 ? [1e-9, 2, "", " billion"]
    : largest >= 2e6 ? [1e-6, 2, "", " million"] : [1, 0, "", ""]],
};

// Return a figure's text and, if it was drawn, those of its 80 percent range and its median.
function quoted(kind, value, quantiles) {
  const [plain, form] = KINDS[kind];
  if (!(quantiles?.[3] > quantiles?.[1])) return [plain(value)];
  const figures = [value, quantiles[1], quantiles[3], quantiles[2]];
  const [scale, decimals, before, after] = form(Math.max(...figures.map(Math.abs)));
  const finest = kind === "count" ? Math.round(-Math.log10(scale)) : decimals; // whole persons
  const [own, low, high, median] = supported(figures.map((figure) => figure * scale), decimals, finest);
  const text = before + own + after;
  if (low === own && high === own) return [text];
  return [text, `${before}${low} to ${before}${high}${after}`, before + median + after];
}

const bracketed = ([text, range]) => (range ? `${text} (${range})` : text);
