// The colours of points, for the codes of studies/views/points/shading.py, and their legend.

import { html } from "../dom.mjs";

const MISSING = 255;
const MEASURED = [52, 120, 212];
const UNKNOWN = [150, 156, 166];
const CLASSES = [
  "3478d4",
  "f0a020",
  "2ca58d",
  "d45fa8",
  "8a5a2b",
  "62c3ee",
  "9bbb2f",
  "7a5fd0",
  "e8683c",
  "245c5c",
].map((hex) => [0, 2, 4].map((at) => parseInt(hex.slice(at, at + 2), 16)));
// It grows lighter all the way, and neither end is lost on a light page or a dark one.
const RAMP = [
  [88, 62, 168],
  [48, 120, 190],
  [34, 166, 150],
  [130, 196, 70],
  [240, 196, 30],
];

export const css = (rgb) => `rgb(${rgb.join(" ")})`;

export function along(stops, share) {
  const place = share * (stops.length - 1);
  const below = Math.min(Math.floor(place), stops.length - 2);
  const mix = (low, at) => Math.round(low + (stops[below + 1][at] - low) * (place - below));
  return stops[below].map(mix);
}

/** Red, green and blue for each of the 256 codes. */
export function paletteOf(shading) {
  return Array.from({ length: 256 }, (_, code) => {
    if (!shading) return MEASURED;
    if (code === MISSING) return UNKNOWN;
    return shading.ramp ? along(RAMP, code / 254) : (CLASSES[code] ?? UNKNOWN);
  });
}

export function rampLegend(title, [low, high], stops = RAMP) {
  const bar = html("i", {
    class: "ramp",
    style: `background: linear-gradient(90deg, ${stops.map(css)})`,
  });
  return html(
    "div",
    { class: "legend" },
    html("b", { title }, title),
    html("span", {}, low, bar, high),
  );
}

export function legendOf(shading) {
  if (!shading) return html("div", { class: "legend" });
  if (shading.ramp) return rampLegend(shading.title, shading.labels);
  const item = (label, code) =>
    html(
      "span",
      { title: label },
      html("i", { style: `background: ${css(CLASSES[code])}` }),
      label,
    );
  return html(
    "div",
    { class: "legend" },
    html("b", { title: shading.title }, shading.title),
    ...shading.labels.map(item),
  );
}
