// What the page is showing, and the one selected configuration that every view draws.

import { same, setProps } from "../dom.mjs";
import { columnsOf, evaluate } from "./expression.mjs";
import { follow } from "./links.mjs";
import { predict } from "./model.mjs";
import { objection } from "./scale.mjs";

// The parts of the view that each of the server's callbacks depends on.
const NEEDS = {
  looks: ["target", "per", "intervals", "hide_measured", "hide_proposed", "pca", "x", "y", "axes"],
  pick: ["selected", "edits", "neighbours", "axes", "target", "per", "pca"],
  learnt: ["chart", "target"],
};

export const state = {};
const listeners = {};

export const on = (topic, listener) => (listeners[topic] ??= []).push(listener);
export const emit = (topic) => listeners[topic]?.forEach((listener) => listener());

export function reset(start) {
  const empty = { plotData: null, model: null, selection: null, draft: null, current: null };
  Object.assign(state, empty, start, { held: null, deferred: [], lit: null });
}

export function changeView(changes) {
  const before = state.view;
  state.view = { ...before, ...changes };
  if (same(before, state.view)) return;
  setProps("view", { data: state.view });
  for (const [store, keys] of Object.entries(NEEDS)) {
    if (keys.some((key) => !same(before[key], state.view[key])))
      setProps(store, { data: state.view });
  }
}

export function select(id) {
  changeView({ selected: id, edits: [] });
  if (state.selection?.id === id) adoptDraft(state.selection.cells);
}

/** While a pointer is down nothing is asked of the server, and its answers wait. */
export function hold(name) {
  state.held = name;
  setProps("poll", { disabled: true });
}

export function release() {
  state.held = null;
  emit("released");
  setProps("poll", { disabled: false });
  state.deferred.splice(0).forEach((work) => work());
}

export const whenFree = (work) => (state.held === null ? work() : void state.deferred.push(work));

export function adoptDraft(cells) {
  state.draft = new Map(cells);
  refresh();
}

export function setValue(name, value) {
  state.draft.set(name, value);
  refresh();
}

/** Tell the server of the edits, for the neighbours and the address. */
export function commit() {
  if (state.current) changeView({ selected: state.selection.id, edits: state.current.edits });
}

export function refresh() {
  const { plotData, selection, draft } = state;
  if (!plotData || !selection || !draft) return;
  const stored = new Map(selection.cells);
  const parameters = new Map(
    plotData.parameters.map(({ name }) => [name, draft.get(name) ?? null]),
  );
  const { fixed, open } = follow(plotData.links, parameters, stored);
  const idle = withoutIdle(plotData.conditions, parameters);
  const edits = [...parameters].filter(([name, value]) => value !== (stored.get(name) ?? null));
  const measured = !edits.length && ["measured", "front"].includes(selection.status);
  const known = { values: stored, spreads: new Map(), chances: new Map() };
  const estimate = measured ? known : predict(state.model, plotData.derived, parameters);
  for (const [name, [mean, spread]] of measured || edits.length ? [] : selection.predicted) {
    if (Number.isFinite(estimate.values.get(name))) continue;
    estimate.values.set(name, mean); // No model is loaded, so this is as it was proposed.
    estimate.spreads.set(name, spread);
  }
  state.current = {
    ...estimate,
    stored,
    edits,
    measured,
    idle,
    fixed,
    faults: faults(plotData, parameters, idle, open),
    doubts: measured
      ? []
      : plotData.outcomeConstraints.filter(({ steps }) => evaluate(steps, estimate.values) > 0),
  };
  emit("current");
}

/** Empties the parameters that do not apply, and gives their names. Conditions can nest. */
function withoutIdle(conditions, parameters) {
  const idle = new Set();
  for (const { name, steps } of conditions.flatMap(() => conditions)) {
    if (evaluate(steps, parameters) !== 0 || columnsOf(steps).some((other) => idle.has(other)))
      idle.add(name);
  }
  for (const name of idle) parameters.set(name, null);
  return idle;
}

function faults(plotData, parameters, idle, open) {
  const found = [];
  for (const axis of plotData.parameters.filter(({ name }) => !idle.has(name) && !open.has(name))) {
    const text = objection(axis, parameters.get(axis.name));
    if (text) found.push({ text, columns: [axis.name] });
  }
  for (const { name, steps } of plotData.constraints) {
    if (evaluate(steps, parameters) !== 0 && !columnsOf(steps).some((each) => idle.has(each)))
      found.push({ text: `Breaks ${name}`, columns: columnsOf(steps) });
  }
  return found;
}
