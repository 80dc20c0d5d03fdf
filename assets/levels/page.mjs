// The Levels page: its clientside callbacks, and what it asks of the server.

import { asker } from "../answers.mjs";
import { byId, controls, delegate, html, setProps } from "../dom.mjs";
import { NO_FILTERS, adopt, currentFocus, publish } from "../focus.mjs";
import { Explorer } from "./explorer.mjs";
import { showAdvice, showBest, showTrail, showUntried } from "./side.mjs";
import { extended, remember, restore, search, set, state } from "./state.mjs";

const REST_MILLISECONDS = 100;
let [explorer, resting, steps] = [null, null, 0];

const isOpen = () => state.view && byId("explorer");
const question = () => ({ view: state.view, focus: currentFocus() });
const askForBars = asker("levels", (summary) => isOpen() && show(summary));
const listing = (name, take) =>
  asker(name, (list) => explorer && isOpen() && state.list === name && take(list));
const LISTS = { best: listing("best", showBest), untried: listing("untried", showUntried) };

export function start({ view, mostSteps }, focus) {
  state.view = explorer = null;
  adopt(focus);
  Object.assign(state, {
    summary: null,
    list: "best",
    mostSteps,
    ask: () => askForBars(question()),
  });
  set({ ...view, trail: extended(view.trail) });
  return true;
}

function askForList() {
  if (!explorer) return;
  byId("configurations").setAttribute("aria-busy", "true");
  LISTS[state.list](question());
}

function showObstacle(text) {
  explorer = null;
  byId("explorer").replaceChildren(html("p", { class: "empty" }, text));
  for (const id of ["trail", "advice", "configurations", "levels-count"])
    byId(id).replaceChildren();
}

function show(summary) {
  state.summary = summary;
  if (summary.obstacle) showObstacle(summary.obstacle);
  else {
    (explorer ??= new Explorer(byId("explorer"))).show();
    showTrail();
    showAdvice();
    byId("levels-count").textContent = summary.count;
  }
  byId("explorer").dataset.turn = Number(byId("explorer").dataset.turn ?? 0) + 1;
  clearTimeout(resting);
  resting = setTimeout(catchUp, REST_MILLISECONDS);
}

/** What can wait until the bars are drawn and the clicks pause. */
function catchUp() {
  if (!isOpen()) return;
  const { trail, aim } = state.summary;
  if (trail?.length !== steps) byId("trail").lastChild?.scrollIntoView({ block: "nearest" });
  steps = trail?.length;
  if (aim && !state.view.aim) setProps("levels-aim", { value: aim });
  askForList();
  publish();
  remember();
}

const CONTROLS = {
  "levels-target": (target) => set({ target, aim: null, window: [0, 1] }),
  "levels-log": (log) => set({ log, window: [0, 1] }),
  "levels-aim": (aim) => aim !== (state.view.aim ?? state.summary?.aim) && set({ aim }),
  "levels-order": (order) => {
    remember({ order });
    explorer?.arrange(true);
  },
  "levels-list": (list) => {
    state.list = list;
    askForList();
  },
};

export const control = controls(isOpen, CONTROLS);

document.addEventListener("themed", () => isOpen() && explorer?.redraw());
document.addEventListener("revised", () => isOpen() && set({}));
delegate("click", "#levels-clear", () => restore(NO_FILTERS));
delegate("click", "#levels-search", () => search());
delegate("click", ".levels [data-zoom]", ({ dataset: { zoom } }) =>
  zoom === "fit" ? explorer?.fit() : explorer?.zoom(zoom === "in" ? 0.5 : 2),
);
