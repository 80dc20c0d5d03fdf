// The dialog with all that is known of one trial: why, by whom, its history and its log.

import { asker } from "../answers.mjs";
import { delegate, html } from "../dom.mjs";
import { button } from "./parts.mjs";
import { page } from "./state.mjs";

const STATUSES = { proposed: "waiting", rejected: "skipped" };

/** Buttons for assets/actions.mjs. */
function reviewButtons({ id, status }, close) {
  const { study } = page.now;
  const does = (label, action, given, form) =>
    button(label, () => setTimeout(close), {
      "data-action": action,
      "data-given": JSON.stringify({ study, ...given }),
      "data-form": form ? JSON.stringify(form) : null,
    });
  const entries = [{ name: "text", label: "Your comment", type: "textarea", value: "" }];
  const form = { title: `Comment on trial ${id}`, submit: "Comment", entries, keyed: true };
  return [
    page.site.archived ? null : does("Comment", "comment", { row: id }, form),
    page.site.editable && status === "measured"
      ? does("Shortlist", "shortlist", { ids: [id] })
      : null,
  ];
}

const tell = asker("trial", async (story) => {
  const { HISTORY, table, wide } = await import("../data/corrections.mjs");
  const pair = ([label, text]) => html("div", {}, html("dt", {}, label), html("dd", {}, text));
  const content = [
    story.why ? html("p", {}, story.why) : null,
    html("dl", { class: "cells", tabindex: 0 }, ...story.cells.map(pair)),
    story.reason
      ? html("p", { class: story.status === "failed" ? "problem" : null }, story.reason)
      : null,
    html("p", { class: "muted" }, story.origin),
    story.history.length ? table(HISTORY, story.history) : null,
    story.log ? html("pre", { tabindex: 0 }, story.log) : null,
  ];
  const title = `Trial ${story.id}, ${STATUSES[story.status] ?? story.status}`;
  const { dialog, form } = wide(title, content, null, "Close");
  const [tools, close] = [form.lastElementChild, form.lastElementChild.firstChild];
  dialog.classList.add("story");
  tools.prepend(...reviewButtons(story, () => dialog.close()).filter(Boolean));
  close.focus();
});

delegate("click", "[data-story]", ({ dataset }) => tell({ trial: Number(dataset.story) }));
