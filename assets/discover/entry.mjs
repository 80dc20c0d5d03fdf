// Below each axis: a parameter's value, which can be typed, or an outcome's.

import { html } from "../dom.mjs";
import { likelyRange, shownIn } from "../numerals.mjs";
import { allowedLevels, hasLevels, isMissing, stepped } from "./scale.mjs";
import { commit, setValue, state } from "./state.mjs";

export const STEPS = { ArrowUp: 1, ArrowDown: -1, PageUp: 10, PageDown: -10 };

const IDLE = "does not apply";
const isIdle = (axis) => state.current.idle.has(axis.name);
const isLocked = (axis) => isIdle(axis) || state.current.fixed.has(axis.name);

export function stepBy(axis, event) {
  if (!(event.key in STEPS) || !state.current) return;
  event.preventDefault();
  setValue(axis.name, stepped(axis, state.draft.get(axis.name), STEPS[event.key]));
}

/** `{node, show(value, spread)}` */
export function entryFor(axis) {
  if (axis.role !== "parameter") return readout(axis);
  return hasLevels(axis) ? chooser(axis) : typed(axis);
}

const described = (axis) => ({
  "aria-label": `Value of ${axis.name}`,
  "data-key": `value ${axis.name}`,
});

function typable(value, digits) {
  const rounded = Number.isInteger(value) ? value : Number(value.toPrecision(digits));
  return rounded && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded);
}

function typed(axis) {
  const node = html("input", { ...described(axis), inputmode: "decimal", autocomplete: "off" });
  const number = () => {
    const text = axis.percent ? node.value.replace("%", "") : node.value;
    if (!text.trim() || !Number.isFinite(Number(text))) return null;
    return axis.percent ? Number((text / 100).toPrecision(15)) : Number(text);
  };
  const digits = axis.grid ? 15 : 6;
  const spelled = (value) =>
    axis.percent ? `${typable(100 * value, digits)}%` : typable(value, digits);
  node.oninput = () => state.current && setValue(axis.name, number());
  node.onchange = commit;
  node.onkeydown = (event) => stepBy(axis, event);
  node.onkeyup = (event) => event.key in STEPS && commit();
  const show = (value) => {
    node.disabled = isLocked(axis);
    node.placeholder = isIdle(axis) ? IDLE : "";
    const typing = document.activeElement === node && number() === value;
    if (!typing) node.value = isMissing(value) ? "" : spelled(value);
  };
  return { node, show };
}

function chooser(axis) {
  const levels = allowedLevels(axis);
  const other = html("option", { hidden: true });
  const node = html(
    "select",
    described(axis),
    ...levels.map((level) => html("option", {}, shownIn(axis, level, 6))),
    other,
  );
  node.onchange = () => {
    if (!state.current) return;
    setValue(axis.name, levels[node.selectedIndex]);
    commit();
  };
  const show = (value) => {
    node.disabled = isLocked(axis);
    other.textContent = isIdle(axis) ? IDLE : shownIn(axis, value);
    node.selectedIndex = levels.includes(value) ? levels.indexOf(value) : levels.length;
  };
  return { node, show };
}

function readout(axis) {
  const [figure, note] = [html("b"), html("small")];
  const node = html("output", { ...described(axis), "aria-live": "off" }, figure, note);
  const show = (value, spread) => {
    const { measured } = state.current;
    const absent = isMissing(value);
    figure.textContent =
      absent && !measured ? "unknown" : shownIn(axis, value, measured || !spread ? 4 : 3);
    const chance = state.current.chances.get(axis.name);
    const doubt = chance
      ? `${Math.round(100 * chance)}% likely`
      : spread
        ? likelyRange(value, spread, axis.percent)
        : "";
    note.textContent = absent ? "" : measured ? "measured" : doubt;
    node.title = measured || chance || !doubt ? "" : `Predicted; the likely range is ${doubt}`;
    node.classList.toggle("predicted", !measured);
    node.dataset.value = absent ? "" : value;
    node.dataset.spread = spread ?? "";
  };
  return { node, show };
}
