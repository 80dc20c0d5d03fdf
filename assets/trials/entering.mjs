// Typing, pasting and moving about in the batch, as in a spreadsheet.

import { byId, delegate } from "../dom.mjs";
import { notify } from "../notices.mjs";
import { cells, inputs, showDrafts } from "./batch.mjs";
import { counted, textButton } from "./parts.mjs";
import { isShownAs, placed } from "./paste.mjs";
import { save } from "./saving.mjs";
import { announce, enter, fields, isOpen, page } from "./state.mjs";

const INPUT = "#trials-batch input";

delegate("input", INPUT, (input) => {
  const { line, field, proposed } = cells.get(input);
  const text = field.role === "failed" ? input.checked : input.value;
  enter([{ trial: line.id, field, text: proposed && text.trim() === proposed ? "" : text }]);
});

// A setting that was emptied is as proposed again.
delegate("focusout", INPUT, (input) => {
  if (input.type === "text" && !input.value.trim()) input.value = cells.get(input).proposed;
});

/** The nearest cell in a direction. A running trial has none, and is passed over. */
function neighbour(input, down, right) {
  const from = cells.get(input);
  const onward = inputs().filter((each) => {
    const { row, column } = cells.get(each);
    return Math.sign(row - from.row) === down && Math.sign(column - from.column) === right;
  });
  return down + right > 0 ? onward[0] : onward.at(-1);
}

/** Enter goes through a trial's results, and then to the next trial's. */
function afterEnter(input) {
  if (cells.get(input).field.role !== "result") return neighbour(input, 1, 0);
  const results = inputs().filter((each) => cells.get(each).field.role === "result");
  return results[results.indexOf(input) + 1];
}

function target(input, { key, shiftKey }) {
  const { selectionStart: start, selectionEnd: end, value } = input;
  if (key === "Enter") {
    return shiftKey ? neighbour(input, -1, 0) : (afterEnter(input) ?? byId("trials-primary"));
  }
  if (shiftKey) return null;
  if (key === "ArrowDown" || key === "ArrowUp")
    return neighbour(input, key === "ArrowUp" ? -1 : 1, 0);
  if (key === "ArrowLeft" && !start) return neighbour(input, 0, -1);
  if (key === "ArrowRight" && (end === null || end === value.length)) return neighbour(input, 0, 1);
  return null;
}

delegate("keydown", INPUT, (input, event) => {
  if (event.isComposing || event.ctrlKey || event.metaKey || event.altKey) return;
  const next = target(input, event);
  if (!next) return;
  event.preventDefault();
  next.focus();
  if (next.type === "text") next.select();
});

document.addEventListener("keydown", (event) => {
  const saves = (event.ctrlKey || event.metaKey) && ["Enter", "s"].includes(event.key);
  if (!saves || !isOpen() || document.querySelector("dialog[open]")) return;
  event.preventDefault();
  save();
});

function paste(text, at) {
  const columns = fields();
  const trials = page.now.batch.map((line) => ({ ...line, closed: line.running }));
  const { cells: found, remarks } = placed(text, columns, trials, at);
  const [before, { drafts }] = [page.drafts.all(), page];
  enter(
    found.map(({ trial, field, text }) => {
      const proposed = [...trial.labels, ...trial.settings][columns.indexOf(field)];
      return { trial: trial.id, field, text: proposed && isShownAs(proposed, text) ? "" : text };
    }),
  );
  showDrafts(true);
  const count = new Set(found.map(({ trial }) => trial.id)).size;
  const said = count
    ? `Pasted into ${counted(count, "trial")}; check them, then save.`
    : "Nothing was pasted.";
  const notice = notify([said, ...remarks].join(" "), remarks.length ? "lasting" : "success");
  const after = JSON.stringify(drafts.all());
  const undo = () => {
    if (JSON.stringify(drafts.all()) !== after)
      return notify("More was typed since the paste.", "danger");
    drafts.replace(before);
    notice.remove();
    announce("drafts");
  };
  if (count) notice.firstChild.append(" ", textButton("Undo", undo));
}

// Outside any field, a paste begins at the first result.
document.addEventListener("paste", (event) => {
  if (!isOpen() || !inputs().length || document.querySelector("dialog[open]")) return;
  const [text, held] = [event.clipboardData.getData("text/plain"), cells.get(event.target)];
  if (!text.trim() || (held ? !/[\t\n\r]/.test(text) : event.target.closest?.("input"))) return;
  event.preventDefault();
  const first = fields().findIndex(({ role }) => !["label", "setting"].includes(role));
  paste(text, held ? { row: held.row, field: held.column } : { row: 0, field: first });
});
