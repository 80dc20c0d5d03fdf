// The Data page. Only a real change by the user is passed on, never one from a redraw.

import "./allowed.mjs";
import "./corrections.mjs";
import { byId, delegate, setProps } from "../dom.mjs";
import { revisionSeen } from "../jobs.mjs";

// One edit at a time: Dash drops a call that another overtakes, and a bound must see the other one.
let edits = { table: null, waiting: [] };

let typing = null; // The field with unsaved text, and the revision in view when that began.

function sendEdit() {
  if (edits.waiting.length) setProps("column-edit", { data: edits.waiting[0] });
}

export function editDone(at) {
  if (!at || edits.waiting[0]?.at !== at) return;
  edits.waiting.shift();
  sendEdit();
}

const fieldLike = ({ column, field }) =>
  [...document.querySelectorAll("#columns [data-field]")]
    .find(({ dataset }) => dataset.column === column && dataset.field === field)
    ?.querySelector("select, input");

/** A colleague's change redraws the table, which must not take away what is being typed. */
function keepTyped() {
  const input = typing && fieldLike(typing);
  if (!input) return void (typing = null);
  if (input.value !== typing.text) {
    input.focus();
    input.select();
    document.execCommand("insertText", false, typing.text); // So that it counts as typed.
  }
  requestAnimationFrame(keepTyped);
}

delegate("input", "#columns [data-field]:has(input)", ({ dataset }, { target }) => {
  if (!typing) requestAnimationFrame(keepTyped);
  typing = { ...dataset, text: target.value, seen: typing?.seen ?? revisionSeen() };
});
delegate("focusout", "#columns input", (input) => {
  const left = typing;
  setTimeout(() => input.isConnected && typing === left && (typing = null));
});
delegate("change", "#columns [data-field]", async ({ dataset: { column, field } }, { target }) => {
  await Promise.resolve(); // Chromium also reports a change as a redraw removes a half-typed field.
  if (!target.isConnected) return;
  // Such a goal is saved with its first number.
  const numbers =
    field === "goal" && target.closest("td").querySelector(`.for-${target.value} input`);
  if (numbers) return numbers.focus();
  if (edits.table !== byId("columns")) edits = { table: byId("columns"), waiting: [] };
  const edit = { column, field, value: target.value, seen: typing?.seen ?? revisionSeen() };
  typing = null;
  if (edits.waiting.push({ ...edit, at: Date.now() }) === 1) sendEdit();
});
delegate("click", "[data-remove]", ({ dataset: { column, remove } }) => {
  setProps("removal", { data: { what: remove, column, at: Date.now() } });
});
delegate("click", "[data-reread]", ({ dataset: { reread } }) => {
  setProps("reread", { data: { number: Number(reread), at: Date.now() } });
});

// Saving redraws the table, which would throw a keyboard user back to the top of the page.
delegate("focusin", "#columns [data-field]", (control) => {
  const watcher = new MutationObserver(() => {
    if (control.isConnected) return;
    watcher.disconnect();
    if (document.activeElement === document.body) fieldLike(control.dataset)?.focus();
  });
  watcher.observe(byId("columns").parentElement, { childList: true, subtree: true });
  document.addEventListener("focusin", () => watcher.disconnect(), { once: true, capture: true });
});

let loadedFor = null;

export async function reloadRows(_version, page) {
  const first = loadedFor !== page.visit;
  loadedFor = page.visit;
  if (first) return;
  const grid = await window.dash_ag_grid.getApiAsync("rows");
  grid.deselectAll();
  grid.purgeInfiniteCache();
  grid.setRowCount(1, false);
}
