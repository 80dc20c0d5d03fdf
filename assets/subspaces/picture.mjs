// The rows of one subspace on a canvas: as a picture, or as a matrix of their stability.

import { cleared, glide } from "../canvas.mjs";
import { html } from "../dom.mjs";
import { hideHint, showHint } from "../hint.mjs";
import { css, paletteOf } from "../points/shading.mjs";

const MARGIN = 8;
const REACH = 10;

const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.floor(share * values.length)];

/** A few far rows would leave the others a speck, so they are drawn nearer than they are. */
function gathered(sides) {
  const [x, y] = sides.map((side) => quantile(side, 0.5));
  const radii = sides[0].map((_, row) => Math.hypot(sides[0][row] - x, sides[1][row] - y));
  const rim = quantile(radii, 0.97) || Infinity;
  const pull = radii.map((r) =>
    r > rim ? (rim / r) * (1 + 0.3 * Math.tanh((r / rim - 1) / 0.3)) : 1,
  );
  return sides.map((side, at) => side.map((value, row) => (value - [x, y][at]) * pull[row]));
}

/** As shares of a square, with the proportions kept. */
function scattered(sides) {
  const [xs, ys] = gathered(sides);
  const spans = [xs, ys].map((side) => [Math.min(...side), Math.max(...side)]);
  const size = Math.max(...spans.map(([low, high]) => high - low)) || 1;
  const share = (value, [low, high]) => 0.5 + (value - (low + high) / 2) / size;
  return xs.map((x, row) => [share(x, spans[0]), 1 - share(ys[row], spans[1])]);
}

function gridded(order) {
  const side = Math.ceil(Math.sqrt(order.length));
  const places = [];
  order.forEach(
    (row, at) => (places[row] = [at % side, Math.floor(at / side)].map((n) => (n + 0.5) / side)),
  );
  return places;
}

export class Picture {
  constructor() {
    this.canvas = html("canvas");
    this.node = html("div", { class: "picture", role: "img" }, this.canvas);
    this.node.onpointermove = (event) => this.point(event);
    this.node.onpointerleave = hideHint;
    new ResizeObserver(() => this.draw()).observe(this.node);
  }

  show({ ids, order, shading }, { xy, stability }, matrix, label) {
    const [from, to] = [this.places, matrix ? gridded(order) : scattered(xy)];
    const palette = paletteOf(shading).map(css);
    const colours = ids.map((_, row) => palette[shading?.codes[row] ?? 0]);
    Object.assign(this, { ids, stability, matrix, colours });
    this.node.setAttribute("aria-label", label);
    this.stop?.();
    const start = from?.length === to.length ? from : to;
    this.places = start;
    this.stop = glide((share) => {
      this.places = to.map((end, row) =>
        end.map((x, at) => x * share + start[row][at] * (1 - share)),
      );
      this.draw();
    });
  }

  pixels() {
    const [width, height] = [this.node.clientWidth, this.node.clientHeight];
    const side = Math.min(width, height) - 2 * MARGIN;
    const at = ([x, y]) => [width / 2 + (x - 0.5) * side, height / 2 + (y - 0.5) * side];
    return { width, height, side, points: this.places.map(at) };
  }

  draw() {
    if (!this.places || !this.node.clientHeight) return;
    const { width, height, side, points } = this.pixels();
    const pen = cleared(this.canvas, width, height);
    const cell = (0.86 * side) / Math.ceil(Math.sqrt(points.length));
    points.forEach(([x, y], row) => {
      pen.globalAlpha = 0.08 + 0.92 * Math.min(1, this.stability[row] / 0.8);
      pen.fillStyle = this.colours[row];
      pen.beginPath();
      if (this.matrix) pen.rect(x - cell / 2, y - cell / 2, cell, cell);
      else pen.arc(x, y, side < 140 ? 1.4 : 2.8, 0, 2 * Math.PI);
      pen.fill();
    });
  }

  point(event) {
    if (!this.places) return;
    const away = this.pixels().points.map(([x, y]) =>
      Math.hypot(x - event.offsetX, y - event.offsetY),
    );
    const row = away.indexOf(Math.min(...away));
    if (away[row] > REACH) hideHint();
    else showHint(event, `Row ${this.ids[row]}`, [["Stability", this.stability[row].toFixed(2)]]);
  }
}
