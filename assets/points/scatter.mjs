// The scatter plot of the Projection and Navigate pages. A point keeps its id through each change.

import { colour, glide } from "../canvas.mjs";
import { clamp, html, onDrag, perFrame } from "../dom.mjs";
import { paletteOf } from "./shading.mjs";
import { Raster, pixel } from "./raster.mjs";

const MARGIN = 16;
const REACH = 9;
const OUT_OF_FOCUS = 0.14;

function extent(...lists) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const xy of lists) {
    for (let at = 0; at < xy.length; at++) {
      box[at & 1] = Math.min(box[at & 1], xy[at]);
      box[2 + (at & 1)] = Math.max(box[2 + (at & 1)], xy[at]);
    }
  }
  return box;
}

function encloses(outline, x, y) {
  let inside = false;
  outline.forEach(([x1, y1], at) => {
    const [x2, y2] = outline.at(at - 1);
    if (y1 > y !== y2 > y && x < x1 + ((y - y1) * (x2 - x1)) / (y2 - y1)) inside = !inside;
  });
  return inside;
}

export class Scatter {
  /** `hooks` may have `point(event, id)`, `lasso(ids)` and `click(x, y)`. */
  constructor(label, hooks) {
    const canvas = html("canvas", { role: "img", "aria-label": label });
    this.node = html("div", { class: "scatter" }, canvas);
    Object.assign(this, { hooks, raster: new Raster(canvas), size: [0, 0], share: 1 });
    this.redraw = perFrame(() => this.draw());
    new ResizeObserver(([{ contentRect }]) => {
      this.size = [contentRect.width, contentRect.height];
      this.draw();
    }).observe(this.node);
    this.node.onpointermove = (event) => event.buttons || hooks.point(event, this.idAt(event));
    this.node.onpointerleave = (event) => hooks.point(event, null);
    this.node.onpointerdown = (event) => this.press(event);
  }

  /**
   * `xy` is x, y, x, y for `ids`, and `proposals` the same for `proposed`. With `gliding`, points
   * that were there before move to their new places, and the others fade in or out.
   */
  show(points, gliding = false) {
    const [before, places, colours] = [this.points, this.places, this.colours];
    if (points.ids !== before?.ids) this.recolour(before?.ids ?? [], points.ids);
    this.points = { proposed: [], proposals: [], ...points };
    this.stop?.();
    Object.assign(this, { from: null, share: 1 });
    if (!gliding || !places) return this.redraw();
    const earlier = new Map(before.ids.map((id, at) => [id, at]));
    const origins = points.ids.map((id) => earlier.get(id) ?? -1);
    const staying = new Set(origins);
    Object.assign(this, { from: { places, colours, origins, staying }, share: 0 });
    this.stop = glide((share) => {
      this.share = share;
      this.draw();
    });
  }

  /** Until their colours come, new points are grey. */
  recolour(before, ids) {
    const known = new Map(before.map((id, at) => [id, this.colours[at]]));
    this.colours = Int32Array.from(ids, (id) => known.get(id) ?? pixel([150, 156, 166]));
    this.inside = null;
  }

  /** `shading.codes` and `inside` have an entry for each point. */
  paint(shading, inside) {
    const palette = paletteOf(shading).map(pixel);
    this.colours = this.colours.map((_, at) => palette[shading?.codes[at] ?? 0]);
    this.inside = inside;
    this.redraw();
  }

  fit() {
    const [width, height] = this.size;
    const [left, bottom, right, top] = extent(this.points.xy, this.points.proposals);
    const scale = Math.min(
      (width - 2 * MARGIN) / (right - left),
      (height - 2 * MARGIN) / (top - bottom),
    );
    const scales = [1, -1].map((sign) => sign * (Number.isFinite(scale) ? scale : 1));
    const shifts = [
      width / 2 - (scales[0] * (left + right)) / 2,
      height / 2 - (scales[1] * (top + bottom)) / 2,
    ];
    this.toData = (x, y) => [x, y].map((value, side) => (value - shifts[side]) / scales[side]);
    return (xy) => {
      const places = new Float32Array(xy.length);
      for (let at = 0; at < xy.length; at++) places[at] = xy[at] * scales[at & 1] + shifts[at & 1];
      return places;
    };
  }

  draw() {
    if (!this.points || !this.size[0]) return;
    const { raster, from, share, inside, points } = this;
    const toScreen = this.fit();
    const count = points.ids.length;
    const places = (this.places = toScreen(points.xy));
    const hex = colour("surface")
      .slice(1)
      .replace(/^(.)(.)(.)$/, "$1$1$2$2$3$3");
    const background = pixel([0, 2, 4].map((at) => parseInt(hex.slice(at, at + 2), 16)));
    raster.clear(...this.size, clamp(22 / count ** 0.27, 1.4, 5), background);
    const opacity = count > 5000 ? 0.65 : 0.85;
    let shown = () => opacity;
    if (from && share < 1) {
      raster.dots(from.places, from.colours, (at) =>
        from.staying.has(at) ? 0 : opacity * (1 - share) ** 2,
      );
      shown = (at) => opacity * (from.origins[at] < 0 ? share ** 2 : 1);
      for (let at = 0; at < places.length; at++) {
        const origin = from.origins[at >> 1];
        if (origin >= 0)
          places[at] += (from.places[2 * origin + (at & 1)] - places[at]) * (1 - share);
      }
    }
    if (inside)
      raster.dots(places, this.colours, (at) => (inside[at] ? 0 : OUT_OF_FOCUS * shown(at)));
    raster.dots(places, this.colours, inside ? (at) => inside[at] * shown(at) : shown);
    this.proposalPlaces = toScreen(points.proposals);
    this.drawOver(raster.flush());
  }

  drawOver(pen) {
    Object.assign(pen, { lineWidth: 1.8, strokeStyle: colour("text"), fillStyle: "#858d9966" });
    pen.setLineDash([3.5, 2.2]);
    for (let at = 0; at < this.proposalPlaces.length; at += 2) {
      pen.beginPath();
      pen.arc(this.proposalPlaces[at], this.proposalPlaces[at + 1], 6.5, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    }
    if (!this.outline) return;
    pen.strokeStyle = colour("selected");
    pen.stroke(new Path2D(`M${this.outline.join(" ")}Z`));
  }

  local(event) {
    const { left, top } = this.node.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  idAt(event) {
    if (!this.places) return null;
    const [x, y] = this.local(event);
    const nearest = (ids, places) => {
      let [best, least] = [null, REACH ** 2];
      for (let at = 0; at < ids.length; at++) {
        const square = (places[2 * at] - x) ** 2 + (places[2 * at + 1] - y) ** 2;
        if (square < least) [best, least] = [ids[at], square];
      }
      return best;
    };
    return (
      nearest(this.points.proposed, this.proposalPlaces) ?? nearest(this.points.ids, this.places)
    );
  }

  press(event) {
    if (!this.places) return;
    const outline = [this.local(event)];
    this.hooks.point(event, null);
    const extend = (next) => {
      outline.push(this.local(next));
      this.outline = outline;
      this.redraw();
    };
    onDrag(event, this.node, extend, (moved) => {
      this.outline = null;
      this.redraw();
      if (!moved) return this.hooks.click?.(...this.toData(...outline[0]));
      const caught = (_, at) => encloses(outline, this.places[2 * at], this.places[2 * at + 1]);
      return this.hooks.lasso(this.points.ids.filter(caught));
    });
  }
}
