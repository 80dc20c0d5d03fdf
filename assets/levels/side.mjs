// Beside the explorer: the trail, the next click, and the lists of configurations.

import { byId, html, svg } from "../dom.mjs";
import { shownIn, grouped } from "../numerals.mjs";
import { Axis } from "./axis.mjs";
import { factsOf } from "./bar.mjs";
import { hinted } from "./group.mjs";
import { keep, restore, search, state } from "./state.mjs";

const TRAIL_WIDTH = 130;
const STEP_HEIGHT = 24;
const FIRST_STEP = "Drop a level, or keep one alone, to take a step.";
const note = (text) => html("p", { class: "none" }, text);

/** Replace a node's children, and leave the keyboard at the same place among its buttons. */
function refill(node, ...children) {
  const buttons = () => [...node.querySelectorAll("button")];
  const place = buttons().indexOf(document.activeElement);
  node.replaceChildren(...children);
  if (place >= 0) (buttons()[place] ?? buttons().at(-1))?.focus({ preventScroll: true });
}

export function showTrail() {
  const { trail, axis: given } = state.summary;
  const node = byId("trail");
  const axis = new Axis(given, [0, 1], TRAIL_WIDTH);
  const chart = (step, index) => {
    const before = trail[index - 1];
    const y = STEP_HEIGHT / 2;
    const marks = (end) => [
      before?.count
        ? svg("line", { x1: axis.x(before[end]), x2: axis.x(step[end]), y1: -y, y2: y })
        : null,
      svg("circle", { cx: axis.x(step[end]), cy: y, r: 3.5 }),
    ];
    const ends = ["min", "max"].map(
      (end) => step.count > 0 && svg("g", { class: end }, ...marks(end)),
    );
    return svg("svg", { width: TRAIL_WIDTH, height: STEP_HEIGHT, "aria-hidden": "true" }, ...ends);
  };
  const line = (step, index) => {
    const button = html(
      "button",
      { class: "step", onclick: () => restore(state.view.trail[index]) },
      html("span", { class: "muted" }, String(index + 1)),
      html("span", { class: "title" }, step.title),
      html("span", { class: "figure" }, step.count ? shownIn(state.summary, step.min) : ""),
      chart(step, index),
      html("span", {}, step.count ? shownIn(state.summary, step.max) : "no rows"),
    );
    return hinted(button, () => [step.title, factsOf(step)]);
  };
  // A new step is all that changes, as a rule.
  const keys = trail.map((step) => JSON.stringify([step, given]));
  const changed = keys.findIndex((key, index) => node.children[index]?.dataset.key !== key);
  const first = changed < 0 ? keys.length : changed;
  [...node.children].slice(first).forEach((child) => child.remove());
  for (let index = first; index < trail.length; index++) {
    node.appendChild(line(trail[index], index)).dataset.key = keys[index];
  }
  if (trail.length === 1) node.append(note(FIRST_STEP));
}

export function showAdvice() {
  const { suggestions, groups, whole, aim } = state.summary;
  const [key, name] = aim === "stable" ? ["std", "deviation"] : ["mean", "mean"];
  const line = ([groupAt, levelAt]) => {
    const [group, level] = [groups[groupAt], groups[groupAt].levels[levelAt]];
    const change = `${name} ${shownIn(state.summary, whole[key])} → ${shownIn(state.summary, level[key])}`;
    return html(
      "button",
      { class: "suggestion", onclick: () => keep(group, (each) => each === level) },
      html("span", { class: "title" }, `${group.name}: `, html("strong", {}, level.label)),
      html("span", { class: "muted" }, `${change}, in ${grouped(level.count)} rows`),
    );
  };
  const none = whole.count ? "No level clearly helps from here." : "No row is kept.";
  refill(byId("advice"), ...(suggestions.length ? suggestions.map(line) : [note(none)]));
}

const named = ([name, label], index) => [index ? ", " : "", `${name} `, html("strong", {}, label)];

function best({ columns, short, rows }) {
  if (!rows.length) {
    const unrepeated = state.summary.aim === "stable" && state.summary.whole.count;
    return [
      note(unrepeated ? "None here was measured three times." : "No kept row meets the rules."),
    ];
  }
  const line = ({ mean, std, min, max, count, cells }) => {
    const text = (value, digits) => shownIn(state.summary, value, digits);
    const repeats = count > 1 && html("small", {}, `mean of ${count}, deviation ${text(std, 2)}`);
    const row = html(
      "tr",
      {},
      html("td", {}, html("span", { class: "result" }, text(mean)), repeats),
      html("td", {}, html("div", {}, ...short.flatMap((name, at) => named([name, cells[at]], at)))),
    );
    const spread =
      count > 1 ? `${count} runs: lowest ${text(min, 5)}, highest ${text(max, 5)}` : null;
    return hinted(row, () => [text(mean), columns.map((name, at) => [name, cells[at]]), spread]);
  };
  const titles = ["Measured", "Settings"].map((title) => html("th", {}, title));
  const head = html("thead", {}, html("tr", {}, ...titles));
  return [html("table", { class: "plain" }, head, html("tbody", {}, ...rows.map(line)))];
}

function untried({ summary, complete, rows }) {
  const line = ({ levels, focus }) => {
    const look = { class: "btn btn-sm btn-quiet", onclick: () => search(focus) };
    return html(
      "li",
      {},
      html("span", {}, ...levels.flatMap(named)),
      html("button", look, "Search"),
    );
  };
  const none = complete ? "Nothing is left at these levels." : "None was found that is allowed.";
  const list = rows.length ? html("ul", {}, ...rows.map(line)) : note(none);
  return [html("p", { class: "muted" }, summary), list];
}

function showList(children) {
  refill(byId("configurations"), ...children);
  byId("configurations").removeAttribute("aria-busy");
}

export const showBest = (given) => showList(best(given));
export const showUntried = (given) => showList(untried(given));
