// For each goal, the results as they came and the best so far, as plain SVG.

import { byId, html, svg } from "../dom.mjs";
import { shownIn } from "../numerals.mjs";
import { redraw, tip } from "./parts.mjs";
import { page } from "./state.mjs";

const HEIGHT = 170;
const NARROWEST = 340;
const GAP = 16;
const MARGIN = { left: 58, right: 14, top: 10, bottom: 22 };
const HELP =
  "Each dot is a trial's result, in the order that they came. The line is the best measured so far.";

/** About `count` round values from `low` to `high`. */
function ticks(low, high, count, least = 0) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(least, power * [1, 2, 5, 10].find((each) => each * power >= rough * 0.8));
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step) - first + 1;
  return Array.from({ length }, (_, at) => Number(((first + at) * step).toPrecision(12)));
}

function extent({ points, best, ends }) {
  const marked = (ends ?? []).filter((end) => end !== null);
  const values = [
    ...points.map(({ value }) => value),
    ...best.map(([, value]) => value),
    ...marked,
  ];
  const [low, high] = values.length ? [Math.min(...values), Math.max(...values)] : [0, 1];
  const pad =
    Math.max(0.08 * (high - low), 1e-9 * Math.abs(high)) * (high > low) ||
    0.05 * Math.abs(high) ||
    1;
  return [low - pad, high + pad];
}

function courseOf({ best, met }, say) {
  if (!best.length) return "";
  const [[firstStep, first], [lastStep, last]] = [best[0], best.at(-1)];
  if (met) return lastStep ? `first met by result ${lastStep}` : "met from the start";
  if (!lastStep) return `${say(first)} at the start, not beaten yet`;
  return `${firstStep ? "" : `${say(first)} at the start, `}${say(last)} now`;
}

function chart(progress, width) {
  const { name, goal, points, best, ends, steps, sampled } = progress;
  const [low, high] = extent(progress);
  const [left, right] = [MARGIN.left, width - MARGIN.right];
  const [top, bottom] = [MARGIN.top, HEIGHT - MARGIN.bottom];
  const x = (step) => left + 8 + ((right - left - 8) * step) / steps;
  const y = (value) => bottom - ((bottom - top) * (value - low)) / (high - low);
  const say = (value, digits) => shownIn(progress, value, digits);
  const grid = ticks(low, high, 4).flatMap((value) => [
    svg("line", { class: "rule", x1: left, x2: right, y1: y(value), y2: y(value) }),
    svg("text", { x: left - 6, y: y(value) + 4, "text-anchor": "end" }, say(value, 8)),
  ]);
  const along = ticks(0, steps, width / 110, 1).map((step) =>
    svg("text", { x: x(step), y: HEIGHT - 6, "text-anchor": "middle" }, step ? `${step}` : "start"),
  );
  const [from, to] = [y(ends?.[1] ?? high), y(ends?.[0] ?? low)];
  const aim =
    ends &&
    svg("rect", { class: "aim", x: left, width: right - left, y: from, height: to - from || 0.5 });
  const path = best.map(([step, value], at) =>
    at ? `H${x(step)}V${y(value)}` : `M${x(step)} ${y(value)}`,
  );
  const line =
    best.length && !(progress.met && best.at(-1)[0] === 0)
      ? svg("path", { class: "record", d: `${path.join("")}H${right}` })
      : null;
  const dots = points.map(({ step, id, value, counts }) => {
    const title = svg(
      "title",
      {},
      `Number ${id}: ${say(value)}${counts ? "" : ", outside a rule or a window"}`,
    );
    return svg(
      "circle",
      { class: counts ? null : "ruled-out", cx: x(step), cy: y(value), r: 3.5 },
      title,
    );
  });
  const course = courseOf(progress, say);
  const marks = {
    viewBox: `0 0 ${width} ${HEIGHT}`,
    role: "img",
    "aria-label": `${name}: ${course}`,
  };
  const aside = [goal, course, sampled && "the dots are a sample"].filter(Boolean).join(" · ");
  return html(
    "figure",
    {},
    html("figcaption", {}, html("strong", {}, name), " ", html("span", { class: "muted" }, aside)),
    svg("svg", marks, ...grid, ...along, aim ?? null, line, ...dots),
  );
}

function key(progress) {
  const outside = progress.some(({ points }) => points.some(({ counts }) => !counts));
  const items = [
    ["measured", "Result"],
    outside && ["ruled-out", "Outside a rule or a window"],
    ["record", "Best so far"],
    progress.some(({ ends }) => ends) && ["aim", "Aim"],
  ].filter(Boolean);
  const item = ([mark, label]) => html("li", { class: `key-${mark}` }, label);
  return html("ul", { class: "key", "aria-label": "Key" }, ...items.map(item));
}

export function drawCharts() {
  const { progress } = page.now;
  const room = progress.length ? Math.max(byId("trials-body").clientWidth - 30, 240) : 0;
  redraw(byId("trials-progress"), [progress, room], () => {
    if (!progress.length) return [];
    const across = Math.max(1, Math.min(progress.length, Math.floor(room / NARROWEST)));
    const width = Math.floor((room - GAP * (across - 1)) / across);
    const charts = html("div", { class: "curves" }, ...progress.map((each) => chart(each, width)));
    charts.style.setProperty("--across", across);
    const tools = html("div", { class: "tools" }, key(progress));
    return [html("header", {}, html("h2", {}, "Progress"), tip(HELP), tools), charts];
  });
}
