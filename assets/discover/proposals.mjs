// The list of the trials that wait. A click on one selects it.

import { byId, delegate, html, set } from "../dom.mjs";
import { grouped } from "../numerals.mjs";
import { on, select, state } from "./state.mjs";

const NONE = "None is waiting. Press Propose, or change a row under What if and save it.";
let marked = null;

function item({ id, status, label, expected, note }) {
  const head = html(
    "span",
    { class: "line" },
    html("b", {}, `Trial ${id}`),
    html("span", { class: "name" }, label),
    html("span", { class: "status", "data-status": status }, status === "proposed" ? "" : status),
  );
  const ranges = expected.map(({ name, text }) =>
    html(
      "span",
      { class: "line expected" },
      html("span", { class: "name" }, name),
      html("i", {}, text),
    ),
  );
  const why = html("span", { class: "why" }, note);
  return html("button", { type: "button", "data-trial": id }, head, ...ranges, why);
}

function list() {
  const [host, { trials, waiting }] = [byId("proposals"), state.plotData];
  const key = JSON.stringify([trials, waiting]);
  if (!host || host.drawn === key) return;
  host.drawn = key;
  const focused = host.contains(document.activeElement) && document.activeElement.dataset.trial;
  const older = waiting - trials.length;
  const note = older ? `Trials has the ${grouped(older)} before these.` : waiting ? "" : NONE;
  host.replaceChildren(html("p", { class: "none", hidden: !note }, note), ...trials.map(item));
  host.querySelector(`[data-trial="${Number(focused)}"]`)?.focus();
  marked = null;
}

function mark() {
  const host = byId("proposals");
  if (!host || marked === state.selection.id) return;
  marked = state.selection.id;
  for (const button of host.querySelectorAll("button")) {
    set(button, { "aria-pressed": String(Number(button.dataset.trial) === marked) });
  }
  const chosen = host.querySelector("[aria-pressed=true]");
  if (!chosen) return;
  // Only the list moves, where `scrollIntoView` would move the page too.
  const lowest = chosen.offsetTop + chosen.offsetHeight - host.clientHeight;
  host.scrollTop = Math.min(chosen.offsetTop, Math.max(host.scrollTop, lowest));
}

on("plotData", list);
on("current", mark);
delegate("click", "#proposals button", ({ dataset }) => select(Number(dataset.trial)));
