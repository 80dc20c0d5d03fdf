// The Projection page's sliders, and the chart of quality along one.

import { html, set, svg, write } from "../dom.mjs";

const CHART = { width: 260, height: 120, left: 34, right: 8, top: 8, bottom: 18 };
const SMOOTHNESS =
  "The marked values were really run. The smooth motion between them is the network's doing: " +
  "the real method may jump.";

const placeOf = (values, value) =>
  Math.log(value / values[0]) / Math.log(values.at(-1) / values[0]) || 0;

/** `move` hears of each value while it is dragged, and `rest` of the whole number that it ends at. */
export function valueSlider({ setting, values }, start, move, rest) {
  const [low, high] = [values[0], values.at(-1)];
  const input = html("input", {
    type: "range",
    class: "form-range",
    min: 0,
    max: 1,
    step: "any",
    id: "value",
  });
  const output = html("output", { for: "value", "aria-live": "off" });
  const read = () => low * (high / low) ** input.valueAsNumber;
  const show = (value) => {
    write(output, String(Math.round(value)));
    set(input, { "aria-valuetext": output.textContent });
  };
  const settle = (value) => {
    input.value = placeOf(values, value);
    show(value);
    return value;
  };
  input.oninput = () => (show(read()), move(read()));
  input.onchange = () => rest(settle(Math.round(read())));
  input.onkeydown = (event) => {
    const step = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    rest(settle(Math.min(high, Math.max(low, Math.round(read()) + step))));
  };
  settle(start);
  let last = -1;
  const mark = (value) => {
    const place = placeOf(values, value);
    const roomy = place - last > 0.06;
    if (roomy) last = place;
    return html("span", { style: `left: ${100 * place}%` }, roomy ? String(value) : "");
  };
  const name = html("label", { for: "value" }, setting[0].toUpperCase() + setting.slice(1));
  const marks = html("div", { class: "marks", "aria-hidden": "true" }, ...values.map(mark));
  const caution = html("p", { class: "muted" }, SMOOTHNESS);
  return html("div", { class: "value-slider" }, name, output, input, marks, caution);
}

/** `weights` is a Map by name, which the sliders keep up to date. */
export function weightSliders(names, weights, move, rest) {
  const slider = (name) => {
    const input = html("input", {
      type: "range",
      class: "form-range",
      min: 0,
      max: 1,
      step: 0.001,
    });
    input.value = weights.get(name) ?? 1;
    input.oninput = () => (weights.set(name, input.valueAsNumber), move());
    input.onchange = rest;
    return html("label", {}, html("span", { title: name }, name), input);
  };
  const list = html("div", { class: "weights" }, ...names.map(slider));
  const reset = () => {
    weights.clear();
    for (const input of list.querySelectorAll("input")) input.value = 1;
    rest();
  };
  const button = html("button", { class: "btn btn-sm btn-quiet", onclick: reset }, "Reset");
  const head = html(
    "header",
    {},
    html("span", { class: "muted" }, "How much each column counts"),
    button,
  );
  return html("div", { class: "weight-sliders" }, head, list);
}

export class Quality {
  /** With a network, there is a chart of its `curve`: rows of a value and its two scores. */
  constructor(node, network) {
    const figure = (name) => html("div", { class: name.toLowerCase() }, html("strong"), name);
    this.figures = ["Trustworthiness", "Continuity"].map(figure);
    this.network = network;
    const chart = network
      ? [this.chart(network), html("p", { class: "muted" }, network.about)]
      : [];
    node.replaceChildren(html("div", { class: "scores" }, ...this.figures), ...chart);
  }

  chart({ values, curve }) {
    const { width, height, left, right, top, bottom } = CHART;
    const least = Math.min(
      0.95,
      Math.floor(20 * Math.min(...curve.flatMap((row) => row.slice(1)))) / 20,
    );
    this.x = (value) => left + placeOf(values, value) * (width - left - right);
    const y = (score) => top + ((1 - score) / (1 - least)) * (height - top - bottom);
    const line = (look, at) =>
      svg("polyline", { class: look, points: curve.map((row) => [this.x(row[0]), y(row[at])]) });
    const level = (score) => [
      svg("line", { x1: left, x2: width - right, y1: y(score), y2: y(score) }),
      svg("text", { x: left - 4, y: y(score) + 3, "text-anchor": "end" }, score.toFixed(2)),
    ];
    const end = (value) =>
      svg("text", { x: this.x(value), y: height - 4, "text-anchor": "middle" }, String(value));
    this.needle = svg("rect", { y: top, width: 1.5, height: height - top - bottom });
    const parts = [...[1, least].flatMap(level), ...[values[0], values.at(-1)].map(end)];
    const box = {
      viewBox: `0 0 ${width} ${height}`,
      role: "img",
      "aria-label": "Both scores along the slider",
    };
    return svg(
      "svg",
      box,
      ...parts,
      line("trustworthiness", 1),
      line("continuity", 2),
      this.needle,
    );
  }

  show(scores) {
    scores.forEach((score, at) => write(this.figures[at].firstChild, score.toFixed(3)));
  }

  /** The scores that were measured nearest to a value. */
  follow(value) {
    const { curve } = this.network;
    const away = curve.map(([at]) => Math.abs(Math.log(at / value)));
    this.show(curve[away.indexOf(Math.min(...away))].slice(1));
    set(this.needle, { x: this.x(value) });
  }
}
