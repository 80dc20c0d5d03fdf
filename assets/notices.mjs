// Short messages in the corner. An error stays until it is dismissed, the next one comes, or
// the user leaves its page.

import { byId, html } from "./dom.mjs";

const SECONDS_SHOWN = 4;

export function notify(text, level = "success") {
  const close = html("button", { class: "btn-close", "aria-label": "Dismiss" });
  const role = level === "danger" ? "alert" : null;
  const notice = html("div", { class: `notice ${level}`, role }, html("span", {}, text), close);
  close.onclick = () => notice.remove();
  byId("notices").replaceChildren(notice);
  if (level === "success") setTimeout(() => notice.remove(), 1000 * SECONDS_SHOWN);
  return notice;
}

export const dismissError = () => byId("notices").querySelector(".danger")?.remove();
