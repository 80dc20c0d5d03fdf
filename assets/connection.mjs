// When the server goes away, the page says so and waits. Its view is in its address, so a reload
// brings all of it back.

import { rebuild } from "./address.mjs";
import { html } from "./dom.mjs";
import { expectPage, loadFor } from "./loading.mjs";
import { notify } from "./notices.mjs";

const PAUSES = [1, 2, 4, 8, 15, 30, 60]; // In seconds. After these, only the user asks again.
const GATEWAY_FAULTS = [502, 503, 504];
const send = window.fetch.bind(window);
const never = new Promise(() => {});
const firstPath = location.pathname;
let lost = false;

const isOwn = (response) => response.headers.get("Content-Type") === "application/json";

async function answer(...request) {
  try {
    const response = await send(...request);
    return GATEWAY_FAULTS.includes(response.status) && !isOwn(response) ? null : response;
  } catch (error) {
    if (error.name === "AbortError") throw error;
    return null;
  }
}

async function tryAgain() {
  if (await answer(location.href, { method: "HEAD", cache: "no-store" })) location.reload();
}

async function wait() {
  lost = true;
  const dialog = html(
    "dialog",
    { id: "offline", role: "alertdialog", "aria-label": "No connection" },
    html(
      "div",
      { class: "message" },
      html("h1", {}, "The server is not answering"),
      html(
        "p",
        {},
        "Finished results are saved. Start it again with ",
        html("code", {}, "gapminer serve"),
        ".",
      ),
      html("button", { class: "btn btn-sm btn-primary", onclick: tryAgain }, "Try again"),
    ),
  );
  dialog.onclose = () => dialog.showModal();
  document.body.append(dialog);
  dialog.showModal();
  addEventListener("focus", tryAgain);
  for (const seconds of PAUSES) {
    await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
    await tryAgain();
  }
}

/** Like `fetch`, but if the server is gone the page says so, and this never returns. */
export async function reach(address, options) {
  const response = lost ? null : await answer(address, options);
  if (!response && !lost) wait();
  return response ?? never;
}

/** The answer, once the code that draws it is there. */
async function drawable(response) {
  const text = await response.text();
  try {
    await loadFor(text);
  } catch (error) {
    if (location.pathname === firstPath) throw error;
    // The server was upgraded under this tab, and no longer has the code that the tab knows of.
    await reach(location.href, { method: "HEAD", cache: "no-store" });
    location.reload();
    await never;
  }
  return new Response(text, response);
}

/** A refusal is told to the user, and Dash hears that there is nothing to update. */
async function dispatch(address, options) {
  const asked = reach(address, options);
  expectPage();
  const response = await asked;
  if (response.status === 200) return drawable(response);
  if (response.ok || !isOwn(response)) return response;
  const { error } = await response.json();
  // Its user has lost the study, so what the page shows of it gives way to the server's word.
  if (response.headers.has("GapMiner-Study")) rebuild();
  else if (!document.querySelector(".notice.danger")) notify(error, "danger");
  return new Response(null, { status: 204 });
}

// Dash has no hook for a failed request: it logs an error, and asks again at the next poll.
window.fetch = (address, options) =>
  (String(address).includes("_dash-update-component") ? dispatch : send)(address, options);
