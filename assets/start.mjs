// The form that states a study from nothing, or adds columns to one. See callbacks/starting.py.

import { call, follow, open } from "./actions.mjs";
import { byId, delegate, html } from "./dom.mjs";

// For each choice, its title and its fields as [key, label, example].
const SETTING = {
  title: "Setting",
  question: "Takes",
  example: "temperature",
  choices: {
    range: [
      "A range",
      ["low", "From", "20"],
      ["high", "To", "80"],
      ["step", "In steps of", "optional"],
    ],
    choices: ["A list of choices", ["choices", "Choices, with commas between", "water, ethanol"]],
  },
};
const RESULT = {
  title: "Result",
  question: "Goal",
  example: "yield",
  choices: {
    maximize: ["As high as possible"],
    minimize: ["As low as possible"],
    value: ["Hit a value", ["value", "Value", "80"]],
    window: ["Stay in a window", ["low", "From", "6"], ["high", "To", "8"]],
    record: ["Only record it"],
  },
};

const field = (label, control) =>
  html("label", { class: "field" }, html("span", { class: "name" }, label), control);

const entry = ([key, label, placeholder]) =>
  field(
    label,
    html("input", {
      class: "form-control form-control-sm",
      "data-key": key,
      placeholder,
      autocomplete: "off",
    }),
  );

function line({ title, question, example, choices }) {
  const names = Object.keys(choices);
  const options = names.map((value) => html("option", { value }, choices[value][0]));
  const what = html("select", { class: "form-select form-select-sm", "data-key": "what" });
  const details = html("div", { class: "details" });
  // Each choice keeps its own fields, so that looking at another loses nothing.
  const fields = Object.fromEntries(names.map((n) => [n, choices[n].slice(1).map(entry)]));
  what.append(...options);
  what.onchange = () => details.replaceChildren(...fields[what.value]);
  what.onchange();
  const label = `Remove this ${title.toLowerCase()}`;
  const remove = html(
    "button",
    { type: "button", class: "icon-button", "aria-label": label, title: label },
    html("i", { class: "bi bi-x-lg", "aria-hidden": "true" }),
  );
  const parts = [entry(["name", title, example]), field(question, what), details, remove];
  const row = html("div", { class: "line" }, ...parts);
  remove.onclick = () => {
    row.parentElement.nextElementSibling.focus();
    row.remove();
  };
  return row;
}

function section(heading, kind, count) {
  const lines = html("div", { class: "lines" }, ...Array.from({ length: count }, () => line(kind)));
  const text = `Add a ${kind.title.toLowerCase()}`;
  const more = html("button", { type: "button", class: "btn btn-sm btn-quiet" }, text);
  more.onclick = () => lines.appendChild(line(kind)).querySelector("input").focus();
  return html("fieldset", {}, html("legend", {}, heading), lines, more);
}

const typedIn = (row) =>
  Object.fromEntries([...row.querySelectorAll("[data-key]")].map((c) => [c.dataset.key, c.value]));

/** A refusal leaves the form open, with all that was typed. */
function ask(title, submit, action, given, settings, ...first) {
  const problem = html("p", { class: "problem", role: "alert" });
  const send = html("button", { class: "btn btn-sm btn-primary" }, submit);
  const sections = [
    section("What do you set?", SETTING, settings),
    section("What do you measure?", RESULT, 1),
  ];
  const { dialog, form } = open(title, [...first, ...sections, problem], send);
  dialog.classList.add("starting");
  form.onsubmit = async (event) => {
    event.preventDefault();
    send.disabled = true;
    const lines = [...form.querySelectorAll(".line")].map(typedIn);
    const reply = await call(action, { ...given(), lines });
    send.disabled = false;
    if (reply.error) {
      problem.textContent = reply.error;
      return send.scrollIntoView({ block: "nearest" });
    }
    dialog.close();
    follow(reply);
  };
}

delegate("click", "#start-study", () => {
  const name = entry(["study", "Name of the study", "paint"]);
  const input = name.querySelector("input");
  input.required = true;
  const given = () => ({ name: input.value, private: Boolean(byId("upload-private")?.checked) });
  ask("Start without a table", "Create the study", "start_study", given, 2, name);
});

delegate("click", "#add-columns", ({ dataset: { study } }) => {
  const note = html("p", { class: "muted" }, "Fill in either. Earlier rows have no value for it.");
  ask("Add a setting or a result", "Add", "add_columns", () => ({ study }), 1, note);
});
