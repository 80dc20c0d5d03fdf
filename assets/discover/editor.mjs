// The parallel coordinates: rows on a canvas, and over it the axes and the selected configuration.

import { byId, clamp, html, perFrame, set, svg } from "../dom.mjs";
import { filterOf } from "../focus.mjs";
import { AxisView } from "./axis.mjs";
import { keeps } from "./filters.mjs";
import { corners, Painter, pathOf, unpackLines } from "./lines.mjs";
import { drag } from "./pointer.mjs";
import { place } from "./scale.mjs";
import { changeView, on, select, state, whenFree } from "./state.mjs";

const NARROWEST_AXIS = 58;
const ROOMY_AXIS = 76;
const [ABOVE, BELOW, SLOT, LABELS] = [38, 44, 16, 44];

class Editor {
  constructor(host, plotData) {
    this.host = host;
    this.frame = this.measure(plotData.axes);
    host.classList.toggle("narrow", this.frame.spacing < ROOMY_AXIS);
    this.lines = unpackLines(plotData);
    this.painter = new Painter(html("canvas"));
    this.repaint = perFrame(() => this.paint());
    this.views = plotData.axes.map((axis) => new AxisView(axis, this.frame, this));
    // The user may have moved an axis again while these data were on its way.
    const slot = ({ axis }) => state.view.axes?.indexOf(axis.name) ?? 0;
    this.order = this.views.toSorted((a, b) => slot(a) - slot(b));
    [this.lit, this.halo, this.selected] = ["lit", "halo", "selected"].map((name) =>
      svg("path", { class: name }),
    );
    this.label = svg("text", { class: "lit-name" });
    const { width, height } = this.frame;
    const parts = (name) => this.views.map((view) => view[name]);
    this.drawing = svg(
      "svg",
      { width, height },
      svg("g", { class: "still" }, ...parts("scale")),
      this.lit,
      this.halo,
      this.selected,
      svg("g", { class: "still" }, ...parts("ticks")),
      ...parts("marks"),
      this.label,
    );
    this.drawing.addEventListener("pointermove", (event) => this.hover(event));
    this.drawing.addEventListener("pointerleave", () => this.light(null));
    this.drawing.addEventListener("click", (event) => {
      const [line] = this.lineUnder(event) ?? [];
      if (line) select(line.id);
    });
    const [focused, scrolled] = [
      host.contains(document.activeElement) && document.activeElement.dataset.key,
      host.scrollLeft,
    ];
    host.replaceChildren(this.painter.canvas, this.drawing, ...parts("column"));
    this.arrange();
    this.paint();
    host.scrollLeft = scrolled;
    [...host.querySelectorAll("[data-key]")].find((node) => node.dataset.key === focused)?.focus();
  }

  measure(axes) {
    const fits = axes.length * NARROWEST_AXIS <= this.host.offsetWidth;
    const width = fits ? this.host.offsetWidth : axes.length * ROOMY_AXIS;
    const height = this.host.offsetHeight - (fits ? 0 : 12);
    const overhang = Math.max(0, LABELS - width / axes.length / 2);
    const spacing = (width - overhang) / axes.length;
    const floor = height - BELOW;
    const [top, bottom] = [ABOVE, floor - (axes.some((axis) => axis.missing) ? SLOT : 0)];
    return {
      ...{ axes, width, height, top, bottom, floor, x: [], spacing },
      y: (at) => (Number.isNaN(at) ? floor : bottom - at * (bottom - top)),
      placeOf: (event) => (bottom - this.pointer(event)[1]) / (bottom - top),
    };
  }

  pointer({ clientX, clientY }) {
    const { left, top } = this.drawing.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  /** Put the axes in their order, but for one that is being carried. */
  arrange(carried, x) {
    this.order.forEach((view, slot) => {
      const at = view === carried ? x : Math.round((slot + 0.5) * this.frame.spacing);
      this.frame.x[this.views.indexOf(view)] = at;
      view.moveTo(at);
    });
    this.showCurrent();
  }

  putAt(view, slot) {
    this.order.splice(this.order.indexOf(view), 1);
    this.order.splice(clamp(slot, 0, this.order.length), 0, view);
  }

  startSlide(view, event) {
    const follow = (next) => {
      const x = clamp(this.pointer(next)[0], 8, this.frame.width - 8);
      this.putAt(view, Math.floor(x / this.frame.spacing));
      this.arrange(view, x);
      this.repaint();
    };
    drag(event, "", follow, (moved) => moved && this.settle());
  }

  moveBy(view, slots) {
    if (!slots) return;
    this.putAt(view, this.order.indexOf(view) + slots);
    this.settle();
  }

  settle() {
    this.arrange();
    this.repaint();
    changeView({ axes: this.order.map((view) => view.axis.name) });
  }

  paint() {
    const brushes = this.views.map((view, index) => [view, index]).filter(([view]) => view.kept);
    const applies = (line, view) => line.kind !== "proposed" || view.axis.role === "parameter";
    const passes = (line) =>
      brushes.every(([view, i]) => !applies(line, view) || keeps(view.kept, line.at[i]));
    this.painter.paint(this.frame, this.lines, passes);
  }

  showFocus() {
    for (const view of this.views) {
      view.filter = filterOf(view.axis.name);
      view.showBrush();
    }
    this.repaint();
  }

  showCurrent() {
    this.host.classList.toggle("unselected", !state.current);
    if (!state.current) return;
    const { measured, faults } = state.current;
    const d = pathOf(
      corners(
        this.frame,
        this.views.map((view) => view.showCurrent()),
        measured,
      ),
    );
    set(this.halo, { d });
    set(this.selected, {
      d,
      class: `selected ${measured ? "" : "dashed"} ${faults.length && !measured ? "faulty" : ""}`,
    });
  }

  lineUnder(event) {
    return event.target === this.drawing && state.held === null
      ? this.painter.near(...this.pointer(event))
      : null;
  }

  hover(event) {
    const [line, points] = this.lineUnder(event) ?? [];
    this.light(points);
    if (!line) return;
    const [x, y] = this.pointer(event);
    set(this.label, { x: x + 10, y: y - 8 });
    this.label.textContent = `${line.kind === "proposed" ? "Trial" : "Row"} ${line.id}`;
  }

  light(points) {
    set(this.lit, { d: pathOf(points ?? []) });
    this.label.textContent = "";
    this.drawing.classList.toggle("pointing", Boolean(points));
  }

  /** Light the line of the point that the pointer is on in another view. */
  showLit() {
    const cells = new Map(state.selection?.neighbours).get(state.lit);
    const line = this.lines.find(({ id }) => id === state.lit);
    const at = cells
      ? this.frame.axes.map((axis) => place(axis, new Map(cells).get(axis.name)))
      : line?.at;
    this.light(at && corners(this.frame, at, line?.kind !== "proposed"));
  }
}

let editor = null;
const resizing = new ResizeObserver(perFrame(() => whenFree(resize)));

function build() {
  const host = byId("editor");
  if (!host || !state.plotData) return;
  editor = state.plotData.axes.length ? new Editor(host, state.plotData) : null;
  if (!editor) host.replaceChildren(html("p", { class: "empty" }, "There is no column to show."));
  host.dataset.size = [host.offsetWidth, host.offsetHeight];
  resizing.disconnect();
  resizing.observe(host);
}

function resize() {
  const host = byId("editor");
  if (host && host.dataset.size !== String([host.offsetWidth, host.offsetHeight])) build();
}

const live = () => (editor?.host.isConnected ? editor : null);
on("plotData", build);
on("current", () => live()?.showCurrent());
on("lit", () => live()?.showLit());
document.addEventListener("focused", () => live()?.showFocus());
