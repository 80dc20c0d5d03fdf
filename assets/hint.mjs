// A card of figures beside whatever is pointed at or has the keyboard.

import { clamp, html } from "./dom.mjs";

const card = html("div", { class: "hint", role: "tooltip", hidden: true });
const MARGIN = 14;

/** `facts` are pairs of a name and a text. `at` is a pointer event or an element. */
export function showHint(at, title, facts = [], note = null, image = null) {
  const pairs = facts.flatMap(([name, text]) => [html("dt", {}, name), html("dd", {}, text)]);
  const parts = [html("strong", {}, title), html("dl", {}, ...pairs)];
  if (image) parts.splice(1, 0, html("img", { src: image, alt: "", width: 112, height: 112 }));
  card.replaceChildren(...parts, ...(note ? [html("p", {}, note)] : []));
  if (!card.isConnected) document.body.append(card);
  card.hidden = false;
  const box = at.getBoundingClientRect?.();
  const [x, y] = box ? [box.right, box.bottom] : [at.clientX, at.clientY];
  const fits = x + MARGIN + card.offsetWidth < innerWidth;
  card.style.left = `${fits ? x + MARGIN : x - MARGIN - card.offsetWidth}px`;
  card.style.top = `${clamp(y + MARGIN, 0, innerHeight - card.offsetHeight - 4)}px`;
}

export function hideHint() {
  card.hidden = true;
}

addEventListener("keydown", ({ key }) => key === "Escape" && hideHint());
for (const type of ["popstate", "_dashprivate_pushstate"]) addEventListener(type, hideHint);
