// The Discover page's clientside callbacks: each takes in what a Dash store or control holds.

import { rebuild } from "../address.mjs";
import { byId, controls, delegate, perFrame, same, setProps } from "../dom.mjs";
import { notify } from "../notices.mjs";
import "./editor.mjs";
import { unpackModel } from "./model.mjs";
import { wirePlots } from "./overlays.mjs";
import "./proposals.mjs";
import { adoptDraft, changeView, emit, refresh, reset, select, state, whenFree } from "./state.mjs";
import "./toolbar.mjs";

const watcher = new MutationObserver(perFrame(wirePlots));
const count = (length) => Array.from({ length }, (_, index) => index);

export function start(given) {
  reset(given);
  emit("start");
  watcher.disconnect();
  watcher.observe(byId("content"), { childList: true, subtree: true });
  return given.view;
}

export function plotData(given) {
  if (!given?.axes) return;
  whenFree(() => {
    if (given.form !== state.form) {
      notify(
        "The study's columns or goals were changed elsewhere; this page has followed.",
        "lasting",
      );
      rebuild();
      return;
    }
    state.plotData = given;
    emit("plotData");
    refresh();
  });
}

export function model(given) {
  if (!given?.outcomes) return;
  state.model = unpackModel(given);
  refresh();
}

export function selection(given) {
  if (!given?.asked) return;
  whenFree(() => {
    const { selected, edits } = state.view;
    if (!same(given.asked, [selected, edits])) return; // The user has moved on.
    const typing =
      state.selection?.id === given.id && state.current && !same(state.current.edits, edits);
    const keep = typing && byId("editor")?.contains(document.activeElement);
    state.selection = given;
    adoptDraft(keep ? state.draft : given.parameters);
  });
}

export function choose(given) {
  if (given && "id" in given) select(given.id);
}

function withAllIntervals(changes) {
  const all = count(changes.intervals ?? state.view.intervals);
  changeView({ ...changes, hide_measured: [], hide_proposed: [] });
  for (const id of ["show-measured", "show-proposed"]) setProps(id, { value: all });
}

const hidden = (ticks) => count(state.view.intervals).filter((index) => !ticks.includes(index));

const CONTROLS = {
  target: (target) => withAllIntervals({ target }),
  per: (per) => withAllIntervals({ per: per.trim() || null }),
  intervals: (intervals) => withAllIntervals({ intervals: Number(intervals) }),
  "show-measured": (ticks) => changeView({ hide_measured: hidden(ticks) }),
  "show-proposed": (ticks) => changeView({ hide_proposed: hidden(ticks) }),
  pca: (pca) => changeView({ pca }),
  "results-x": (x) => changeView({ x: x.trim() || null }),
  "results-y": (y) => changeView({ y, x: byId("results-x").value.trim() || null }),
  axes: (ticks) => {
    const kept = (state.view.axes ?? ticks).filter((name) => ticks.includes(name));
    changeView({ axes: [...kept, ...ticks.filter((name) => !kept.includes(name))] });
  },
  "neighbour-count": (neighbours) => neighbours && changeView({ neighbours }),
  strategy: (strategy) => {
    changeView({ strategy });
    setProps("strategy-summary", { children: state.summaries[strategy] });
  },
  batch: (batch) => batch && changeView({ batch }),
  chart: (chart) => changeView({ chart }),
};

export const control = controls(() => state.view, CONTROLS);

// After a run, the question is how the predictions held.
document.addEventListener("job-ended", ({ detail: job }) => {
  if (job.kind === "verify" && job.status === "done" && byId("learning"))
    setProps("chart", { value: "accuracy" });
});

delegate("click", "#more > summary", () => {
  if (!byId("more-body").hasChildNodes()) setProps("more-wanted", { data: state.view });
});
