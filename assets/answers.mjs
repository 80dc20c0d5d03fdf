// Questions for callbacks/answers.py.

import { reach } from "./connection.mjs";
import { html } from "./dom.mjs";
import { notify } from "./notices.mjs";

const PATIENCE_MILLISECONDS = 400;

/**
 * A function that asks one kind of question, and hands the answer to `take`. While one is out, only
 * the latest of the next is kept, and an answer that it outdates is not shown.
 */
export function asker(question, take) {
  let next = null;
  let busy = false;
  return async (asked) => {
    next = asked;
    if (busy) return;
    busy = true;
    const sign = html("div", { class: "waiting", role: "progressbar", "aria-label": "Working" });
    const slow = setTimeout(() => document.body.append(sign), PATIENCE_MILLISECONDS);
    try {
      while (next) {
        const [body, frame] = [next, document.querySelector(".frame")];
        next = null;
        const headers = { "Content-Type": "application/json" };
        const options = { method: "POST", headers, body: JSON.stringify(body) };
        const response = await reach(frame.dataset.answers + question, options);
        const answer = await response.json().catch(() => ({ error: response.statusText }));
        if (next || frame.dataset.answers !== document.querySelector(".frame").dataset.answers)
          continue;
        if (response.ok) take(answer, body);
        else notify(answer.error, "danger");
      }
    } finally {
      busy = false;
      clearTimeout(slow);
      sign.remove();
    }
  };
}
