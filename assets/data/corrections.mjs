// The dialogs that correct a row, list past corrections, and reopen trials.

import { call, follow, open } from "../actions.mjs";
import { asker } from "../answers.mjs";
import { byId, delegate, html } from "../dom.mjs";
import { notify } from "../notices.mjs";

export const HISTORY = ["Row", "Column", "Was", "Became", "By", "When", "Why"];
const study = () => document.querySelector("main [data-study]").dataset.study;
const mayEdit = () => byId("correct").offsetParent !== null;

export function table(titles, lines) {
  const row = (tag, cells) => html("tr", {}, ...cells.map((cell) => html(tag, {}, cell)));
  const body = html("tbody", {}, ...lines.map((line) => row("td", line)));
  const whole = html("table", {}, html("thead", {}, row("th", titles)), body);
  return html("div", { class: "lines", tabindex: 0 }, whole);
}

function field(label, value) {
  const input = html("input", { class: "form-control form-control-sm", autocomplete: "off" });
  input.value = value;
  const name = html("span", { class: "name" }, label);
  return { input, shown: input.value, node: html("label", { class: "field" }, name, input) };
}

export function wide(...parts) {
  const opened = open(...parts);
  opened.dialog.classList.add("correcting");
  return opened;
}

export const correct = asker("row-values", ({ title, seen, cells, history }, { row, place }) => {
  const fields = cells.map((cell) => ({ ...cell, ...field(cell.label, cell.text) }));
  const reason = field("Why (optional)", "");
  const problem = html("p", { class: "problem", role: "alert" });
  const send = html("button", { class: "btn btn-sm btn-primary" }, "Save");
  const content = [
    html("p", {}, "Change what is wrong. The old values stay in the history."),
    html("div", { class: "cells" }, ...fields.map(({ node }) => node)),
    reason.node,
    history.length ? table(HISTORY, history) : null,
    problem,
  ];
  const { dialog, form } = wide(`Correct ${title}`, content, send);
  const { input } = fields.find((each) => each.place === place) ?? fields[0];
  input.focus();
  input.select();
  form.onsubmit = async (event) => {
    event.preventDefault();
    const changed = fields.filter(({ input, shown }) => input.value !== shown);
    if (!changed.length) return void (problem.textContent = "Change a value first.");
    const values = Object.fromEntries(changed.map(({ name, input }) => [name, input.value]));
    send.disabled = true;
    const given = { study: study(), row, values, reason: reason.input.value, seen };
    const reply = await call("correct_row", given);
    send.disabled = false;
    if (reply.error) problem.textContent = reply.error;
    else dialog.close();
    follow(reply);
  };
});

function list(title, titles, { lines, total }, none) {
  const rest = `These are the newest ${lines.length} of ${total.toLocaleString("en")}.`;
  const content = total ? [table(titles, lines)] : [html("p", {}, none)];
  if (total > lines.length) content.push(html("p", { class: "muted" }, rest));
  return wide(title, content, null, "Close").dialog;
}

const history = asker("history", (answer) =>
  list("History of corrections", HISTORY, answer, "Nothing has been corrected yet."),
);

const unmeasured = asker("unmeasured-trials", ({ lines, total }) => {
  const button = (label, row, act) => {
    const look = { type: "button", class: "btn btn-sm btn-quiet" };
    const onclick = () => (dialog.close(), act(row));
    return html("button", { ...look, "aria-label": `${label} trial ${row}`, onclick }, label);
  };
  const reopen = async (row) => {
    const reply = await call("reopen_trial", { study: study(), row });
    if (reply.error) notify(reply.error, "danger");
    follow(reply);
  };
  const tools = ([row, status]) => [
    button("Correct", row, () => correct({ row })),
    status === "proposed" ? null : button("Reopen", row, reopen),
  ];
  const withTools = (line) => [...line, html("div", { class: "tools" }, ...tools(line))];
  const dialog = list(
    "Trials without a result",
    ["Trial", "Status", "Settings", "Reason", ...(mayEdit() ? [""] : [])],
    { lines: mayEdit() ? lines.map(withTools) : lines, total },
    "No trial is waiting, failed or rejected.",
  );
});

for (const [id, show] of [
  ["open-history", history],
  ["open-unmeasured", unmeasured],
]) {
  delegate("click", `#${id}`, (button) => {
    button.closest(".popup").removeAttribute("open");
    show({});
  });
}

delegate("click", "#correct", () => {
  const rows = window.dash_ag_grid.getApi("rows").getSelectedRows();
  if (rows.length === 1) correct({ row: rows[0].id });
  else notify("Tick one row in the table first, or double-click a cell.", "danger");
});

delegate("dblclick", "#rows .ag-cell", (cell) => {
  const row = Number(cell.closest("[row-id]")?.getAttribute("row-id"));
  if (row && mayEdit()) correct({ row, place: Number(cell.getAttribute("col-id").slice(1)) });
});
