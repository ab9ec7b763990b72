// Lines and stacked bars as SVG, drawn at the width that they have. A pointer or the arrow keys read their values.

import { element, shape } from "./dom.js";

// The palette of Okabe and Ito, which colour-blind readers can tell apart, and then further shades for many units.
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#f0e442"].concat(
  ["#332288", "#999933", "#882255", "#44aa99", "#999999", "#ddccaa"],
);
const REFERENCE = "#444";
const MARGIN = { top: 14, right: 14, bottom: 38, left: 52 };
const MOST_DOTS = 30;

const formatted = (value, decimals) =>
  value.toLocaleString("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
const brief = (value) => (value + 0).toLocaleString("en-US", { maximumFractionDigits: 6 });

function tickText(value, largest) {
  const [scale, suffix] = largest >= 1e6 ? [1e6, "M"] : largest >= 2e4 ? [1e3, "k"] : [1, ""];
  return value ? brief(value / scale) + suffix : "0";
}

function roundStep(span, most) {
  const power = 10 ** Math.floor(Math.log10(span / most));
  return power * [1, 2, 5, 10].find((factor) => span / (factor * power) <= most * (1 + 1e-9));
}

function multiples(step, low, high) {
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, at) => (first + at) * step);
}

const extent = (values) => values.reduce(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [Infinity, -Infinity]);

/** Give each series its colour, and each bar its two ends. */
function prepared(chart) {
  const [above, below] = [chart.x.map(() => 0), chart.x.map(() => 0)];
  let coloured = 0;
  return chart.series.map((series) => {
    const colour = series.style === "reference" ? REFERENCE : COLOURS[coloured++ % COLOURS.length];
    if (series.style !== "bar") return { ...series, colour };
    const ends = series.values.map((value, at) => {
      const pile = value < 0 ? below : above;
      return [pile[at], (pile[at] += value)];
    });
    return { ...series, colour, ends };
  });
}

function scales(chart, allSeries, width, height) {
  const values = allSeries.flatMap((series) => series.ends?.flat() ?? series.values).filter((value) => value !== null);
  let [low, high] = values.length ? extent(values) : [0, 1];
  if (high - low < 10 ** -chart.decimals) [low, high] = [low ? low - 1 : 0, high + 1];
  const step = roundStep(high - low, height > 200 ? 6 : 4);
  [low, high] = [step * Math.floor(low / step + 1e-9), step * Math.ceil(high / step - 1e-9)];

  let [first, last] = extent(chart.x);
  const room = first === last || chart.isStepped || allSeries.some((series) => series.ends) ? 0.5 : (last - first) / 100;
  [first, last] = [first - room, last + room];
  const xStep = roundStep(last - first, Math.max(3, width / 70));
  return {
    x: (value) => MARGIN.left + ((value - first) / (last - first)) * (width - MARGIN.left - MARGIN.right),
    y: (value) => MARGIN.top + ((high - value) / (high - low)) * (height - MARGIN.top - MARGIN.bottom),
    xTicks: multiples(chart.x.every(Number.isInteger) ? Math.max(1, xStep) : xStep, first, last),
    yTicks: multiples(step, low, high),
    within: (value) => Math.min(Math.max(value, first), last),
  };
}

function drawAxes(chart, scale, width, height) {
  const largest = Math.max(...scale.yTicks.map(Math.abs));
  const floor = height - MARGIN.bottom;
  return [
    scale.yTicks.flatMap((tick) => [
      shape("path", { class: tick ? "grid" : "zero", d: `M${MARGIN.left},${scale.y(tick)}H${width - MARGIN.right}` }),
      shape("text", { x: MARGIN.left - 6, y: scale.y(tick) + 4, "text-anchor": "end" }, tickText(tick, largest)),
    ]),
    scale.xTicks.map((tick) => shape("text", { x: scale.x(tick), y: floor + 16, "text-anchor": "middle" }, brief(tick))),
    shape("text", { x: (width + MARGIN.left) / 2, y: height - 4, "text-anchor": "middle" }, chart.xLabel),
  ].flat();
}

function drawSeries(chart, series, { x, y }) {
  if (series.ends) {
    const half = 0.42 * (x(1) - x(0));
    const bars = series.ends.map(([from, to], at) => `M${x(chart.x[at]) - half},${y(from)}V${y(to)}h${2 * half}V${y(from)}z`);
    return [shape("path", { d: bars.join(""), fill: series.colour })];
  }
  const has = (at) => (series.values[at] ?? null) !== null;
  const points = series.values.flatMap((value, at) => (has(at) ? [{ at, cx: x(chart.x[at]), cy: y(value) }] : []));
  const half = chart.isStepped ? (x(1) - x(0)) / 2 : 0;
  const d = points.map(({ at, cx, cy }) => `${has(at - 1) ? "L" : "M"}${cx - half},${cy}h${2 * half}`).join("");
  const isSparse = series.style === "line" && chart.x.length <= MOST_DOTS;
  const dots = chart.isStepped ? [] : points.filter(({ at }) => isSparse || !(has(at - 1) || has(at + 1)));
  return [
    shape("path", { class: series.style, d, stroke: series.colour }),
    ...dots.map(({ cx, cy }) => shape("circle", { cx, cy, r: chart.x.length > 1 ? 2.5 : 4, fill: series.colour })),
  ];
}

function drawMarks({ band, mark }, scale, width, height) {
  const [y, floor] = [MARGIN.top, height - MARGIN.bottom];
  const marks = [];
  if (band) {
    const [from, to] = [band.from, band.to].map((value) => scale.x(scale.within(value)));
    marks.push(shape("rect", { class: "band", x: from, y, width: to - from, height: floor - y }));
  }
  if (mark) {
    const x = scale.x(scale.within(mark.x));
    marks.push(shape("path", { class: "mark", d: `M${x},${y}V${floor}` }));
    marks.push(shape("text", { class: "mark", x: Math.min(x, width - 26), y: y - 4, "text-anchor": "middle" }, mark.label));
  }
  return marks;
}

function swatch(series) {
  const sign = series.ends
    ? shape("rect", { x: 3, width: 12, height: 10, fill: series.colour })
    : shape("path", { class: series.style, d: "M0,5h18", stroke: series.colour });
  return shape("svg", { width: 18, height: 10, class: "swatch" }, sign);
}

function readings(chart, allSeries, at) {
  const rows = allSeries
    .filter((series) => series.values[at] !== null && !(series.ends && series.values[at] === 0 && allSeries.length > 3))
    .map((series) => {
      const value = element("b", {}, formatted(series.values[at], chart.decimals));
      return element("div", {}, swatch(series), element("span", {}, series.name), value);
    });
  return [element("strong", {}, `${chart.xLabel}: ${brief(chart.x[at])}`), ...rows];
}

export function drawChart(chart, height, openRound) {
  const allSeries = prepared(chart);
  const svg = shape("svg", { class: "plot", height, role: "img", tabindex: 0, "aria-label": chart.title });
  const tip = element("div", { class: "tip", role: "status", hidden: "" });
  const cursor = shape("path", { class: "cursor" });
  let [scale, width, read] = [null, 0, 0];

  new ResizeObserver(() => {
    if (!(width = svg.clientWidth)) return;
    scale = scales(chart, allSeries, width, height);
    const lines = allSeries.flatMap((series) => drawSeries(chart, series, scale));
    svg.replaceChildren(...drawMarks(chart, scale, width, height), ...drawAxes(chart, scale, width, height), ...lines, cursor);
  }).observe(svg);

  function show(at) {
    read = Math.min(Math.max(at, 0), chart.x.length - 1);
    const x = scale.x(chart.x[read]);
    cursor.setAttribute("d", `M${x},${MARGIN.top}V${height - MARGIN.bottom}`);
    tip.replaceChildren(...readings(chart, allSeries, read));
    tip.hidden = false;
    const left = x > width / 2 ? x - 12 - tip.offsetWidth : x + 12;
    tip.style.left = `${Math.max(0, Math.min(left, width - tip.offsetWidth))}px`;
  }
  function hide() {
    tip.hidden = true;
    cursor.removeAttribute("d");
  }
  function point(event) {
    if (!scale) return;
    const distances = chart.x.map((x) => Math.abs(scale.x(x) + svg.getBoundingClientRect().left - event.clientX));
    show(distances.indexOf(extent(distances)[0]));
  }
  const open = () => chart.opensRound && openRound(chart.x[read]);
  svg.addEventListener("pointermove", point);
  svg.addEventListener("pointerdown", point);
  svg.addEventListener("pointerup", (event) => event.pointerType === "mouse" && !event.button && open()); // a touch only reads
  svg.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && hide());
  svg.addEventListener("blur", hide);
  svg.addEventListener("keydown", ({ key }) => {
    if (key === "Enter") open();
    else if (key === "ArrowLeft" || key === "ArrowRight") show(read + (key === "ArrowLeft" ? -1 : 1));
  });

  const keys = allSeries.map((series) => element("span", {}, swatch(series), series.name));
  const legend = element("div", { class: "legend" }, keys);
  return element("figure", {}, element("figcaption", {}, chart.title), svg, legend, tip);
}

export function drawBars({ title, bars }) {
  const [low, high] = extent([0, ...bars.map((bar) => bar.value ?? 0)]);
  const percent = (amount) => `${(100 * amount) / (high - low || 1)}%`;
  const rows = bars.map((bar) => {
    const [x, width] = [percent(Math.min(bar.value, 0) - low), percent(Math.abs(bar.value))];
    const picture = shape("svg", { height: 14 }, shape("rect", { x, width, height: 14, fill: COLOURS[0] }));
    return element("div", { title: bar.title }, element("span", {}, bar.name), picture, element("span", {}, bar.text));
  });
  return element("figure", {}, element("figcaption", {}, title), element("div", { class: "bars" }, rows));
}
