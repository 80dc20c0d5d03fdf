// An axis's filter in the focus: from a brush, back to one, and as a form for the keyboard.

import { html } from "../dom.mjs";
import { filterOf, setFilter } from "../focus.mjs";
import { shownIn } from "../numerals.mjs";
import { hasLevels, numberAt, place } from "./scale.mjs";

const GRAIN = 2e-5; // Lines' places arrive in 16 bits.

/** The filter for a brush between two places. One that reaches below the axis takes missing values. */
export function brushed(axis, from, to) {
  const [low, high] = [Math.min(from, to), Math.max(from, to)];
  const missing = axis.missing && low < -0.04 ? [null] : [];
  if (hasLevels(axis)) {
    const levels = axis.levels.filter(
      (level) => low <= place(axis, level) && place(axis, level) <= high,
    );
    return levels.length || missing.length ? { levels: [...levels, ...missing] } : null;
  }
  if (missing.length && high < 0) return { levels: missing };
  // An end that is dragged off the axis stays open, for values that are yet to come.
  const range = [low <= 0 ? null : numberAt(axis, low), high >= 1 ? null : numberAt(axis, high)];
  return range.every((end) => end === null) ? null : { range };
}

/** The stretches of the axis that a filter keeps, as [low, high]; NaN is the missing slot. */
export function stretches(axis, filter) {
  if (!filter) return null;
  if (filter.levels) return filter.levels.map((level) => Array(2).fill(place(axis, level)));
  const placed = (ends) => ends.map((end, side) => (end === null ? side : place(axis, end)));
  if (filter.range) return [placed(filter.range)];
  return filter.bins.map((ends) => (ends ? placed(ends) : [NaN, NaN]));
}

export function keeps(kept, at) {
  const within = ([low, high]) =>
    Number.isNaN(low) ? Number.isNaN(at) : low - GRAIN <= at && at <= high + GRAIN;
  return kept.some(within);
}

export function filterForm(axis, anchor) {
  const present = filterOf(axis.name);
  const [fields, read] = hasLevels(axis) ? levelFields(axis, present) : rangeFields(axis, present);
  const button = (label, look, value) =>
    html("button", { class: `btn btn-sm btn-${look}`, value }, label);
  const buttons = html(
    "div",
    { class: "pair" },
    button("Apply", "primary", "set"),
    button("Clear", "quiet", ""),
  );
  const form = html(
    "form",
    { method: "dialog", class: "stack" },
    html("strong", {}, axis.name),
    ...fields,
    buttons,
  );
  const dialog = html("dialog", { class: "menu", "aria-label": `Filter ${axis.name}` }, form);
  form.onsubmit = ({ submitter }) => setFilter(axis.name, submitter.value ? read() : null);
  dialog.addEventListener("click", ({ target }) => target === dialog && dialog.close());
  dialog.onclose = () => dialog.remove();
  document.body.append(dialog);
  dialog.showModal();
  const { left, bottom } = anchor.getBoundingClientRect();
  dialog.style.left = `${Math.min(left, innerWidth - dialog.offsetWidth - 8)}px`;
  dialog.style.top = `${Math.min(bottom + 4, innerHeight - dialog.offsetHeight - 8)}px`;
}

/** The filter may be a range or bins, as another page or a link set it. */
function isKept(axis, filter, level) {
  const { levels, range, bins } = filter ?? {};
  const from = ([low]) => level !== null && level >= (low ?? -Infinity);
  const inBin = (bin) => (bin ? from(bin) && level < (bin[1] ?? Infinity) : level === null);
  return (
    (levels?.includes(level) ?? true) &&
    (!range || (from(range) && level <= (range[1] ?? Infinity))) &&
    (bins?.some(inBin) ?? true)
  );
}

function levelFields(axis, present) {
  const levels = [...axis.levels, ...(axis.missing ? [null] : [])];
  const boxes = levels.map((level) =>
    html("input", { type: "checkbox", checked: isKept(axis, present, level) }),
  );
  const fields = boxes.map((box, index) =>
    html("label", { class: "tick" }, box, shownIn(axis, levels[index])),
  );
  const read = () => {
    const kept = levels.filter((_, index) => boxes[index].checked);
    return kept.length === levels.length ? null : { levels: kept };
  };
  return [fields, read];
}

function rangeFields(axis, present) {
  const scaled = (value, power) =>
    axis.percent ? Number((value * 100 ** power).toPrecision(15)) : value;
  const inputs = axis.span.map((end, side) => {
    const now = present?.range?.[side] ?? null;
    const given = { value: now === null ? "" : scaled(now, 1), placeholder: shownIn(axis, end) };
    return html("input", {
      type: "number",
      step: "any",
      class: "form-control form-control-sm",
      ...given,
    });
  });
  const fields = ["From", "To"].map((label, side) =>
    html("label", { class: "field" }, html("span", { class: "name" }, label), inputs[side]),
  );
  const read = () => {
    const range = inputs.map((input) =>
      input.value === "" ? null : scaled(input.valueAsNumber, -1),
    );
    if (!range.includes(null)) range.sort((a, b) => a - b);
    return range.every((end) => end === null) ? null : { range };
  };
  return [fields, read];
}
