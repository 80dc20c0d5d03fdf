// What follows the pointer on the Plotly figures: the selected point and the predicted front.
// It is drawn over them, since redrawing a figure takes many frames.

import { byId, clamp, svg } from "../dom.mjs";
import { likelyEnds } from "../numerals.mjs";
import { pathOf } from "./lines.mjs";
import { showPicture } from "./pictures.mjs";
import { encode, hasLevels, valueAt } from "./scale.mjs";
import { emit, on, select, state } from "./state.mjs";

const PLOTS = { overview: overviewMarks, results: resultMarks, neighbours: null, learning: null };
const layers = new WeakMap();

const plotOf = (name) => byId(name)?.querySelector(".js-plotly-plot");

/** Give each figure that has appeared its layer and its handlers. */
export function wirePlots() {
  for (const name of Object.keys(PLOTS)) {
    const plot = plotOf(name);
    if (!plot?.on || layers.has(plot)) continue;
    const layer = { node: svg("svg", { class: "overlay", "aria-hidden": "true" }), frame: null };
    layers.set(plot, layer);
    byId(name).parentElement.append(layer.node);
    const redraw = () => {
      layer.frame = frameOf(plot, layer.node);
      draw(name);
    };
    const idOf = (event) => event?.points?.[0]?.customdata?.[0] ?? null;
    const light = (id, pointer) => {
      state.lit = id;
      emit("lit");
      showPicture(id, pointer);
    };
    plot.on("plotly_afterplot", redraw);
    plot.on("plotly_relayout", redraw);
    plot.on("plotly_click", (event) => idOf(event) !== null && select(idOf(event)));
    plot.on("plotly_hover", (event) => light(idOf(event), event.event));
    plot.on("plotly_unhover", () => light(null));
    redraw();
  }
}

/** From data to pixels of the layer, which is laid over the figure's plotting area. */
function frameOf(plot, node) {
  const area = plot.querySelector(".nsewdrag")?.getBoundingClientRect();
  const { xaxis, yaxis } = plot.layout;
  if (!area || !node.isConnected || !xaxis?.range || !yaxis?.range || xaxis.visible === false)
    return null;
  const parent = node.parentElement.getBoundingClientRect();
  const box = {
    left: area.left - parent.left,
    top: area.top - parent.top,
    width: area.width,
    height: area.height,
  };
  for (const [side, pixels] of Object.entries(box)) node.style[side] = `${pixels}px`;
  const share = ({ type, range: [low, high] }, value) =>
    clamp(
      ((type === "log" ? Math.log10(Math.max(value, 1e-300)) : value) - low) / (high - low),
      0,
      1,
    );
  return ([x, y]) => [share(xaxis, x) * area.width, (1 - share(yaxis, y)) * area.height];
}

function draw(name) {
  const layer = plotOf(name) && layers.get(plotOf(name));
  if (!layer || !PLOTS[name]) return;
  const ready = layer.frame && state.plotData && state.current;
  layer.node.replaceChildren(...(ready ? PLOTS[name](layer.frame).filter(Boolean) : []));
}

const finite = (point) => point.every(Number.isFinite);
const line = (kind, points) => svg("path", { class: kind, d: pathOf(points) });

function marker([cx, cy]) {
  return svg("circle", { class: state.current.measured ? "point" : "point dashed", cx, cy, r: 8 });
}

function overviewMarks(pixels) {
  const { parameters, centre, loadings } = state.plotData;
  const { values, stored, edits } = state.current;
  const project = (configuration) => {
    const unit = encode(parameters, configuration);
    return [0, 1].map((k) =>
      unit.reduce((sum, at, i) => sum + (at - centre[i]) * loadings[i][k], 0),
    );
  };
  const here = pixels(project(values));
  const held = parameters.find((axis) => axis.name === state.held && !hasLevels(axis));
  const ends =
    held && [0, 1].map((at) => pixels(project(new Map(values).set(held.name, valueAt(held, at)))));
  return [
    held && line("track", ends),
    edits.length && line("trail", [pixels(project(stored)), here]),
    marker(here),
  ];
}

function resultMarks(pixels) {
  if (!state.plotData.results) return [];
  const { x, y, signs, proposed, next } = state.plotData.results;
  const { values, spreads, measured } = state.current;
  const { id, status } = state.selection;
  const number = (name) => Number(values.get(name) ?? NaN);
  const here = [x === null ? (drawnAt(id) ?? next) : number(x), number(y)];
  if (x === null && !measured && !["proposed", "running"].includes(status)) here[0] = next;
  const others = proposed.filter(([trial]) => trial !== id).map(([, ...point]) => point);
  const front =
    x !== null &&
    signs &&
    staircase([...others, ...(measured ? [] : [here])].filter(finite), signs);
  if (!finite(here)) return [front && line("predicted-front", front.map(pixels))];
  const [dx, dy] = [spreads.get(x) ?? 0, spreads.get(y) ?? 0];
  return [
    front && line("predicted-front", front.map(pixels)),
    dx &&
      line(
        "whisker",
        likelyEnds(here[0], dx).map((end) => pixels([end, here[1]])),
      ),
    dy &&
      line(
        "whisker",
        likelyEnds(here[1], dy).map((end) => pixels([here[0], end])),
      ),
    marker(pixels(here)),
  ];
}

function drawnAt(id) {
  for (const trace of plotOf("results").data) {
    const index = trace.customdata?.findIndex(([each]) => each === id) ?? -1;
    if (index >= 0) return trace.x[index];
  }
  return null;
}

/** The corners of the front of `points`, where `signs` says which way is better. */
function staircase(points, [across, up]) {
  const corners = [];
  for (const [x, y] of points.sort((a, b) => across * (b[0] - a[0]) || up * (b[1] - a[1]))) {
    const last = corners.at(-1);
    if (!last) corners.push([x, y]);
    else if (up * (y - last[1]) > 0) corners.push([x, last[1]], [x, y]);
  }
  return corners;
}

on("released", () => draw("overview"));
on("current", () => ["overview", "results"].forEach(draw));
