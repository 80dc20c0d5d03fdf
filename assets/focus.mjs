// The focus that all pages share: a filter on rows, and a choice of columns.

import { delegate, same, setProps } from "./dom.mjs";

const PARTS = { ranges: "range", levels: "levels", bins: "bins" };
export const NO_FILTERS = { ranges: {}, levels: {}, bins: {} };

let focus = { ...NO_FILTERS, rows: null, columns: null };

export const currentFocus = () => focus;

/** Returns whether it is empty. */
export function adopt(given) {
  const changed = !same(focus, given);
  focus = given;
  if (changed) document.dispatchEvent(new Event("focused"));
  return !filtered().length && !focus.rows && !focus.columns;
}

const own = (object = {}, name) => (Object.hasOwn(object, name) ? object[name] : null);

/** The columns that have a filter. */
export const filtered = (filters = focus) => [
  ...new Set(Object.keys(PARTS).flatMap((part) => Object.keys(filters[part] ?? {}))),
];

/** A column's filter as `{range}`, `{levels}` or `{bins}`, or null. */
export function filterOf(name, filters = focus) {
  const found = Object.entries(PARTS).map(([part, key]) => [key, own(filters[part], name)]);
  return found.some(([, value]) => value) ? Object.fromEntries(found) : null;
}

/** The three kinds of filter in `filters`, with that of one column replaced. */
export function withFilter(filters, name, filter) {
  const replaced = ([part, key]) => {
    const entries = new Map(Object.entries(filters[part] ?? {}));
    if (filter?.[key]) entries.set(name, filter[key]);
    else entries.delete(name);
    return [part, Object.fromEntries(entries)];
  };
  return Object.fromEntries(Object.entries(PARTS).map(replaced));
}

export const setFilter = (name, filter) => changeFocus(withFilter(focus, name, filter));

export function changeFocus(parts) {
  adopt({ ...focus, ...parts });
  setProps("focus", { data: focus });
}

/** Open Discover, with these parts of the focus changed. */
export const searchIn = (parts) =>
  setProps("leave", { data: { focus: { ...focus, ...parts }, at: Date.now() } });

delegate("click", "[data-unfocus]", ({ dataset: { unfocus, column } }) => {
  if (unfocus === "filter") setFilter(column, null);
  else changeFocus({ [unfocus]: null });
});
