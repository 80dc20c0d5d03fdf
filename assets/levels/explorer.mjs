// The explorer: all that is kept, then every parameter's levels, on one axis that zooms and pans.

import { clamp, html, onDrag, perFrame, same, set, svg, write } from "../dom.mjs";
import { grouped, shownIn } from "../numerals.mjs";
import { Axis, tickTexts } from "./axis.mjs";
import { absence, drawBars, factsOf } from "./bar.mjs";
import { Group, hinted } from "./group.mjs";
import { remember, state } from "./state.mjs";

const WHOLE_HEIGHT = 44;
const GROUP_GAP = 9;

/** The window or the value that the column should hit. */
function bandOn(axis) {
  const { band } = state.summary;
  if (!band) return [];
  const x = (value) => clamp(axis.x(value) || -3, -3, axis.width + 3);
  const [left, right] = [x(band.low ?? -Infinity), x(band.high ?? Infinity)];
  return [svg("rect", { class: "band", x: left - 0.5, width: right - left + 1, height: "100%" })];
}

export class Explorer {
  constructor(node) {
    this.groups = new Map();
    this.ruler = svg("svg", { class: "ruler" });
    this.grid = svg("svg", { class: "guides", "aria-hidden": "true" });
    this.title = html("span", { class: "target" });
    this.canvas = html("canvas");
    this.track = html("span", { class: "track" });
    this.summary = html("span", { class: "muted" });
    this.count = html("span", { class: "count" });
    const name = html("span", { class: "about" }, html("h3", {}, "All that is kept"), this.summary);
    const whole = html(
      "div",
      { class: "whole", tabindex: 0 },
      name,
      this.count,
      this.track,
      this.canvas,
    );
    hinted(whole, () => ["All that is kept", factsOf(state.summary.whole)]);
    this.list = html("div", { class: "groups" });
    const head = html("div", { class: "top" }, html("div", {}, this.title, this.ruler), whole);
    (this.node = node).replaceChildren(this.grid, head, this.list);
    this.redraw = perFrame(() => this.draw());
    new ResizeObserver(() => this.measure()).observe(this.list);
    this.list.addEventListener("pointerleave", () => this.arrange(true));
    node.onwheel = (event) => this.wheel(event);
    node.onpointerdown = (event) => this.pan(event);
  }

  show() {
    const { groups, whole, target, band } = state.summary;
    const known = this.groups;
    this.groups = new Map(
      groups.map((each) => [each.name, known.get(each.name) ?? new Group(each)]),
    );
    groups.forEach((each) => this.groups.get(each.name).show(each));
    write(this.title, band ? `${target}, ${band.text}` : target);
    this.count.textContent = grouped(whole.count);
    this.summary.textContent = whole.count
      ? Object.entries({ lowest: whole.min, mean: whole.mean, highest: whole.max })
          .map(([word, value]) => `${word} ${shownIn(state.summary, value)}`)
          .join(", ")
      : "Nothing. Bring a level back, or go back along the trail.";
    // Rows that moved under the pointer would turn the next click into a mistake.
    const inUse = this.list.matches(":hover, :has(:focus-visible)");
    this.arrange(!inUse || !same([...known.keys()], [...this.groups.keys()]));
    if (this.size) this.draw();
    else this.measure();
  }

  arrange(free) {
    const rank = ({ group }) => (group.levels.length ? -group.effect : 1);
    const groups = [...this.groups.values()];
    if (state.view.order === "effect") groups.sort((a, b) => rank(a) - rank(b));
    const nodes = groups.map((group) => group.node);
    const present = [...this.list.children];
    const moved = nodes.length !== present.length || nodes.some((n, at) => n !== present[at]);
    if (free && moved) this.list.replaceChildren(...nodes);
  }

  measure() {
    if (!this.list.isConnected) return;
    this.size = { width: this.ruler.clientWidth, height: this.list.clientHeight };
    this.draw();
  }

  draw() {
    const { axis: given, groups, whole } = state.summary;
    if (!groups) return;
    const axis = (this.axis = new Axis(given, state.view.window, this.size.width));
    const rows = groups.reduce((sum, group) => sum + Math.max(1, group.levels.length), 0);
    const height = clamp(Math.floor((this.size.height - GROUP_GAP * groups.length) / rows), 17, 44);
    set(this.node, { style: `--row: ${height}px` });
    write(this.track, absence(whole, axis));
    drawBars(this.canvas, [whole], axis, WHOLE_HEIGHT);
    for (const group of this.groups.values()) group.draw(axis, height);
    const scale = [given, axis.window, axis.width, state.summary.band];
    if (!same(scale, this.scale)) this.drawRuler(axis);
    this.scale = scale;
  }

  drawRuler(axis) {
    const ticks = axis.ticks();
    const label = (text, index) => {
      const x = axis.x(ticks[index]);
      const anchor = x < 20 ? "start" : x > axis.width - 24 ? "end" : "middle";
      return svg("text", { x, y: 14, "text-anchor": anchor }, text);
    };
    const line = (x) => svg("line", { x1: x, x2: x, y1: 0, y2: "100%" });
    this.ruler.replaceChildren(
      ...tickTexts(ticks, (tick, digits) => shownIn(state.summary, tick, digits)).map(label),
    );
    this.grid.replaceChildren(...ticks.map((tick) => line(axis.x(tick))), ...bandOn(axis));
    this.grid.style.width = `${axis.width}px`;
  }

  look(window) {
    state.view = { ...state.view, window };
    this.axis.window = window;
    this.redraw();
    clearTimeout(this.resting);
    this.resting = setTimeout(() => this.node.isConnected && remember(), 300);
  }

  zoom(factor, x = this.axis.width / 2) {
    const [from, to] = this.axis.window;
    this.look(this.axis.windowWith((to - from) * factor, this.axis.shareAt(x), x));
  }

  /** To what is kept, or if it is there already, to everything. */
  fit() {
    const { whole } = state.summary;
    if (!whole.count) return this.look([0, 1]);
    const [low, high] = [whole.min, whole.max].map(this.axis.share);
    const fitted = this.axis.windowWith(
      (high - low) * 1.1 || 0.1,
      (low + high) / 2,
      this.axis.width / 2,
    );
    return this.look(same(fitted, this.axis.window) ? [0, 1] : fitted);
  }

  wheel(event) {
    if (!event.ctrlKey && !event.target.closest(".ruler, .whole .track")) return;
    event.preventDefault();
    const x = event.clientX - this.ruler.getBoundingClientRect().left;
    this.zoom(Math.exp(clamp(event.deltaY, -150, 150) / 400), clamp(x, 0, this.axis.width));
  }

  pan(event) {
    if (!event.target.closest(".ruler, .track")) return;
    const { left } = this.ruler.getBoundingClientRect();
    const [from, to] = this.axis.window;
    const held = this.axis.shareAt(event.clientX - left);
    onDrag(event, this.node, (next) =>
      this.look(this.axis.windowWith(to - from, held, next.clientX - left)),
    );
  }
}
