// The Levels page's clientside callbacks.

import { byId, delegate, html, setProps } from "../dom.mjs";
import { NO_FILTERS, adopt } from "../focus.mjs";
import { Explorer } from "./explorer.mjs";
import { showAdvice, showList, showTrail } from "./side.mjs";
import { ask, extended, question, remember, restore, search, state } from "./state.mjs";

let explorer = null;

export function start({ view, mostSteps }, focus) {
  state.view = explorer = null;
  adopt(focus);
  Object.assign(state, { board: null, list: "best", mostSteps });
  remember({ ...view, trail: extended(view.trail) });
  return question();
}

function askForList() {
  byId("configurations")?.setAttribute("aria-busy", "true");
  if (explorer)
    setProps("levels-drawn", { data: { ...question(), list: state.list, at: Date.now() } });
}

function showObstacle(text) {
  explorer = null;
  byId("explorer").replaceChildren(html("p", { class: "empty" }, text));
  for (const id of ["trail", "advice", "configurations", "levels-count"])
    byId(id).replaceChildren();
}

export function board(given) {
  if (given?.turn !== state.turn || !byId("explorer")) return; // The user has moved on.
  const grew = given.trail?.length !== state.board?.trail?.length;
  const turned = given.aim && given.aim !== state.board?.aim;
  state.board = given;
  if (given.obstacle) return showObstacle(given.obstacle);
  (explorer ??= new Explorer(byId("explorer"))).show();
  showTrail();
  showAdvice();
  byId("levels-count").textContent = given.count;
  byId("explorer").dataset.turn = given.turn;
  const afterwards = () => {
    if (grew) byId("trail")?.lastChild?.scrollIntoView({ block: "nearest" });
    if (turned && !state.view.aim) setProps("levels-aim", { value: given.aim });
    askForList();
  };
  requestAnimationFrame(() => setTimeout(afterwards));
}

export function lists(given) {
  if (given?.turn === state.turn && given.list === state.list && explorer) showList(given);
}

const CONTROLS = {
  "levels-target": (target) => ask({ target, aim: null, window: [0, 1] }),
  "levels-log": (log) => ask({ log, window: [0, 1] }),
  "levels-aim": (aim) => aim !== (state.view.aim ?? state.board?.aim) && ask({ aim }),
  "levels-order": (order) => {
    remember({ order });
    explorer?.arrange(true);
  },
  "levels-list": (list) => {
    state.list = list;
    askForList();
  },
};

export function control() {
  const { triggered } = window.dash_clientside.callback_context;
  if (!state.view || triggered.length > 2) return; // All at once is the page loading.
  for (const { prop_id: id, value } of triggered) CONTROLS[id.split(".")[0]]?.(value);
}

delegate("click", "#levels-clear", () => restore(NO_FILTERS));
delegate("click", "#levels-search", () => search());
delegate("click", ".levels [data-zoom]", ({ dataset: { zoom } }) =>
  zoom === "fit" ? explorer?.fit() : explorer?.zoom(zoom === "in" ? 0.5 : 2),
);
