// How the Levels page is set, and the steps that change the filter.

import { byId, same, setProps } from "../dom.mjs";
import {
  NO_FILTERS,
  currentFocus,
  draftFocus,
  filterOf,
  filtered,
  searchIn,
  withFilter,
} from "../focus.mjs";

export const state = { view: null, summary: null, list: "best", mostSteps: 0, ask: null };

/** Put the view in the address. */
export function remember(changes = {}) {
  state.view = { ...state.view, ...changes };
  setProps("view", { data: state.view });
}

/** Change the view, and draw it anew. */
export function set(changes) {
  state.view = { ...state.view, ...changes };
  state.ask();
}

const setFilter = (name, filter) => draftFocus(withFilter(currentFocus(), name, filter));

const sorted = (filters) =>
  filtered(filters)
    .sort()
    .map((name) => [name, filterOf(name, filters)]);

/** The trail with the present filters at its end. It keeps its start when it grows too long. */
export function extended(trail) {
  const { ranges, levels, bins } = currentFocus();
  const steps = trail.length ? [...trail] : [NO_FILTERS];
  if (!same(sorted(steps.at(-1)), sorted())) steps.push({ ranges, levels, bins });
  steps.splice(1, steps.length - state.mostSteps);
  return steps;
}

document.addEventListener("focused", () => {
  if (!state.view || !byId("explorer")) return;
  const off = state.view.off.filter((name) => !filterOf(name));
  set({ trail: extended(state.view.trail), off });
});

export const isLocked = (name) => state.view.locked.includes(name);

const toggled = (names, name) =>
  names.includes(name) ? names.filter((each) => each !== name) : [...names, name];

export const toggleLock = (name) => set({ locked: toggled(state.view.locked, name) });

export function toggleOff(name) {
  const off = toggled(state.view.off, name);
  if (!filterOf(name)) return set({ off });
  state.view = { ...state.view, off };
  return setFilter(name, null);
}

/** The levels change at once, so that a quick second click builds on the first. */
export function keep(group, wanted) {
  if (isLocked(group.name)) return;
  for (const level of group.levels) level.kept = wanted(level);
  const kept = group.levels.filter((level) => level.kept);
  const members = kept.flatMap((level) => level.members);
  setFilter(group.name, kept.length === group.levels.length ? null : { [group.part]: members });
}

/** Go back to earlier filters, but for those of locked parameters. */
export function restore(filters) {
  const held = (sofar, name) => withFilter(sofar, name, filterOf(name));
  draftFocus(state.view.locked.reduce(held, { ...NO_FILTERS, ...filters }));
}

/** Locked parameters are left out of what the search may vary. */
export function search({ ranges, levels, bins } = currentFocus()) {
  const { columns } = currentFocus();
  const names = columns ?? state.summary?.parameters ?? [];
  const free = names.filter((name) => !isLocked(name));
  searchIn({ ranges, levels, bins, columns: free.length < names.length ? free : columns });
}
