// The trials that have ended, with what was expected beside what was measured.

import { byId, html } from "../dom.mjs";
import { grouped } from "../numerals.mjs";
import { act } from "./acting.mjs";
import { expectedHeading, whichOf } from "./batch.mjs";
import {
  button,
  columnHeading,
  counted,
  heading,
  redraw,
  textButton,
  tip,
  trialNumber,
  unseen,
} from "./parts.mjs";
import { headings, page, refresh } from "./state.mjs";

const STEP = 100;
const MARKS = { failed: "Failed", rejected: "Skipped", excluded: "Excluded" };
const MISSES = { "-1": ["↓", "below the likely range"], 1: ["↑", "above the likely range"] };

const correct = async (row) => (await import("../data/corrections.mjs")).correct({ row });

function tools({ id, status, corrected }) {
  const named = (label) => ({ "aria-label": `${label} trial ${id}` });
  const reopen = () => act("reopen_trial", { row: id });
  const closed = ["failed", "rejected"].includes(status);
  return [
    corrected && textButton("History", () => {}, { ...named("History of"), "data-story": id }),
    page.site.editable && closed && textButton("Reopen", reopen, named("Reopen")),
    page.site.editable && !closed && textButton("Correct", () => correct(id), named("Correct")),
  ].filter(Boolean);
}

const unexpected = () => {
  const expected = new Set(headings("expected").map(({ key }) => key));
  return headings("result").filter(({ key }) => !expected.has(key));
};

function row(line) {
  const cell = (column, text, look = column.role) =>
    html("td", { class: column.numeric ? look : `${look} words`, "data-label": column.name }, text);
  const given = [...line.labels, ...line.settings];
  const pairs = headings("expected").flatMap((column, at) => {
    const measured = cell(column, line.measured[at], "found");
    const [arrow, words] = MISSES[line.misses[at]] ?? [];
    if (arrow)
      measured.prepend(html("span", { role: "img", "aria-label": words, title: words }, arrow));
    return [cell({ ...column, name: `Likely ${column.name}` }, line.expected[at] || "–"), measured];
  });
  const best = page.now.best?.id === line.id ? "Best" : line.best && "Unbeaten";
  const mark = MARKS[line.status] ?? best;
  const badge = mark
    ? html("span", { class: `standing ${best ? "front" : line.status}` }, mark)
    : null;
  return html(
    "tr",
    { "data-trial": line.id },
    html("th", { scope: "row", class: "trial" }, trialNumber(line.id)),
    ...pairs,
    ...unexpected().map((column, at) => cell(column, line.others[at], "found")),
    html("td", { class: "remark" }, html("p", { title: line.note || null }, badge, line.note)),
    ...headings("label", "setting").map((column, at) => cell(column, given[at])),
    html("td", { class: "mending" }, ...tools(line)),
  );
}

function panel({ lines, total, more, compared, inside }) {
  const head = html(
    "tr",
    {},
    heading("Trial", "", "trial"),
    ...headings("expected").flatMap((column) => [
      expectedHeading(column),
      heading("Measured", whichOf(column), "found", column.spellings[0]),
    ]),
    ...unexpected().map((column) => columnHeading(column, "found")),
    heading("Note", "", "remark"),
    ...headings("label", "setting").map((column) => columnHeading(column)),
    html("th", { scope: "col", class: "mending" }, unseen("Put right")),
  );
  const table = html(
    "table",
    { id: "trials-past" },
    html("thead", {}, head),
    html("tbody", {}, ...lines.map(row)),
  );
  const shown = total > lines.length ? `The newest ${lines.length} of ${grouped(total)}. ` : "";
  const record = compared
    ? `${inside} of ${counted(compared, "result")} fell in the likely range.`
    : "";
  const showMore = () => ((page.pastShown = lines.length + STEP), refresh());
  const download = html("a", { href: page.site.allTrials, download: "" }, "Download all");
  return [
    html(
      "header",
      {},
      html("h2", {}, "Past trials"),
      tip(`${page.site.rangeHelp} An arrow marks a result above or below it.`),
      html("div", { class: "tools" }, html("span", { class: "muted" }, shown + record), download),
    ),
    html(
      "div",
      { class: "scroller", tabindex: 0, role: "group", "aria-label": "Their table" },
      table,
    ),
    more && html("footer", {}, button("Show more", showMore)),
  ];
}

export function drawPast() {
  const { past, headings: columns, best } = page.now;
  const node = byId("trials-ended");
  const label = node.contains(document.activeElement) && document.activeElement.ariaLabel;
  const { scrollLeft = 0, scrollTop = 0 } = node.querySelector(".scroller") ?? {};
  if (!redraw(node, [past, columns, best?.id], () => (past.total ? panel(past) : []))) return;
  node.querySelector(".scroller")?.scrollTo(scrollLeft, scrollTop);
  if (label) [...node.querySelectorAll("button")].find((each) => each.ariaLabel === label)?.focus();
}
