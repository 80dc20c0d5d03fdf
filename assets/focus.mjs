// The focus that all pages share: a filter on rows, and a choice of columns.

import { delegate, setProps } from "./dom.mjs";

let focus = { ranges: {}, levels: {}, rows: null, columns: null };

/** Returns whether it is empty. */
export function adopt(given) {
  focus = given;
  document.dispatchEvent(new Event("focused"));
  const { ranges, levels, rows, columns } = focus;
  return !Object.keys({ ...ranges, ...levels }).length && !rows && !columns;
}

const own = (object, name) => (Object.hasOwn(object, name) ? object[name] : null);
const without = (object, name) => Object.entries(object).filter(([key]) => key !== name);

/** A column's filter as `{range}` or `{levels}`, or null. */
export function filterOf(name) {
  const [range, levels] = [own(focus.ranges, name), own(focus.levels, name)];
  return range || levels ? { range, levels } : null;
}

export function setFilter(name, filter) {
  const part = (object, value) =>
    Object.fromEntries([...without(object, name), ...(value ? [[name, value]] : [])]);
  change({ ranges: part(focus.ranges, filter?.range), levels: part(focus.levels, filter?.levels) });
}

function change(parts) {
  adopt({ ...focus, ...parts });
  setProps("focus", { data: focus });
}

delegate("click", "[data-unfocus]", ({ dataset: { unfocus, column } }) => {
  if (unfocus === "ranges" || unfocus === "levels") setFilter(column, null);
  else change({ [unfocus]: null });
});
