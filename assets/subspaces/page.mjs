// The Subspaces page: its clientside callbacks, and what it asks of the server.

import { asker } from "../answers.mjs";
import { byId, controls, delegate, html, same, setProps } from "../dom.mjs";
import { adopt, currentFocus, searchIn } from "../focus.mjs";
import { notify } from "../notices.mjs";
import { Chart } from "./chart.mjs";
import { Detail } from "./detail.mjs";
import { List } from "./list.mjs";
import { find, namesOf, place, set, state } from "./state.mjs";
import { Tour } from "./tour.mjs";

const INVITATION =
  "GapMiner looks for the sets of columns in which the rows form clusters, and lays those sets out " +
  "as a map. It takes from a second to about half a minute.";
let parts = null;
let asked = {};

const isOpen = () => state.view && byId("map");
const isCurrent = ({ key }) => isOpen() && parts && key === state.key;
const askForMap = asker("map", (answer) => isOpen() && takeMap(answer));
const refresh = () =>
  isOpen() && askForMap({ view: state.view, focus: currentFocus(), key: state.key });

const askForRoute = asker("route", ({ steps }, question) => {
  if (!isCurrent(question) || !same(question, asked.route)) return;
  Object.assign(state, { steps, step: 0 });
  show();
});
const askForDetail = asker("detail", (answer, question) => {
  if (!isCurrent(question)) return;
  parts.detail.draw(answer, question.places[0][0]);
  parts.tour.draw(answer);
});

export function start(view, focus) {
  state.view = parts = null;
  adopt(focus);
  Object.assign(state, { view, key: null, map: null, changed: show });
  setProps("view", { data: view });
  refresh();
  return true;
}

function showInvitation(obstacle) {
  parts = null;
  const mine = html(
    "button",
    { class: "btn btn-sm btn-primary edits", onclick: () => byId("mine").click() },
    "Make the map now",
  );
  const more =
    obstacle && html("p", { class: "muted" }, "Settings lists the columns that can be used.");
  byId("map").replaceChildren(
    html("div", { class: "message" }, html("p", {}, obstacle || INVITATION), more || mine),
  );
  for (const id of ["city-list", "detail", "tour"]) {
    byId(id).replaceChildren(html("p", { class: "none" }, "There is no map yet."));
  }
}

function takeMap({ key, map, notes, obstacle }) {
  state.key = key;
  setProps("subspace-search", { disabled: !key });
  if (map || !key) Object.assign(state, { map, steps: null, step: null });
  byId("map-notes").textContent = [state.map?.summary, ...notes].join(" ");
  if (!key) showInvitation(obstacle);
  if (!map) return;
  asked = {};
  parts = {
    chart: new Chart(byId("map")),
    list: new List(byId("city-list")),
    detail: new Detail(byId("detail")),
    tour: new Tour(byId("tour")),
  };
  show();
}

function show() {
  if (!parts) return;
  const { key, view } = state;
  const [start, end] = [view.start, view.end].map(find);
  const route = start === null || end === null ? null : { key, start, end, by: view.by };
  if (!same(route, asked.route)) {
    Object.assign(state, { steps: null, step: null });
    if (route) askForRoute(route);
  }
  const ends = state.steps ? [start, end].map((city) => [city, null]) : [];
  const detail = { key, places: [place(), ...ends], dots: view.dots, as: view.detail };
  if (!same(detail, asked.detail)) askForDetail(detail);
  asked = { route, detail };
  for (const part of Object.values(parts)) part.show();
}

export function mining(given) {
  if (!given || !isOpen()) return;
  set(given);
  refresh();
}

const setting = (name) => (value) => {
  const chosen = value.trim() ? value : null;
  if (chosen !== state.view[name]) set({ [name]: chosen });
};
const SETTINGS = ["level", "shade", "dots", "detail", "by"];
export const control = controls(
  isOpen,
  Object.fromEntries(SETTINGS.map((name) => [`subspaces-${name}`, setting(name)])),
);

for (const type of ["focused", "revised"]) document.addEventListener(type, refresh);
delegate("click", "#subspace-search", () => {
  const columns = namesOf(place()[0]).filter((name) => state.map.parameters.includes(name));
  if (columns.length) searchIn({ columns });
  else notify("None of these columns is a parameter, so a search cannot vary them.", "danger");
});
