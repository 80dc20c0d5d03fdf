// Moving between pages, and the menus, by pointer and by keyboard. See dashboard/navigation.py.

import { go } from "./address.mjs";
import { delegate } from "./dom.mjs";

const STEPS = { ArrowDown: 1, ArrowUp: -1 };

function close(popup) {
  if (popup.contains(document.activeElement)) popup.querySelector("summary").focus();
  popup.open = false;
}

function closeAll(keep) {
  for (const popup of document.querySelectorAll(".popup[open]")) {
    if (!popup.contains(keep)) popup.open = false;
  }
}

delegate("click", "#skip", (_, event) => {
  event.preventDefault();
  const main = document.querySelector("main");
  main.tabIndex = -1;
  main.focus();
});

delegate("click", "#pages a", (link, event) => {
  const elsewhere = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
  if (elsewhere || event.defaultPrevented) return;
  event.preventDefault();
  if (link.closest(".popup")) close(link.closest(".popup"));
  go(link.getAttribute("href"));
});

delegate("keydown", "#exploring", (menu, event) => {
  if (!(event.key in STEPS)) return;
  event.preventDefault();
  menu.open = true;
  const links = [...menu.querySelectorAll("a")];
  const at = links.indexOf(document.activeElement);
  const next = at < 0 ? Math.min(STEPS[event.key], 0) : at + STEPS[event.key];
  links.at(next % links.length).focus();
});

delegate("pointerdown", "body", (_, { target }) => closeAll(target));
delegate("keyup", "body", (_, { key, target }) => key === "Tab" && closeAll(target));
delegate("keydown", "body", (_, { key }) => {
  if (key === "Escape") document.querySelectorAll(".popup[open]").forEach(close);
});
