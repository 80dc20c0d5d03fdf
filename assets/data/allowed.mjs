// The list for ticking a column's allowed levels. See dashboard/data/allowed.py.

import { open } from "../actions.mjs";
import { delegate, html } from "../dom.mjs";

const NONE = "Nothing is ticked; keep at least one value.";

/** Looked up at the last moment, since a colleague's change draws the table anew. */
const boxOf = (column) =>
  [...document.querySelectorAll("#columns [data-field=levels]")]
    .find(({ dataset }) => dataset.column === column)
    ?.querySelector("input");

function save(column, text) {
  const box = boxOf(column);
  if (!box) return;
  // As React would have it, or it would put back the text that it knows.
  Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(box, text);
  box.dispatchEvent(new Event("change", { bubbles: true }));
}

delegate("click", "[data-levels]", ({ dataset }) => {
  const levels = JSON.parse(dataset.levels);
  const ticks = levels.map(({ allowed }) => html("input", { type: "checkbox", checked: allowed }));
  const rows = ticks.map((tick, at) => html("label", { class: "tick" }, tick, levels[at].name));
  const all = (label, checked) => {
    const onclick = () => ticks.forEach((tick) => (tick.checked = checked));
    return html("button", { type: "button", class: "btn btn-sm btn-quiet", onclick }, label);
  };
  const problem = html("p", { class: "problem", role: "alert" });
  const content = [
    html("p", { class: "muted" }, "Proposals use only the ticked values. No row is removed."),
    html("div", { class: "ticks" }, ...rows),
    html("div", { class: "pair" }, all("Tick all", true), all("Tick none", false)),
    problem,
  ];
  const send = html("button", { class: "btn btn-sm btn-primary" }, "Save");
  const { dialog, form } = open(`Allowed values of ${dataset.of}`, content, send);
  form.onsubmit = (event) => {
    event.preventDefault();
    const kept = levels.filter((_, at) => ticks[at].checked);
    if (!kept.length) return void (problem.textContent = NONE);
    dialog.close();
    if (levels.some(({ allowed }, at) => allowed !== ticks[at].checked))
      save(dataset.of, kept.map(({ text }) => text).join(", "));
  };
});

// Tab selects a box's whole text, and the first key would then replace every level.
delegate("keyup", ".allowed-levels input", (box, { key }) => {
  if (key === "Tab") box.setSelectionRange(box.value.length, box.value.length);
});
