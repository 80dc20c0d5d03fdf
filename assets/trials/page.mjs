// The Trials page. It comes with its data, and asks for more only when something has changed.

import { call } from "../actions.mjs";
import { asker } from "../answers.mjs";
import { byId, delegate, html, perFrame } from "../dom.mjs";
import { notify } from "../notices.mjs";
import { drawBatch, showDrafts } from "./batch.mjs";
import { drawCharts } from "./chart.mjs";
import "./entering.mjs";
import { drawNext, primaryButton } from "./next.mjs";
import { markWide } from "./parts.mjs";
import { drawPast } from "./past.mjs";
import { confirms, drawStranded } from "./saving.mjs";
import { announce, begin, changes, isOpen, page, refresh, sortedDrafts } from "./state.mjs";
import "./story.mjs";
import { drawTop } from "./top.mjs";

const WATCH_MILLISECONDS = { proposing: 120, running: 1000 };

function skeleton() {
  const part = (tag, name, marks = {}, ...children) =>
    html(tag, { id: `trials-${name}`, ...marks }, ...children);
  const panel = (name, label, ...children) =>
    part("section", name, { class: "panel", "aria-label": label }, ...children);
  return [
    html("header", {}, part("h2", "sentence", { "aria-live": "polite" }), part("p", "experiment")),
    panel("best", "The best so far"),
    part("ul", "questions", { class: "asks" }),
    part("ul", "stranded", { class: "asks" }),
    panel(
      "next",
      "What to do next",
      html("div", { class: "steps" }, primaryButton(), part("div", "tools")),
      part("p", "advice", { class: "muted" }),
      part("p", "problem", { class: "problem", role: "alert" }),
      part("div", "waiting", { tabindex: -1 }),
    ),
    panel("progress", "Progress"),
    panel("ended", "Past trials"),
  ];
}

// The frame hears of a job's end too, but through Dash, and so a good deal later.
let watching;
const askJobs = asker("trials-jobs", ({ doing }) => {
  if (doing === page.now.jobs.doing) watchJobs();
  else refresh();
});

function watchJobs() {
  clearTimeout(watching);
  const pause = WATCH_MILLISECONDS[page.now.jobs.doing];
  if (pause) watching = setTimeout(() => isOpen() && askJobs({}), pause);
}

function drawDrafts() {
  showDrafts();
  drawNext();
  drawStranded();
}

changes.addEventListener("drafts", drawDrafts);
changes.addEventListener("state", () => {
  drawTop();
  drawBatch();
  drawDrafts();
  drawCharts();
  drawPast();
  requestAnimationFrame(markWide);
  watchJobs();
});

// A colleague's job changes nothing in the study until it ends, but it shows in the job bar.
const jobBar = new MutationObserver(refresh);

export function start(given) {
  if (given) draw(given);
  return window.dash_clientside.no_update;
}

function draw(given) {
  const body = byId("trials-body");
  if (body?.dataset.study !== given.state.study) return;
  begin(given.site, given.state);
  body.dataset.visit = given.site.visit;
  body.replaceChildren(...skeleton());
  announce("state");
  // The model learns while its user reads, and Propose then has less to do.
  if (page.site.editable && page.now.standing.step === "propose") {
    call("prepare_model", { study: page.now.study });
  }
  jobBar.disconnect();
  jobBar.observe(byId("job"), { attributeFilter: ["hidden"] });
  if (document.activeElement.matches("body, #pages a")) {
    byId("trials-primary").focus({ preventScroll: true, focusVisible: false });
  }
}

document.addEventListener("revised", refresh);
document.addEventListener("job-ended", refresh);
addEventListener(
  "resize",
  perFrame(() => isOpen() && (drawCharts(), markWide())),
);

// Another tab has typed or saved.
addEventListener("storage", ({ key }) => {
  if (!isOpen() || key !== page.drafts.store.key) return;
  showDrafts(true);
  announce("drafts");
});

// A dropped file has values that may be slips. See assets/uploads.mjs.
document.addEventListener("upload-doubted", async ({ detail: { doubts, sendAnyway } }) => {
  if (await confirms(doubts, "Record the file as it is")) sendAnyway();
});

const hasUnsaved = () => isOpen() && Object.values(sortedDrafts()).some((each) => each.length);

// They are kept either way, but nobody else sees them. Without a server, the page reloads itself.
addEventListener("beforeunload", (event) => {
  if (hasUnsaved() && !byId("offline")) event.preventDefault();
});
delegate("click", ".frame a[href]:not([download], [href^='#'], .current)", () => {
  if (hasUnsaved()) notify("What you typed on Trials is not saved yet; it waits there.", "lasting");
});
