// The top of the page: where things stand, the best so far, and what to settle before proposing.

import { byId, html, write } from "../dom.mjs";
import { act, chooseGoal } from "./acting.mjs";
import { button, counted, icon, link, redraw, textButton, unseen } from "./parts.mjs";
import { page } from "./state.mjs";

const MOST_FLIPS = 3;
const FIRST_SETTINGS = 12;

function experiment({ standing, goal_choices: choices, other_findings: others }) {
  if (!standing.experiment) return [];
  const { editable, pages } = page.site;
  const flippable = editable && standing.guessed ? choices.filter(({ goal }) => goal) : [];
  const flips = flippable.slice(0, MOST_FLIPS).map(({ column, name, offers: [[goal, title]] }) => {
    const label = `${title} ${flippable.length > 1 ? `${name} ` : ""}instead`;
    return textButton(label, () => chooseGoal(column, goal));
  });
  const start = standing.guessed ? "GapMiner's guess: v" : "V";
  const change = standing.guessed ? "Put it right" : "Change";
  return [
    html("span", {}, start + standing.experiment.slice(1)),
    ...flips,
    link(editable ? change : "See the set-up", pages.data),
    others ? link(`${counted(others, "more thing")} to check`, pages.data) : null,
  ];
}

function best({ title, source, results, settings, unnamed }) {
  const figure = (look) => (each) =>
    html(
      "div",
      { class: look, title: each.label },
      html("dt", {}, each.name),
      html("dd", {}, each.text),
    );
  const hidden = settings.slice(FIRST_SETTINGS).map(figure(null));
  const list = html(
    "dl",
    {},
    ...results.map(figure("reached")),
    ...settings.slice(0, FIRST_SETTINGS).map(figure(null)),
  );
  const showAll = ({ target }) => {
    list.append(...hidden);
    target.replaceWith(unnamed ? `and ${unnamed} more` : "");
  };
  const rest =
    hidden.length && textButton(counted(hidden.length + unnamed, "more setting"), showAll);
  return [
    html("div", {}, html("h3", {}, title), html("p", { class: "muted" }, source)),
    list,
    rest,
  ];
}

function question({ id, message, answers }) {
  const answer = (label, number) =>
    button(label, () => act("answer_finding", { finding: id, answer: number }), { title: label });
  return html(
    "li",
    {},
    icon("exclamation-triangle-fill"),
    html("p", {}, unseen("To settle before you propose: "), message),
    html("div", { class: "answers" }, ...(page.site.editable ? answers.map(answer) : [])),
  );
}

export function drawTop() {
  const { now } = page;
  write(byId("trials-sentence"), now.standing.sentence);
  const setup = [
    now.standing.experiment,
    now.standing.guessed,
    now.goal_choices,
    now.other_findings,
  ];
  redraw(byId("trials-experiment"), setup, () => experiment(now));
  redraw(byId("trials-best"), now.best, () => (now.best ? best(now.best) : []));
  redraw(byId("trials-questions"), now.questions, () => now.questions.map(question));
}
