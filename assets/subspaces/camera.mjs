// What part of an SVG is in view: it glides to a box, zooms by the wheel and pans by dragging.

import { glide } from "../canvas.mjs";
import { clamp, onDrag } from "../dom.mjs";

export class Camera {
  constructor(node) {
    this.node = node;
    node.onwheel = (event) => this.zoom(event);
    node.onpointerdown = (event) => this.pan(event);
    new ResizeObserver(() => this.box && this.show(this.box)).observe(node);
  }

  /** Units of the drawing to a pixel. */
  get unit() {
    const [width, height] = [this.node.clientWidth || 1, this.node.clientHeight || 1];
    return Math.max(this.box[2] / width, this.box[3] / height);
  }

  show(box) {
    this.box = box;
    this.node.setAttribute("viewBox", box.join(" "));
    this.node.querySelector(".labels")?.style.setProperty("font-size", `${12 * this.unit}px`);
  }

  moveTo(box) {
    const from = this.box;
    this.stop?.();
    if (!from) this.show(box);
    else this.stop = glide((share) => this.show(from.map((x, at) => x + (box[at] - x) * share)));
  }

  zoom(event) {
    event.preventDefault();
    this.stop?.();
    const wanted = Math.exp(clamp(event.deltaY, -150, 150) / 500);
    const factor = clamp(this.unit * wanted, 0.08, 4) / this.unit;
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(
      this.node.getScreenCTM().inverse(),
    );
    const [left, top, width, height] = this.box;
    this.show([x + (left - x) * factor, y + (top - y) * factor, width * factor, height * factor]);
  }

  pan(event) {
    const [[left, top, ...size], { unit }] = [this.box, this];
    onDrag(event, this.node, (next) => {
      const [x, y] = [next.clientX - event.clientX, next.clientY - event.clientY];
      this.stop?.();
      this.show([left - x * unit, top - y * unit, ...size]);
    });
  }
}
