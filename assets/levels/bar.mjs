// Range-distribution bars: percentile bands, the median, the mean, and half a violin on top.

import { cleared, colour } from "../canvas.mjs";
import { clamp } from "../dom.mjs";
import { grouped, shownIn } from "../numerals.mjs";
import { state } from "./state.mjs";

const BANDS = { span: ["min", "max"], most: ["p10", "p90"], half: ["p25", "p75"] };
const FAR = 1e5; // Browsers drop shapes with huge coordinates, which a deep zoom would give.
const FACTS = {
  max: "Highest",
  p90: "90%",
  p75: "75%",
  median: "Median",
  p25: "25%",
  p10: "10%",
  min: "Lowest",
  mean: "Mean",
  std: "Deviation",
};

export const factsOf = (bar) => [
  ["Rows", grouped(bar.count)],
  ...Object.entries(FACTS)
    .filter(([key]) => key in bar)
    .map(([key, name]) => [name, shownIn(state.summary, bar[key], 5)]),
];

/** What to say in place of a bar that cannot be seen. */
export function absence(bar, axis) {
  if (!bar.count) return "no rows under this filter";
  return axis.x(bar.max) < 0 ? "← lower" : axis.x(bar.min) > axis.width ? "higher →" : "";
}

/** One under another, each `height` tall. Those of dropped levels are faint. */
export function drawBars(canvas, bars, axis, height) {
  const context = cleared(canvas, axis.width, height * bars.length);
  for (const bar of bars) {
    context.globalAlpha = bar.kept === false ? 0.3 : 1;
    if (bar.count) drawBar(context, bar, axis, height);
    context.translate(0, height);
  }
}

function drawBar(context, bar, axis, height) {
  const x = (key) => clamp(axis.x(bar[key]), -FAR, FAR);
  const thick = clamp(Math.round(height * 0.36), 6, 14);
  const top = bar.outline.length ? height - thick - 2 : Math.round((height - thick) / 2);
  for (const [name, [from, to]] of Object.entries(BANDS)) {
    context.fillStyle = colour(`band-${name}`);
    context.fillRect(x(from), top, x(to) - x(from), thick);
  }
  if (bar.outline.length) drawViolin(context, bar.outline, axis.x(bar.min), axis.x(bar.max), top);
  Object.assign(context, { fillStyle: colour("text"), strokeStyle: colour("surface") });
  context.fillRect(Math.round(x("median")) - 1, top - 1, 2, thick + 2);
  context.beginPath();
  context.arc(x("mean"), top + thick / 2, thick < 9 ? 2.8 : 3.6, 0, 2 * Math.PI);
  context.fill();
  context.stroke();
}

function drawViolin(context, cells, left, right, base) {
  const lineTo = (share, cell) =>
    context.lineTo(
      clamp(left + share * (right - left), -FAR, FAR),
      base - (cell / 99) * (base - 1),
    );
  context.beginPath();
  lineTo(0, 0);
  lineTo(0, cells[0]);
  cells.forEach((cell, index) => lineTo((index + 0.5) / cells.length, cell));
  lineTo(1, cells.at(-1));
  lineTo(1, 0);
  context.fillStyle = colour("violin");
  context.fill();
}
