// The target's axis: compute/levels/figures.py's Stretch, a window on it, and its ticks.

import { clamp } from "../dom.mjs";

const PAD = 8;
const NARROWEST = 1e-6;

function steps(low, high, count) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.999);
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(14)));
}

export class Axis {
  constructor({ log, knee, ends }, window, width) {
    const plain = (value) => value;
    this.to = log ? (knee ? (value) => Math.asinh(value / knee) : Math.log) : plain;
    this.back = log ? (knee ? (place) => Math.sinh(place) * knee : Math.exp) : plain;
    const [low, high] = ends.map(this.to);
    const margin = low === high ? Math.abs(low) / 10 || 1 : 0;
    const usable = window[1] - window[0] >= NARROWEST / 2 && window[0] >= 0 && window[1] <= 1;
    Object.assign(this, { log, knee, width, window: usable ? window : [0, 1] });
    Object.assign(this, { low: low - margin, span: high - low + 2 * margin });
  }

  /** From 0 at the lowest value of all to 1 at the highest. */
  share = (value) => (this.to(value) - this.low) / this.span;

  x(value) {
    const [from, to] = this.window;
    return PAD + ((this.share(value) - from) / (to - from)) * (this.width - 2 * PAD);
  }

  shareAt(x) {
    const [from, to] = this.window;
    return from + ((x - PAD) / (this.width - 2 * PAD)) * (to - from);
  }

  /** The window of this size, in which `share` lies at `x`. */
  windowWith(size, share, x) {
    const length = clamp(size, NARROWEST, 1);
    const from = clamp(share - ((x - PAD) / (this.width - 2 * PAD)) * length, 0, 1 - length);
    return [from, from + length].map((end) => Number(end.toFixed(8)));
  }

  ticks(spacing = 70) {
    const [low, high] = this.window.map((share) => this.back(this.low + share * this.span));
    const count = Math.max(2, this.width / spacing);
    const wide = this.log && this.to(high) - this.to(low) > Math.LN10;
    if (!wide) return high > low ? steps(low, high, count) : [];
    const first = Math.floor(Math.log10(this.knee || low));
    const length = Math.ceil(Math.log10(Math.max(-low, high))) - first + 1;
    const powers = Array.from({ length }, (_, index) => first + index);
    const marks = (factors) =>
      powers
        .flatMap((power) => factors.map((factor) => Number(`${factor}e${power}`)))
        .flatMap((value) => [-value, value]);
    const chosen = [];
    for (const value of [0, ...marks([1]), ...marks([5]), ...marks([2])]) {
      const clear = chosen.every((other) => Math.abs(this.x(other) - this.x(value)) > spacing / 2);
      if (value >= low && value <= high && clear) chosen.push(value);
    }
    return chosen.sort((a, b) => a - b);
  }
}

/** With as many digits as it takes to tell the ticks apart. */
export function tickTexts(ticks, shown) {
  let texts = [];
  for (let digits = 4; digits < 16 && new Set(texts).size < ticks.length; digits++) {
    texts = ticks.map((tick) => shown(tick, digits));
  }
  return texts;
}
