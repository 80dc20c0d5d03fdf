// The focus that all pages share: a filter on rows, and a choice of columns.

import { delegate, same, setProps } from "./dom.mjs";

const PARTS = { ranges: "range", levels: "levels", bins: "bins" };
export const NO_FILTERS = { ranges: {}, levels: {}, bins: {} };

let focus = { ...NO_FILTERS, rows: null, columns: null };

export const currentFocus = () => focus;

let published = focus;

function become(given) {
  const changed = !same(focus, given);
  focus = given;
  if (changed) document.dispatchEvent(new Event("focused"));
}

/** Take the focus that a page opens with. */
export const adopt = (given) => become((published = given));

/** Hear what Dash's store holds, unless that is only an echo. Returns whether it is empty. */
export function heard(given) {
  if (!same(given, published)) adopt(given);
  return !filtered(given).length && !given.rows && !given.columns;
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

/** Change the focus for this page alone, which calls `publish` once it has drawn the result. */
export const draftFocus = (parts) => become({ ...focus, ...parts });

/** Tell Dash, for the chips, the links and the address. */
export function publish() {
  if (!same(focus, published)) setProps("focus", { data: (published = focus) });
}

export function changeFocus(parts) {
  draftFocus(parts);
  publish();
}

/** Search with these parts of the focus changed, and open Discover. A reader only gets to look. */
export function searchIn(parts) {
  const { may, archived } = document.querySelector(".frame").dataset;
  const store = may === "viewer" || archived === "True" ? "leave" : "search-there";
  setProps(store, { data: { focus: { ...focus, ...parts }, at: Date.now() } });
}

delegate("click", "[data-unfocus]", ({ dataset: { unfocus, column } }) => {
  if (unfocus === "filter") setFilter(column, null);
  else changeFocus({ [unfocus]: null });
});
