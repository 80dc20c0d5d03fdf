// The editor's toolbar: what is selected, what is wrong with it, and what can be done with it.

import { byId, delegate, html, setProps } from "../dom.mjs";
import { on, select, state } from "./state.mjs";

const BLANK = 0;
const KINDS = { front: "on the front", blank: "not saved" };
const rowLight = document.head.appendChild(html("style"));
let told = new Map();

function enable(id, enabled) {
  if (told.get(id) !== enabled) setProps(id, { disabled: !enabled });
  told.set(id, enabled);
}

function show() {
  if (!byId("selected-name")) return;
  const { id, status } = state.selection;
  const { edits, faults, doubts, measured } = state.current;
  const isRow = ["measured", "front"].includes(status);
  const name = id === BLANK ? "Blank" : `${isRow ? "Row" : "Trial"} ${id}`;
  const kind = edits.length ? "edited" : (KINDS[status] ?? status);
  byId("selected-name").replaceChildren(html("b", {}, name), `, ${kind}`);
  const problem = [
    ...faults.map(({ text }) => text),
    ...doubts.map(({ name }) => `Predicted to break ${name}`),
  ].join("; ");
  if (byId("broken").textContent !== problem)
    Object.assign(byId("broken"), { textContent: problem, title: problem });
  const sound = !faults.length && state.plotData.parameters.length > 0;
  enable("undo", edits.length > 0);
  enable("save-draft", sound && (edits.length > 0 || ["blank", "rejected"].includes(status)));
  enable("verify-draft", sound && state.canVerify && !measured && status !== "running");
  const rule = `#trials .ag-row[row-id="${Number(id)}"] { background: var(--selected-faint); }`;
  if (rowLight.textContent !== rule) rowLight.textContent = rule;
}

on("start", () => (told = new Map()));
on("current", show);
delegate("click", "#blank", () => select(BLANK));
delegate("click", "#all-axes", () => setProps("axes", { value: state.columns }));
delegate("click", "#undo", () => select(state.selection.id));
// The grid has no event for the keyboard's equivalent of a click.
delegate(
  "keydown",
  "#trials .ag-row",
  (row, { key }) => key === "Enter" && select(Number(row.getAttribute("row-id"))),
);
