// The table of the trials that wait. It only shows the drafts: nothing typed lives in it alone.

import { byId, html, set } from "../dom.mjs";
import { act } from "./acting.mjs";
import { textOf } from "./drafts.mjs";
import {
  button,
  columnHeading,
  counted,
  heading,
  icon,
  redraw,
  tip,
  trialNumber,
  unseen,
} from "./parts.mjs";
import { fields, headings, page } from "./state.mjs";

const MOST_PINNED = 3;
const LONGEST = 1000; // as in studies/trials/typed_cells.py
const ROUND = [
  ["Propose", "GapMiner learns from what was measured, and picks the trials most worth running."],
  [
    "Run them",
    "Take the sheet with you, as an Excel file or on paper. Nothing here has to stay open.",
  ],
  [
    "Enter the results",
    "Type them, paste them or drop the sheet here. The next batch builds on them.",
  ],
];

/** For each <input>, its trial's `line`, its `field`, their positions, and what was `proposed`. */
export const cells = new WeakMap();
export const inputs = () => [...document.querySelectorAll("#trials-batch input")];

export function focusCell(trial, key) {
  const fits = ({ line, field }) =>
    line.id === trial && (key === null ? field.role === "note" : field.key === key);
  const input = inputs().find((each) => fits(cells.get(each)));
  input?.focus();
  input?.select();
}

export function focusFirstEmpty() {
  const results = inputs().filter((input) => cells.get(input).field.role === "result");
  const empty = results.find((input) => !input.value && !cells.get(input).line.lapsed);
  (empty ?? results[0] ?? inputs()[0])?.focus();
}

/** Results stay in view at the right edge, while there are few enough to leave room. */
function pinned(node, field) {
  const results = headings("result").slice(0, MOST_PINNED);
  if (!results.includes(field)) return node;
  node.classList.add("held");
  node.style.setProperty("--after", results.length - 1 - results.indexOf(field));
  return node;
}

const expectedOf = (line, field) =>
  line.expected[headings("expected").findIndex(({ key }) => key === field.key)];

/** Several ranges would crowd the settings out, so each then goes under its result. */
const isStacked = () => page.site.editable && headings("expected").length > 1;

function ownColumns() {
  const stacked = new Set(isStacked() ? headings("result").map(({ key }) => key) : []);
  return headings("expected").filter(({ key }) => !stacked.has(key));
}

/** In a wide table its column gives way too, as the range then goes under the pinned result. */
function expectedLook(column) {
  const held = page.site.editable ? headings("result").slice(0, MOST_PINNED) : [];
  return held.some(({ key }) => key === column.key) ? "expected doubled" : "expected";
}

function resultHeading(field) {
  const node = pinned(columnHeading(field), field);
  const hasRange = isStacked() && headings("expected").some(({ key }) => key === field.key);
  if (hasRange) node.append(html("small", {}, "and its likely range"));
  return node;
}

function row(line, place, columns) {
  const takes = page.site.editable && !line.running;
  const given = [...line.labels, ...line.settings];
  const cell = (field, column) => {
    const name = field.name ?? (field.role === "note" ? "Note" : "Failed");
    const look = field.numeric === false ? `${field.role} words` : field.role;
    const likely = expectedOf(line, field);
    const td = html("td", { class: look, "data-label": name });
    const proposed = given[column] ?? "";
    const range =
      likely && field.role === "result"
        ? html("small", { class: "likely" }, unseen("Likely range: "), likely)
        : "";
    if (!takes || field.role === "label") return (td.append(proposed, range), pinned(td, field));
    const input = html("input", {
      type: field.role === "failed" ? "checkbox" : "text",
      "aria-label": `${name} of trial ${line.id}`,
      autocomplete: "off",
      enterkeyhint: "next",
      maxlength: field.role === "failed" ? null : LONGEST,
      placeholder: field.role === "result" && field.percent ? "%" : null,
      tabindex: field.role === "setting" ? -1 : null, // The arrow keys reach them.
    });
    if (field.role === "setting") input.style.minWidth = `${Math.min(proposed.length, 32) + 2.5}ch`;
    cells.set(input, { line, field, proposed, row: place, column });
    td.append(input, range);
    return pinned(td, field);
  };
  const all = columns.map(cell);
  const expected = ownColumns().map((column) =>
    html(
      "td",
      { class: expectedLook(column), "data-label": `Likely ${column.name}` },
      expectedOf(line, column) || "–",
    ),
  );
  const label = `Skip trial ${line.id}`;
  const skip = button(icon("x-lg"), () => act("skip_trials", { ids: [line.id] }), {
    class: "icon-button",
    "aria-label": label,
    title: `${label}: it will not be proposed again`,
  });
  const mark = line.lapsed
    ? html("span", { title: line.why }, icon("exclamation-triangle-fill"))
    : null;
  const why = html("p", { title: line.why_in_full }, line.running ? "Running now." : line.why);
  return html(
    "tr",
    { "data-trial": line.id, class: line.lapsed ? "lapsed" : null },
    html("th", { scope: "row", class: "trial" }, trialNumber(line.id), mark),
    ...all.slice(0, given.length),
    html("td", { class: "why" }, why),
    ...expected,
    ...(page.site.editable ? all.slice(given.length) : []),
    page.site.editable ? html("td", { class: "skip" }, takes ? skip : null) : null,
  );
}

/** Of several, each needs its column's name. One alone has room for the unit. */
export const whichOf = ({ name, aside }) => (headings("expected").length > 1 ? name : aside);

export function expectedHeading(column, look = "expected") {
  const help = `${column.spellings[0]}. ${page.site.rangeHelp}`;
  return heading("Likely range", whichOf(column), look, help);
}

function table() {
  const columns = fields();
  const entries = [
    ...headings("result").map(resultHeading),
    heading("Note", "", "note"),
    heading("Failed", "", "failed"),
    html("th", { scope: "col", class: "skip" }, unseen("Skip")),
  ];
  const head = html(
    "tr",
    {},
    heading("Trial", "", "trial"),
    ...headings("label", "setting").map((field) => columnHeading(field)),
    heading("Why", "", "why"),
    ...ownColumns().map((column) => expectedHeading(column, expectedLook(column))),
    ...(page.site.editable ? entries : []),
  );
  const body = html("tbody", {}, ...page.now.batch.map((line, place) => row(line, place, columns)));
  const whole = html(
    "table",
    { id: "trials-batch", class: isStacked() ? "stacked" : null },
    html("thead", {}, head),
    body,
  );
  const marks = { class: "scroller", tabindex: page.site.editable ? -1 : 0, role: "group" };
  return html("div", { ...marks, "aria-label": "Trials to run" }, whole);
}

function footer() {
  const { batch, batch_total: total, columns_left_out: leftOut } = page.now;
  const lapsed = batch.filter((line) => line.lapsed).map((line) => line.id);
  const skip = () => act("skip_trials", { ids: lapsed });
  const texts = [
    lapsed.length &&
      `The sheet leaves out ${counted(lapsed.length, "trial")} that the rules no longer allow.`,
    total > batch.length &&
      `These are the first ${batch.length} of ${counted(total, "trial")}; the sheet has all.`,
    leftOut && `The sheet has ${counted(leftOut, "more column")}.`,
    page.site.editable && "If you used another setting, type it over the proposed one.",
  ];
  return html(
    "footer",
    {},
    html("span", {}, texts.filter(Boolean).join(" ")),
    lapsed.length && page.site.editable ? button("Skip those", skip) : null,
    html("span", { class: "grow" }),
    html("span", { class: "explained" }, "Likely range ", tip(page.site.rangeHelp)),
  );
}

function round() {
  const step = ([title, text]) =>
    html("li", {}, html("h3", {}, title), html("p", { class: "muted" }, text));
  return html("ol", { class: "round" }, ...ROUND.map(step));
}

/** The cell that is being typed in is left as it is, unless `all`. */
export function showDrafts(all = false) {
  const drafts = page.drafts.byTrial();
  for (const input of inputs()) {
    const { line, field, proposed } = cells.get(input);
    const draft = drafts.get(line.id);
    if (field.role === "failed") {
      input.checked = Boolean(draft?.failed);
      input.closest("tr").classList.toggle("failing", input.checked);
      continue;
    }
    const typed = field.role === "note" ? draft?.note || null : textOf(draft, field.key);
    const text = typed ?? proposed;
    if (input.value !== text && (all || input !== document.activeElement)) input.value = text;
    const problem = page.problems.find(
      ({ trial, column }) => trial === line.id && column === (field.key ?? null),
    );
    const was = typed !== null && field.role === "setting" ? `Proposed: ${proposed}` : null;
    const look = { class: typed === null ? null : "typed", title: problem?.message ?? was };
    set(input, { ...look, "aria-invalid": problem ? "true" : null });
  }
}

export function drawBatch() {
  const { batch, batch_total: total, headings: columns, past, standing } = page.now;
  const [node, active] = [byId("trials-waiting"), document.activeElement];
  const [within, held] = [node.contains(active), cells.get(active)];
  const { scrollLeft = 0, scrollTop = 0 } = node.querySelector(".scroller") ?? {};
  const selection = [active?.selectionStart, active?.selectionEnd];
  const isNew = page.site.editable && !past.total && ["goal", "propose"].includes(standing.step);
  const content = () => (batch.length ? [table(), footer()] : [isNew && round()]);
  if (!redraw(node, [batch, total, columns, isNew], content)) return;
  showDrafts(true);
  node.querySelector(".scroller")?.scrollTo(scrollLeft, scrollTop);
  if (!within) return;
  const same = ({ line, field }) =>
    line.id === held.line.id && field.role === held.field.role && field.key === held.field.key;
  const again = held && inputs().find((input) => same(cells.get(input)));
  // Not onto the button while its user may be typing: the next Enter would press it.
  const onward = held && !page.sending ? node : byId("trials-primary");
  (again ?? onward).focus({ preventScroll: true });
  if (again?.type === "text") again.setSelectionRange(...selection);
}
