// Sending an action, and asking before one.

import { call, follow, open } from "../actions.mjs";
import { html } from "../dom.mjs";
import { announce, page, refresh } from "./state.mjs";

export const newKey = () =>
  [...crypto.getRandomValues(new Uint8Array(12))]
    .map((part) => part.toString(16).padStart(2, "0"))
    .join("");

/**
 * One at a time, until the page shows its effect. A refusal stays beside the button.
 * `settle` sees the reply once that is so.
 */
export async function act(action, given, settle = () => {}) {
  if (page.sending) return null;
  const { visit } = page.site;
  Object.assign(page, { sending: action, refusal: "" });
  announce("drafts");
  const reply = await call(action, { study: page.now.study, ...given });
  if (page.site.visit !== visit) return null;
  follow(reply);
  if (!reply.error) await refresh();
  settle(reply);
  Object.assign(page, { sending: null, refusal: reply.error ?? "" });
  announce("drafts");
  return reply;
}

export const chooseGoal = (column, goal) =>
  act("choose_goal", { column, goal, seen: page.now.revision });

/** Whether the user agrees. Going back has the focus, so a stray Enter agrees to nothing. */
export function agrees(title, content, yes, no = "Go back") {
  const submit = html("button", { class: "btn btn-sm btn-primary" }, yes);
  const { dialog, form } = open(title, content, submit, no);
  submit.previousElementSibling.focus();
  return new Promise((resolve) => {
    form.onsubmit = (event) => (event.preventDefault(), dialog.close("yes"));
    dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes"));
  });
}
