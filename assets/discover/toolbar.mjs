// The editor's toolbar: what is selected, what is wrong with it, and what can be done with it.

import { byId, delegate, html, setProps } from "../dom.mjs";
import { commit, on, select, state } from "./state.mjs";

const BLANK = 0;
const KINDS = { front: "among the best", blank: "not saved" };
let told = new Map();

function enable(id, enabled) {
  if (told.get(id) !== enabled) setProps(id, { disabled: !enabled });
  told.set(id, enabled);
}

/** Tell a button of assets/actions.mjs what to act on, if there is anything. */
function aim(id, subject) {
  const { dataset } = byId(id);
  const given = JSON.stringify({ ...JSON.parse(dataset.given), ...subject });
  if (dataset.given !== given) dataset.given = given;
  enable(id, Boolean(subject));
}

function show() {
  if (!byId("selected-name")) return;
  const { id, status } = state.selection;
  const { edits, faults, doubts, measured } = state.current;
  const isRow = ["measured", "front"].includes(status);
  const name = id === BLANK ? "New trial" : `${isRow ? "Row" : "Trial"} ${id}`;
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
  enable("reject", status === "proposed");
  aim("shortlist", isRow && { ids: [id] });
  aim("comment", id !== BLANK && { row: id });
}

on("start", () => (told = new Map()));
on("current", show);
delegate("click", "#blank", () => select(BLANK));
delegate("click", "#all-axes", () => setProps("axes", { value: state.columns }));
delegate("click", "#undo", () => select(state.selection.id));
// By name, so that a proposal which arrives meanwhile cannot take the place of the one in view.
delegate("click", ".editor-panel .popup > summary", () => {
  if (state.selection && state.view.selected === null) commit();
});
delegate("click", "#blank, #reject", (button) => (button.closest(".popup").open = false));
