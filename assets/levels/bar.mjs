// One range-distribution bar: percentile bands, the median, the mean, and half a violin on top.

import { clamp, set, svg } from "../dom.mjs";
import { shown } from "../numerals.mjs";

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
  ["Rows", bar.count.toLocaleString("en-US")],
  ...Object.entries(FACTS)
    .filter(([key]) => key in bar)
    .map(([key, name]) => [name, shown(bar[key], 5)]),
];

export class Bar {
  constructor() {
    this.bands = Object.keys(BANDS).map((name) => svg("rect", { class: name }));
    this.violin = svg("path", { class: "violin" });
    this.median = svg("rect", { class: "median", width: 2 });
    this.mean = svg("circle", { class: "mean" });
    this.marks = svg("g", {}, ...this.bands, this.violin, this.median, this.mean);
    this.note = svg("text", { x: 8, y: "50%" });
    this.node = svg("svg", { class: "range", "aria-hidden": "true" }, this.marks, this.note);
  }

  draw(bar, axis, height) {
    const x = (value) => clamp(axis.x(value), -FAR, FAR);
    const outside =
      bar.count && (x(bar.max) < 0 ? "← lower" : x(bar.min) > axis.width && "higher →");
    this.note.textContent = bar.count ? outside || "" : "no rows under this filter";
    this.marks.style.display = bar.count ? "" : "none";
    if (!bar.count) return;
    const thick = clamp(Math.round(height * 0.36), 6, 14);
    const top = bar.outline?.length ? height - thick - 2 : Math.round((height - thick) / 2);
    Object.values(BANDS).forEach(([from, to], index) => {
      const width = x(bar[to]) - x(bar[from]);
      set(this.bands[index], { x: x(bar[from]), y: top, width, height: thick });
    });
    set(this.median, { x: x(bar.median) - 1, y: top - 1, height: thick + 2 });
    set(this.mean, { cx: x(bar.mean), cy: top + thick / 2, r: thick < 9 ? 2.6 : 3.4 });
    set(this.violin, { d: outline(bar.outline ?? [], axis.x(bar.min), axis.x(bar.max), top) });
  }
}

function outline(cells, left, right, base) {
  if (!cells.length) return "";
  const at = (share, cell) =>
    `${clamp(left + share * (right - left), -FAR, FAR).toFixed(1)},` +
    (base - (cell / 99) * (base - 1)).toFixed(1);
  const middle = cells.map((cell, index) => at((index + 0.5) / cells.length, cell));
  return `M${[at(0, 0), at(0, cells[0]), ...middle, at(1, cells.at(-1)), at(1, 0)].join(" ")}`;
}
