// The list of columns beside a box for a rule or a formula. See dashboard/picker.py.

import { asker } from "./answers.mjs";
import { clamp, delegate, html, set } from "./dom.mjs";

const MOST_SHOWN = 100;
const STEPS = { ArrowDown: 1, ArrowUp: -1, PageDown: 8, PageUp: -8 };
const folded = (text) => text.normalize("NFKC").toLowerCase();

function insert(box, text, [start, end]) {
  box.focus();
  box.setSelectionRange(start, end);
  const before = /[^\s(]$/.test(box.value.slice(0, start)) ? " " : "";
  const after = /^[\s),]/.test(box.value.slice(end)) ? "" : " ";
  document.execCommand("insertText", false, before + text + after); // So that it counts as typed.
}

function place(dialog, box) {
  const { top, bottom, right } = box.getBoundingClientRect();
  const below = innerHeight - bottom > top || innerHeight - bottom > 340;
  Object.assign(dialog.style, {
    inset: below ? `${bottom + 4}px auto auto` : `auto auto ${innerHeight - top + 4}px`,
    left: `${Math.max(8, right - dialog.offsetWidth)}px`,
  });
}

function pick(box) {
  const caret = [box.selectionStart, box.selectionEnd];
  const search = html("input", {
    class: "form-control form-control-sm",
    placeholder: "Find a column",
    autocomplete: "off",
    role: "combobox",
    "aria-label": "Find a column",
    "aria-controls": "picker-list",
    "aria-expanded": "true",
  });
  const list = html("ul", { id: "picker-list", role: "listbox", "aria-label": "Columns" });
  const note = html("p", { class: "muted", role: "status" }, "Loading…");
  const named = { class: "menu picker", "aria-label": "Insert a column" };
  const dialog = html("dialog", named, html("div", {}, search, list, note));
  let [columns, shown, active] = [null, [], 0];

  function choose(column) {
    dialog.close();
    insert(box, column.quoted, caret);
  }
  function mark(index) {
    active = clamp(index, 0, shown.length - 1);
    [...list.children].forEach((item, at) => set(item, { "aria-selected": `${at === active}` }));
    set(search, { "aria-activedescendant": list.children[active]?.id ?? null });
    list.children[active]?.scrollIntoView({ block: "nearest" });
  }
  function draw() {
    if (!columns) return;
    const words = folded(search.value).split(/\s+/);
    const found = columns.filter(({ key }) => words.every((word) => key.includes(word)));
    const starts = ({ key }) => key.startsWith(words[0]);
    shown = found.sort((a, b) => starts(b) - starts(a)).slice(0, MOST_SHOWN);
    list.replaceChildren(
      ...shown.map((column, at) =>
        html(
          "li",
          { id: `picker-${at}`, role: "option", title: column.name, onclick: () => choose(column) },
          html("span", {}, column.name),
          html("small", {}, column.role),
        ),
      ),
    );
    const rest = found.length - shown.length;
    note.textContent = rest ? `${rest.toLocaleString("en")} more; type to find them.` : "";
    if (!found.length) note.textContent = "No column has that in its name.";
    mark(0);
  }

  search.oninput = draw;
  search.onkeydown = (event) => {
    if (event.isComposing || !(event.key in STEPS || event.key === "Enter")) return;
    event.preventDefault();
    if (event.key in STEPS) mark(active + STEPS[event.key]);
    else if (shown[active]) choose(shown[active]);
  };
  dialog.onclick = ({ target }) => target === dialog && dialog.close();
  dialog.onclose = () => dialog.remove();
  document.body.append(dialog);
  dialog.showModal();
  place(dialog, box);
  asker("column-names", (answer) => {
    columns = answer.columns.map((column) => ({ ...column, key: folded(column.name) }));
    draw();
  })({});
}

delegate("click", ".with-picker button", (button) => {
  pick(button.closest(".with-picker").querySelector("input"));
});
delegate("keydown", ".with-picker input", (box, event) => {
  if (event.key !== "ArrowDown" || event.isComposing) return;
  event.preventDefault();
  pick(box);
});
