// How the Subspaces page is set, and what follows from that on the present map.

import { setProps } from "../dom.mjs";

export const LEVELS = ["national", "provincial", "urban"];

/** `steps` is the tour's route, and `step` the place on it, or null while the user looks around. */
export const state = { view: null, key: null, map: null, steps: null, step: null, changed: null };

export function set(changes) {
  const before = state.view;
  state.view = { ...before, ...changes };
  setProps("view", { data: state.view });
  if (state.view.level !== before.level) setProps("subspaces-level", { value: state.view.level });
  state.changed();
}

export const namesOf = (city) => state.map.cities[city].columns.map((at) => state.map.columns[at]);

/** The number of the city with these columns, or null. */
export function find(names) {
  const has = (_, city) =>
    names?.length === namesOf(city).length && namesOf(city).every((name) => names.includes(name));
  const city = state.map.cities.findIndex(has);
  return city < 0 ? null : city;
}

export const selected = () => find(state.view.city) ?? state.map.regions[0].capital;

/** The number of the region that a city is in at a level, or null if it stands for itself. */
export function regionOf(city, level = state.view.level) {
  const { country, province } = state.map.cities[city];
  if (level === "urban" || (level === "provincial" && province < 0)) return null;
  const wanted = level === "national" ? -1 : province;
  const at = state.map.regions.findIndex((r) => r.country === country && r.province === wanted);
  return at < 0 ? null : at;
}

export function citiesOf(region) {
  const { country, province } = state.map.regions[region];
  const inside = (city) => city.country === country && (province < 0 || city.province === province);
  return state.map.order.filter((city) => inside(state.map.cities[city]));
}

/** The city that the detail shows, and the region that it stands for, if any. */
export function place() {
  if (state.step !== null) return [state.steps[state.step].city, null];
  const region = regionOf(selected());
  return [region === null ? selected() : state.map.regions[region].capital, region];
}

/** The cities in view: all, a country's or a province's. */
export function scope() {
  const { level } = state.view;
  if (level === "national") return state.map.order;
  const province = level === "urban" ? regionOf(selected(), "provincial") : null;
  const region = province ?? regionOf(selected(), "national");
  return region === null ? [selected()] : citiesOf(region);
}

export function passes(city) {
  const [names, { need, shun }] = [namesOf(city), state.view];
  const known = (name) => state.map.columns.includes(name);
  return need.filter(known).every((n) => names.includes(n)) && !shun.some((n) => names.includes(n));
}

export function select(city, level = state.view.level) {
  const step = state.steps?.findIndex((each) => each.city === city) ?? -1;
  state.step = step < 0 ? null : step;
  set({ city: namesOf(city), level });
}

/** A city that belongs to no province, in a country that has some, and is not its capital. */
export function isMunicipality(city) {
  const { regions, cities } = state.map;
  const [{ country, province }, home] = [cities[city], regionOf(city, "national")];
  const divided = regions.some((region) => region.country === country && region.province >= 0);
  return home !== null && province < 0 && divided && regions[home].capital !== city;
}

export function titleOf(city, region = null) {
  const { regions } = state.map;
  if (region !== null)
    return `${regions[region].province < 0 ? "Country" : "Province"} ${regions[region].title}`;
  const home = regionOf(city, "provincial") ?? regionOf(city, "national");
  if (home === null) return "An island";
  const kind = isMunicipality(city) ? "A municipality" : "A city";
  return `${regions[home].capital === city ? "The capital" : kind} of ${regions[home].title}`;
}

const percent = (share) => (share === null ? "not known" : `${Math.round(100 * share)}%`);

export function factsOf(city) {
  const { scores, explains } = state.map.cities[city];
  return [
    ["Unevenness", scores[0].toFixed(2)],
    ["Emptiness", Math.max(0, scores[1]).toFixed(2)],
    ...state.map.objectives.map((name, at) => [`Explains ${name}`, percent(explains[at])]),
  ];
}
