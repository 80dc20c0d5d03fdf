// One axis of the editor: its name, scale, bars, brush and handle.

import { clamp, html, set, svg } from "../dom.mjs";
import { filterOf, setFilter } from "../focus.mjs";
import { likelyEnds, shownIn } from "../numerals.mjs";
import { entryFor, stepBy, STEPS } from "./entry.mjs";
import { brushed, filterForm, stretches } from "./filters.mjs";
import { drag } from "./pointer.mjs";
import { hasLevels, isLog, isMissing, isWhole, place, ticks, valueAt } from "./scale.mjs";
import { commit, setValue, state } from "./state.mjs";

const BAR = 5;
const LONGEST_WHOLE_NAME = 26;

const breakable = (name) =>
  name
    .split(/(?<=[_/.])|(?<=[a-z])(?=[A-Z])/)
    .flatMap((part) => [html("wbr"), part])
    .slice(1);

export class AxisView {
  /** `editor` is told of a brush in progress (`brushing`) and of a move (`sliding`, `moveBy`). */
  constructor(axis, frame, editor) {
    Object.assign(this, { axis, frame, editor, filter: filterOf(axis.name) });
    this.brush = svg("g", { class: "brush" });
    this.spread = svg("line", { class: "spread" });
    this.handle = this.makeHandle();
    this.entry = entryFor(axis);
    const zone = svg("rect", {
      class: "zone",
      x: -14,
      width: 28,
      y: frame.top - 8,
      height: frame.floor - frame.top + 16,
    });
    zone.addEventListener("pointerdown", (event) => this.startBrush(event));
    this.scale = svg(
      "g",
      { class: "axis", "data-axis": axis.name },
      ...this.band(),
      ...this.bars(),
      this.brush,
      zone,
    );
    this.ticks = svg("g", { "data-axis": axis.name }, ...this.labels());
    this.marks = svg("g", { class: "marks", "data-axis": axis.name }, this.spread, this.handle);
    this.column = html(
      "div",
      { class: `column ${axis.role}`, "data-axis": axis.name },
      this.heading(),
      this.entry.node,
    );
    this.column.style.width = `${frame.spacing - 2}px`;
    this.showBrush();
  }

  moveTo(x) {
    for (const group of [this.scale, this.ticks, this.marks])
      set(group, { transform: `translate(${x})` });
    this.column.style.left = `${x}px`;
  }

  heading() {
    const { axis, editor } = this;
    const goal = axis.band ? `, ${axis.band.text}` : "";
    const title = `${axis.label}${goal}${isLog(axis) ? " (log scale)" : ""}. Drag, or press ← or →, to move it.`;
    const name = html("button", { class: "name", title, "data-key": `name ${axis.name}` });
    const arrow = axis.arrow ? `${axis.arrow} ` : "";
    name.append(html("span", { class: "goal" }, arrow), ...breakable(axis.short));
    // A short unit helps, where a long aside would only push the name out.
    if (axis.aside && axis.label.length <= LONGEST_WHOLE_NAME) name.append(` ${axis.aside}`);
    name.onpointerdown = (event) => editor.startSlide(this, event);
    name.onkeydown = ({ key }) => editor.moveBy(this, { ArrowLeft: -1, ArrowRight: 1 }[key] ?? 0);
    const described = {
      "aria-label": `Filter ${axis.name}`,
      title: "Filter",
      "data-key": `filter ${axis.name}`,
    };
    const funnel = html("button", { class: "funnel bi bi-funnel", ...described });
    funnel.onclick = () => filterForm(axis, funnel);
    return html("div", { class: "heading" }, name, funnel);
  }

  /** A window or a value to hit. One that lies beyond the axis shows as a mark just past its end. */
  band() {
    const { axis, frame } = this;
    if (!axis.band || !axis.span) return [];
    const [first, last] = axis.span;
    const [low, high] = [axis.band.low ?? -Infinity, axis.band.high ?? Infinity];
    const past = high < first ? 5 : low > last ? -5 : 0;
    const [bottom, top] = [low, high].map((end) => frame.y(place(axis, clamp(end, first, last))));
    const box = { x: -13, width: 26, y: top + past - 1, height: bottom - top + 2 };
    return [svg("rect", { class: "band", ...box })];
  }

  /** Left of the line, how dense the shown rows are; right of it, how high the target is. */
  bars() {
    const { axis, frame } = this;
    const known = axis.target.filter((mean) => mean !== null);
    const [low, span] = [
      Math.min(...known),
      Math.max(0.25, Math.max(...known) - Math.min(...known)),
    ];
    const densest = Math.max(1, ...axis.density);
    const count = axis.density.length;
    const values = axis.levels.length || (isWhole(axis) && axis.span[1] - axis.span[0] + 1);
    // Where each value has a bin to itself, the bin is centred on it.
    const edge = (index) =>
      frame.y(
        values === count && count > 1 ? clamp((index - 0.5) / (count - 1), 0, 1) : index / count,
      );
    const bin = (kind, x, index, strength) =>
      svg("rect", {
        class: kind,
        x,
        width: BAR,
        y: edge(index + 1),
        height: edge(index) - edge(index + 1),
        "fill-opacity": 0.12 + 0.88 * strength,
      });
    return [
      svg("rect", {
        class: "backing",
        x: -BAR - 1,
        width: known.length ? 2 * BAR + 2 : BAR + 1,
        y: frame.top,
        height: frame.bottom - frame.top,
      }),
      ...axis.density.map((rows, i) => rows > 0 && bin("density", -BAR - 1, i, rows / densest)),
      ...axis.target.map((mean, i) => mean !== null && bin("target", 1, i, (mean - low) / span)),
      svg("line", { class: "spine", y1: frame.top, y2: frame.bottom }),
    ];
  }

  labels() {
    const { axis, frame } = this;
    const room = Math.max(4, Math.floor((frame.spacing - 24) / 5.4));
    const most = Math.max(2, Math.floor((frame.bottom - frame.top) / 40));
    const values = axis.scaled ? ticks(axis, most) : [];
    let digits = 3;
    while (
      digits < 12 &&
      new Set(values.map((value) => shownIn(axis, value, digits))).size < values.length
    )
      digits++;
    const label = (value, kind) => {
      const words = shownIn(axis, value, digits);
      const cut =
        typeof value === "string" && words.length > room ? `${words.slice(0, room - 1)}…` : words;
      return svg("text", { class: kind, x: BAR + 5, y: frame.y(place(axis, value)) }, cut);
    };
    const slot = axis.missing && [
      svg("circle", { class: "slot", r: 3, cy: frame.floor }),
      label(null, "missing"),
    ];
    return [
      ...values.map((value) => label(value, hasLevels(axis) ? "level" : null)),
      ...(slot || []),
    ];
  }

  makeHandle() {
    const { axis, frame } = this;
    if (axis.role !== "parameter") return svg("circle", { class: "outcome", r: 4 });
    const described = {
      role: "slider",
      tabindex: 0,
      "aria-label": axis.name,
      "aria-orientation": "vertical",
    };
    const handle = svg("circle", {
      class: "handle",
      r: 6,
      "data-key": `handle ${axis.name}`,
      ...described,
    });
    const follow = (event) => setValue(axis.name, valueAt(axis, frame.placeOf(event)));
    handle.addEventListener("pointerdown", (event) => drag(event, axis.name, follow, commit));
    handle.addEventListener("keydown", (event) => stepBy(axis, event));
    handle.addEventListener("keyup", (event) => event.key in STEPS && commit());
    return handle;
  }

  startBrush(event) {
    const { axis, frame } = this;
    const start = frame.placeOf(event);
    const range = this.filter?.range && stretches(axis, this.filter)[0];
    const sliding = range && range[0] < start && start < range[1];
    const follow = (next) => {
      const at = frame.placeOf(next);
      const shift = sliding ? Math.min(1 - range[1], Math.max(-range[0], at - start)) : 0;
      const ends = sliding ? range.map((end) => end + shift) : [start, at];
      this.filter = brushed(axis, ...ends);
      this.showBrush(ends);
      this.editor.repaint();
    };
    drag(
      event,
      "",
      follow,
      (moved) => (moved || this.filter) && setFilter(axis.name, moved ? this.filter : null),
    );
  }

  showBrush(ends) {
    const { axis, frame } = this;
    this.kept = stretches(axis, this.filter);
    const box = (stretch) => {
      const [first, last] = stretch.map((at) =>
        frame.y(Number.isNaN(at) ? at : Math.min(1, Math.max(0, at))),
      );
      const pad = first === last ? 6 : 0;
      return svg("rect", {
        x: -10,
        width: 20,
        rx: 3,
        y: Math.min(first, last) - pad,
        height: Math.abs(last - first) + 2 * pad,
      });
    };
    this.brush.replaceChildren(...(ends ? [ends] : (this.kept ?? [])).map(box));
    this.column?.classList.toggle("filtered", Boolean(this.filter));
  }

  /** Show the selected configuration, and return its place here. */
  showCurrent() {
    const { axis, frame } = this;
    const { values, spreads, faults, measured } = state.current;
    const [value, spread] = [values.get(axis.name) ?? null, spreads.get(axis.name)];
    const at = place(axis, value);
    const faulty = faults.some((fault) => fault.columns.includes(axis.name));
    const absent = isMissing(value) && !measured && axis.role !== "parameter";
    set(this.handle, { cy: frame.y(at), visibility: absent ? "hidden" : null });
    if (axis.role === "parameter") {
      set(this.handle, {
        "aria-valuenow": Math.round(100 * at) || 0,
        "aria-valuetext": shownIn(axis, value),
      });
      set(this.entry.node, { "aria-invalid": String(faulty) });
    }
    const [y1, y2] = likelyEnds(value, spread).map((end) =>
      spread ? frame.y(place(axis, end)) : 0,
    );
    set(this.spread, { y1, y2, visibility: spread ? null : "hidden" });
    this.marks.classList.toggle("faulty", faulty);
    this.entry.show(value, spread);
    return at;
  }
}
