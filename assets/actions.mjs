// Buttons that call the server's actions, after a form if they have one. See dashboard/actions.py.

import { go, rebuild } from "./address.mjs";
import { delegate, html, setProps } from "./dom.mjs";
import { notify } from "./notices.mjs";
import { pictureOf } from "./snapshot.mjs";

const LEAVING_MILLISECONDS = 1500;
const frame = () => document.querySelector(".frame");
const newKey = () =>
  [...crypto.getRandomValues(new Uint32Array(3))]
    .map((part) => part.toString(16).padStart(8, "0"))
    .join("");

export async function call(action, given) {
  const headers = { "Content-Type": "application/json" };
  const options = { method: "POST", headers, body: JSON.stringify(given) };
  try {
    return await (await fetch(frame().dataset.actions + action, options)).json();
  } catch {
    return { error: "The server is not answering; try again in a moment." };
  }
}

function catchUp() {
  if (frame().dataset.answers) setProps("poll-now", { data: Date.now() });
}

export function follow(reply) {
  if (reply.reload) return location.reload();
  if (reply.go) return go(reply.go);
  if (reply.secret) showSecret(reply);
  else if (reply.message) notify(reply.message);
  if (reply.rebuild) rebuild();
  else catchUp();
}

export function open(title, content, submit, close = "Cancel") {
  const leave = html("button", { type: "button", class: "btn btn-sm btn-quiet" }, close);
  const buttons = html("div", { class: "tools" }, leave, submit);
  const form = html("form", { class: "stack" }, html("h2", {}, title), ...content, buttons);
  const dialog = html("dialog", { class: "asking", "aria-label": title }, form);
  leave.onclick = () => dialog.close();
  dialog.onclose = () => dialog.remove();
  document.body.append(dialog);
  dialog.showModal();
  return { dialog, form };
}

function showSecret({ secret, message }) {
  const text = html("input", { class: "form-control", readonly: true, "aria-label": "Secret" });
  const copy = html("button", { type: "button", class: "btn btn-sm btn-primary" }, "Copy");
  text.value = secret;
  copy.onclick = () => {
    text.select();
    // The clipboard API is missing on plain http, which an internal server may well use.
    copy.textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
  };
  open("Ready", [html("p", {}, message), text], copy, "Close");
  text.select();
}

function control({ name, label, type, value, options }) {
  const shared = { name, class: "form-control", required: type !== "optional" };
  let node;
  if (type === "select") {
    const items = options.map((option) => html("option", {}, option));
    node = html("select", { ...shared, class: "form-select" }, ...items);
  } else if (type === "textarea") {
    node = html("textarea", { ...shared, rows: 4 });
  } else {
    const autocomplete = type === "password" ? "new-password" : "off";
    node = html("input", { ...shared, type: type === "optional" ? "text" : type, autocomplete });
  }
  node.value = value;
  return html("label", { class: "field" }, html("span", { class: "name" }, label), node);
}

/** A refusal leaves the form open, with all that was typed. */
function ask(action, given, { title, submit, entries, text, keyed }, ...others) {
  const problem = html("p", { class: "problem", role: "alert" });
  const send = html("button", { class: "btn btn-sm btn-primary" }, submit);
  const content = [...others, text ? html("p", {}, text) : null, ...entries.map(control), problem];
  const { dialog, form } = open(title, content, send);
  if (keyed) given.key = newKey();
  form.onsubmit = async (event) => {
    event.preventDefault();
    const typed = [...new FormData(form)].map(([name, value]) => [name, value || null]);
    send.disabled = true;
    const reply = await call(action, { ...given, ...Object.fromEntries(typed) });
    send.disabled = false;
    if (reply.error) {
      problem.textContent = reply.error;
      return catchUp();
    }
    dialog.close();
    follow(reply);
  };
}

function ticked({ ticked: grid, as }) {
  const ids = window.dash_ag_grid
    .getApi(grid)
    .getSelectedRows()
    .map((row) => row.id);
  if (as === "ids" && ids.length) return { ids };
  if (ids.length === 1) return { row: ids[0] };
  notify(`Tick ${as === "ids" ? "some rows" : "one row"} in the table first.`, "danger");
  return null;
}

delegate("click", "[data-action]", async (button) => {
  const { dataset } = button;
  const rows = dataset.ticked ? ticked(dataset) : {};
  if (!rows) return;
  const given = { ...JSON.parse(dataset.given), ...rows };
  button.closest(".popup")?.removeAttribute("open");
  if (dataset.action === "pin") {
    const image = await pictureOf(frame()).catch(() => null);
    if (!image) return notify("This browser cannot picture the page; try another.", "danger");
    const preview = html("img", { src: image, alt: "The view" });
    ask("pin", { ...given, image, query: location.search }, JSON.parse(dataset.form), preview);
  } else if (dataset.form) {
    ask(dataset.action, given, JSON.parse(dataset.form));
  } else {
    button.disabled = true;
    const reply = await call(dataset.action, given);
    // One that leads away stays off while its page goes, and React may then reuse it.
    setTimeout(() => (button.disabled = false), reply.go ? LEAVING_MILLISECONDS : 0);
    if (reply.error) notify(reply.error, "danger");
    follow(reply);
  }
});
