// The small parts of the page, in the looks of dashboard/components.py.

import { go } from "../address.mjs";
import { html } from "../dom.mjs";
import { grouped } from "../numerals.mjs";

const LONGEST_WORD = 12;

export const counted = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
export const icon = (name) => html("i", { class: `bi bi-${name}`, "aria-hidden": "true" });
export const unseen = (text) => html("span", { class: "visually-hidden" }, text);

export const button = (label, onclick, others = {}) =>
  html("button", { type: "button", class: "btn btn-sm btn-quiet", onclick, ...others }, label);

export const textButton = (label, onclick, others = {}) =>
  button(label, onclick, { class: "as-link", ...others });

/** To another page, without loading the app again. */
export function link(label, href, others = {}) {
  const onclick = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(href);
  };
  return html("a", { href, onclick, ...others }, label);
}

export function tip(text) {
  const marks = { class: "tip", tabindex: 0, role: "note", "data-tip": text, "aria-label": text };
  return html("span", marks, icon("question-circle"));
}

export function heading(name, aside, look, title = null) {
  // A long name such as read_latency_ms may break after an underscore.
  const words = (name.length > LONGEST_WORD ? name.split(/(?<=_)/) : [name]).flatMap((word) => [
    word,
    html("wbr"),
  ]);
  const parts = [html("span", {}, ...words), aside ? html("small", {}, aside) : null];
  return html("th", { scope: "col", class: look, title }, ...parts);
}

export const columnHeading = (column, look = column.role) =>
  heading(column.name, column.aside, column.numeric ? look : `${look} words`, column.spellings[0]);

/** Opens all that is known of a trial. See story.mjs. */
export const trialNumber = (id) =>
  html(
    "button",
    { class: "as-link", "data-story": id, "aria-label": `About trial ${id}` },
    `${id}`,
  );

/** Tell the styles which tables are too wide to be seen whole. */
export function markWide() {
  for (const box of document.querySelectorAll("#trials-body .scroller")) {
    box.classList.remove("wide");
    // Whatever stands to the right of the results may go out of view before they cover anything.
    const spare = [...box.querySelectorAll("thead .held ~ :not(.held)")].reduce(
      (sum, cell) => sum + cell.offsetWidth,
      1,
    );
    box.classList.toggle("wide", box.scrollWidth > box.clientWidth + spare);
  }
}

const drawn = new WeakMap();

/** Fill `node` anew only if what it shows has changed, so that focus and scrolling stay put. */
export function redraw(node, shows, children) {
  const text = JSON.stringify(shows);
  if (drawn.get(node) === text) return false;
  drawn.set(node, text);
  node.replaceChildren(...children().filter(Boolean));
  return true;
}
