// The one primary button, which follows the study's state, and the quiet ones beside it.

import { go } from "../address.mjs";
import { byId, html, set, write } from "../dom.mjs";
import { notify } from "../notices.mjs";
import { act, agrees, chooseGoal, newKey } from "./acting.mjs";
import { focusFirstEmpty } from "./batch.mjs";
import { button, counted, icon, link, redraw } from "./parts.mjs";
import { save, savedFirst } from "./saving.mjs";
import { announce, headings, page, sortedDrafts } from "./state.mjs";

const USUAL_BATCH = 5;
const BUSY = {
  proposing: "Proposing…",
  propose_trials: "Proposing…",
  running: "Running the trials…",
  run_trials: "Running the trials…",
  save_results: "Saving…",
};

const runnable = () => page.now.batch.filter((line) => !line.lapsed && !line.running);
const remember = (habit) => page.habits.set({ ...page.habits.get(), ...habit });
const chosenGoal = () => page.now.goal_choices[byId("trials-goal")?.selectedIndex ?? 0];
const size = () => byId("trials-size")?.valueAsNumber ?? usualSize();

function usualSize() {
  const usual = Number(page.habits.get()?.size) || USUAL_BATCH;
  return Math.min(usual, page.now.standing.room || usual);
}

async function propose() {
  if (byId("trials-size")?.reportValidity() === false) return;
  const count = size();
  if (!(await savedFirst("propose", "The new trials would not learn from them."))) return;
  await act("propose_trials", { key: newKey(), count, query: location.search });
}

async function run(evaluator) {
  if (!(await savedFirst("run the rest", "Their trials would be run again."))) return;
  const warning = "The trials run as they were proposed, without what you typed in their rows.";
  const { early } = sortedDrafts();
  if (
    early.length &&
    !(await agrees("Some changes are not saved", [html("p", {}, warning)], "Run"))
  )
    return;
  if (runnable().length) await act("run_trials", { key: newKey(), evaluator });
}

function taken() {
  remember({ taken: runnable().at(-1)?.id });
  const { ready, early } = sortedDrafts();
  if (ready.length + early.length) {
    notify("The sheet is as proposed. What you typed is still here, and not saved yet.", "lasting");
  }
  announce("drafts");
}

function download() {
  html("a", { href: page.site.sheets.xlsx, download: "" }).click();
  taken();
}

function primary() {
  const { standing, jobs } = page.now;
  const { evaluator, pages } = page.site;
  const { ready, early } = sortedDrafts();
  if (BUSY[page.sending]) return { label: BUSY[page.sending] };
  if (ready.length)
    return { label: `Save ${counted(ready.length, "result")}`, press: () => save(), saves: true };
  if (jobs.doing) return { label: BUSY[jobs.doing] };
  if (standing.step === "waiting") {
    const lines = runnable();
    if (!lines.length) return { label: BUSY.running };
    if (evaluator && standing.covered && !early.length) {
      return {
        label: `Run ${counted(lines.length, "trial")}`,
        press: () => run(evaluator),
        runs: true,
      };
    }
    const isOut = early.length || standing.begun || page.habits.get()?.taken >= lines.at(-1).id;
    if (isOut && !headings("result").length) {
      return { label: "Add a result to measure", press: () => go(pages.data) };
    }
    if (isOut) return { label: "Enter results", press: focusFirstEmpty };
    return { label: "Download the sheet", press: download, downloads: true };
  }
  if (standing.step === "settings")
    return { label: "Choose the settings", press: () => go(pages.data) };
  if (["spent", "used-up"].includes(standing.step)) {
    return { label: "Review the results", press: () => go(pages.review) };
  }
  if (standing.step === "goal" && chosenGoal()) {
    const { column, name, offers } = chosenGoal();
    const [[goal, title]] = offers;
    return { label: `${title} ${name}`, press: () => chooseGoal(column, goal) };
  }
  const count = Number.isInteger(size()) && size() > 0 ? counted(size(), "trial") : "trials";
  return { label: `Propose ${count}`, press: propose, proposes: true };
}

function sizeField() {
  const range = { type: "number", min: 1, max: page.site.largestBatch, required: true };
  const input = html("input", {
    id: "trials-size",
    class: "form-control form-control-sm",
    ...range,
  });
  input.value = usualSize();
  input.oninput = () => (input.validity.valid && remember({ size: size() }), drawPrimary());
  input.onkeydown = ({ key }) => key === "Enter" && propose();
  return html(
    "label",
    { class: "field inline" },
    html("span", { class: "name" }, "Batch size"),
    input,
  );
}

function goalTools(choices) {
  const marks = { id: "trials-goal", class: "form-select form-select-sm", onchange: drawPrimary };
  const options = choices.map(({ name }) => html("option", {}, name));
  return [
    ...choices[0].offers
      .slice(1)
      .map(([goal, title]) => button(`${title} it`, () => chooseGoal(chosenGoal().column, goal))),
    choices.length > 1 &&
      html("select", { ...marks, "aria-label": "Result to improve" }, ...options),
    link("A target, a window or several goals", page.site.pages.data),
  ];
}

function budgetButton() {
  const { study, revision: seen, standing } = page.now;
  const entries = [{ name: "budget", label: "New budget, in all", type: "number", value: "" }];
  const form = { title: "Raise the budget", submit: "Save", entries, text: standing.budget };
  const marks = {
    "data-given": JSON.stringify({ study, seen }),
    "data-form": JSON.stringify(form),
  };
  return button(form.title, () => {}, { "data-action": "raise_budget", ...marks });
}

function tools({ runs, downloads, proposes }) {
  const { standing, goal_choices: choices } = page.now;
  const { editable, evaluators, sheets, upload, pages } = page.site;
  const [waits, step] = [runnable().length > 0, standing.step];
  const sheet = (label, kind) => {
    const marks = { class: "btn btn-sm btn-quiet", download: "", onclick: taken };
    return html("a", { href: sheets[kind], ...marks }, icon("download"), label);
  };
  const sheetLinks = waits
    ? [!downloads && sheet("Excel sheet", "xlsx"), sheet("CSV sheet", "csv")]
    : [];
  if (!editable) return sheetLinks;
  const others = Object.entries(waits && !runs && standing.covered ? evaluators : {});
  const more = step === "goal" ? "Propose without a goal" : "Propose more";
  const mayPropose = ["goal", "propose", "waiting"].includes(step) && standing.covered;
  const marks = { type: "button", class: "btn btn-sm btn-quiet", "data-asks": true, ...upload };
  return [
    ...(step === "goal" && choices.length ? goalTools(choices) : []),
    proposes && sizeField(),
    !standing.covered && budgetButton(),
    step === "used-up" && link("Allow more on the Data page", pages.data),
    ...others.slice(0, 4).map(([name, title]) => button(`Run with ${title}`, () => run(name))),
    ...sheetLinks,
    !["settings", "goal"].includes(step) && html("button", marks, icon("upload"), "Upload results"),
    html("span", { class: "grow" }),
    ...(mayPropose && !proposes ? [sizeField(), button(more, propose)] : []),
  ];
}

function advice() {
  const { standing, jobs, questions } = page.now;
  const { ready, early } = sortedDrafts();
  if (page.site.archived)
    return "This study is archived: restore it in the list of studies to go on.";
  if (!page.site.editable) return "You can read this study. Ask an admin for the right to edit it.";
  const unsaved = ready.length + early.length;
  const rest = early.length ? " A trial is saved once it has a result, or has failed." : "";
  if (unsaved) return `Not saved yet: ${counted(unsaved, "trial")}, kept in this browser.${rest}`;
  if (jobs.doing === "proposing") return "Learning from the results so far, and choosing trials.";
  const parts = [standing.advice];
  if (standing.step === "waiting" && !headings("result").length) {
    parts.push("The study has no result column yet: add one, or drop the sheet with a new column.");
  } else if (standing.step === "waiting" && !jobs.doing) {
    const { evaluators, evaluator } = page.site;
    const start = evaluator ? `Evaluator: ${evaluators[evaluator]}. You can also type` : "Type";
    parts.push(`${start} results into the table, paste them, or drop the filled sheet here.`);
  } else if (standing.step === "propose") {
    if (questions.length) parts.push("Settle what is asked above first, or trials may be wasted.");
    if (location.search) parts.push("Proposals keep to the filters in the top bar.");
  }
  return [...parts, standing.budget].filter(Boolean).join(" ");
}

function drawPrimary() {
  const [node, step] = [byId("trials-primary"), primary()];
  write(node, step.label);
  node.classList.toggle("saves", Boolean(step.saves));
  // Not `disabled`, which would take the keyboard's place away.
  set(node, { "aria-disabled": String(!step.press), hidden: !page.site.editable });
  return step;
}

/** The second click of two, or a key that is held, must not take the next step as well. */
export function primaryButton() {
  const onclick = ({ detail }) => detail < 2 && !page.sending && primary().press?.();
  const onkeydown = (event) => event.repeat && event.preventDefault();
  return button("", onclick, { id: "trials-primary", class: "btn btn-primary", onkeydown });
}

export function drawNext() {
  const { standing, jobs, goal_choices: choices, revision } = page.now;
  const { runs, downloads, proposes } = primary();
  const kind = { runs, downloads: downloads && page.site.editable, proposes };
  const { step, covered, room } = standing;
  const shows = [kind, step, covered || revision, room, choices, runnable().length > 0];
  const hadFocus = byId("trials-tools").contains(document.activeElement);
  const redrawn = redraw(byId("trials-tools"), shows, () => tools(kind));
  drawPrimary();
  if (redrawn && hadFocus) byId("trials-primary").focus();
  write(byId("trials-advice"), advice());
  const [problem, ...others] = page.problems;
  const more = others.length ? ` ${counted(others.length, "more cell")} to put right.` : "";
  const unread = problem && `Nothing was saved. Trial ${problem.trial}: ${problem.message}${more}`;
  write(byId("trials-problem"), page.refusal || unread || jobs.failure);
}
