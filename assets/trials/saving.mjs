// Saving what was typed, and what to do with it when its trial has ended meanwhile.

import { asker } from "../answers.mjs";
import { byId, html } from "../dom.mjs";
import { act, agrees } from "./acting.mjs";
import { focusCell } from "./batch.mjs";
import { button, counted, icon, redraw } from "./parts.mjs";
import { announce, enter, headings, isOpen, page, sortedDrafts } from "./state.mjs";

const MOST_DOUBTS = 50;
const ENDINGS = {
  measured: "got a result",
  failed: "was marked as failed",
  rejected: "was skipped",
  running: "began to run",
};

/** Whether to go on with these. Where `mend` is given, it takes the value that was likely meant. */
export function confirms(doubts, yes, mend = null) {
  const item = (doubt) => {
    const use = ({ target }) => (mend(doubt), target.closest("dialog").close());
    const offer = mend && doubt.meant ? button(`Use ${doubt.meant}`, use) : null;
    return html("li", {}, html("p", {}, doubt.message), offer);
  };
  const rest = doubts.length - MOST_DOUBTS;
  const content = [
    html("ul", { class: "doubts", tabindex: 0 }, ...doubts.slice(0, MOST_DOUBTS).map(item)),
    html("p", { class: "muted" }, `${rest > 0 ? `And ${rest} more. ` : ""}Nothing is saved yet.`),
  ];
  return agrees(doubts.length > 1 ? "Are these right?" : "Is this right?", content, yes);
}

/** Whether all of them were saved. */
export async function save(typed = sortedDrafts().ready, confirmed = []) {
  if (!typed.length) return true;
  const { drafts } = page;
  const reply = await act("save_results", { typed, confirmed }, ({ saved = [], problems = [] }) => {
    drafts.forget(typed.filter((draft) => saved.includes(draft.trial)));
    page.problems = problems;
  });
  if (!reply || reply.error || !isOpen()) return false;
  if (reply.problems) return (focusCell(reply.problems[0].trial, reply.problems[0].column), false);
  if (!reply.doubts) return true;
  let mended = false;
  const mend = ({ trial, key, meant }) => {
    mended = true;
    enter([{ trial, field: { key }, text: meant }]);
  };
  if (await confirms(reply.doubts, "Save as typed", mend)) {
    return save(
      typed,
      reply.doubts.map((doubt) => doubt.message),
    );
  }
  const current = drafts.byTrial();
  if (mended) return save(typed.map(({ trial }) => current.get(trial)).filter(Boolean));
  return (focusCell(reply.doubts[0].trial, reply.doubts[0].key), false);
}

/** Before an action that knows only what is saved. `loss` says what it would miss. */
export async function savedFirst(verb, loss) {
  const { ready } = sortedDrafts();
  if (!ready.length) return true;
  const title = `${counted(ready.length, "result")} ${ready.length > 1 ? "are" : "is"} not saved`;
  return (await agrees(title, [html("p", {}, loss)], `Save, then ${verb}`)) && save();
}

const columnOf = (key) => headings("setting", "result").find((each) => each.key === key);

function strandedLine(draft, status) {
  const entries = Object.entries(draft.cells);
  const typed = [
    ...entries.map(([key, text]) => `${columnOf(key)?.name ?? key} ${text}`),
    draft.failed ? "failed" : "",
    draft.note ? `the note “${draft.note}”` : "",
  ].filter(Boolean);
  const discard = () => (page.drafts.forget([draft]), announce("drafts"));
  const overwrite = () =>
    act("replace_result", { typed: draft, seen: page.now.revision }, (reply) => {
      if (!reply.error) page.drafts.forget([draft]);
    });
  const hasResult = entries.some(([key]) => columnOf(key)?.role === "result");
  const closed = ["failed", "rejected"].includes(status) && hasResult && (() => save([draft]));
  const use = status === "measured" ? !draft.failed && overwrite : closed;
  const ending = ENDINGS[status] ?? "left this table";
  return html(
    "li",
    {},
    icon("exclamation-triangle-fill"),
    html("p", {}, `Trial ${draft.trial} ${ending} before you saved: ${typed.join(", ")}.`),
    html(
      "div",
      { class: "answers" },
      use ? button("Use mine", use) : null,
      button("Discard mine", discard),
    ),
  );
}

const compare = asker("trials-stored", ({ stored, statuses }, { typed }) => {
  if (!isOpen()) return;
  page.drafts.forget(typed.filter((draft) => stored.includes(draft.trial)));
  if (stored.length) ((page.refusal = ""), announce("drafts"));
  const { stranded } = sortedDrafts();
  redraw(byId("trials-stranded"), [stranded, statuses], () =>
    stranded.map((draft) => strandedLine(draft, statuses[draft.trial])),
  );
});

/** What the study holds already is dropped without a word, as after a save whose answer got lost. */
export function drawStranded() {
  const { stranded } = sortedDrafts();
  if (!stranded.length) redraw(byId("trials-stranded"), null, () => []);
  else if (!page.sending) compare({ typed: stranded });
}
