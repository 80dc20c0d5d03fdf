// Choosing a tour's ends, and stepping or playing along it.

import { html, set as setAttributes, write } from "../dom.mjs";
import { Picture } from "./picture.mjs";
import { find, namesOf, place, set, state } from "./state.mjs";

const STEP_MILLISECONDS = 1300;
const WAYS = { land: "by land", sea: "by sea", air: "by air" };
const button = (label, onclick) =>
  html("button", { class: "btn btn-sm btn-quiet", onclick }, label);

function stepText({ by, added, dropped }, at, count) {
  if (!at)
    return [
      html("strong", {}, "The start."),
      ` The tour visits ${count} ${count > 1 ? "cities" : "city"}.`,
    ];
  const change = (verb, look, names) =>
    names.length > 0 && html("span", { class: look }, ` ${verb} ${names.join(", ")}.`);
  const title = html("strong", {}, `Step ${at} of ${count - 1}, ${WAYS[by]}.`);
  return [title, change("Added", "added", added), change("Dropped", "dropped", dropped)].filter(
    Boolean,
  );
}

export class Tour {
  constructor(node) {
    const end = (which, label) => {
      const [picture, names] = [new Picture(), html("span")];
      const choose = button(`${label} here`, () => set({ [which]: namesOf(place()[0]) }));
      return { picture, names, node: html("div", { class: "end" }, choose, picture.node, names) };
    };
    this.ends = { start: end("start", "Start"), end: end("end", "End") };
    this.back = button("Back", () => this.go((state.step ?? 1) - 1));
    this.next = button("Next", () => this.go((state.step ?? -1) + 1));
    this.play = button("Play", () => (this.timer ? this.pause() : this.run()));
    this.leave = button("Leave", () => set({ start: null, end: null }));
    this.capitals = button("Tour between two capitals", () => this.suggest());
    this.text = html("p", { id: "tour-step", "aria-live": "polite" });
    this.buttons = html("div", { class: "pair" }, this.back, this.play, this.next, this.leave);
    const ends = html("div", { class: "ends" }, this.ends.start.node, this.ends.end.node);
    (this.node = node).replaceChildren(ends, this.text, this.buttons, this.capitals);
  }

  suggest() {
    const { regions, order } = state.map;
    const other = regions.find((region) => region.country === 1) ?? regions.at(-1);
    const start = regions[0].capital;
    set({
      start: namesOf(start),
      end: namesOf(other.capital === start ? order.at(-1) : other.capital),
    });
  }

  go(step) {
    state.step = step;
    state.changed();
  }

  run() {
    const last = () => state.steps.length - 1;
    this.timer = setInterval(() => {
      if (this.node.isConnected && state.step !== null && state.step < last())
        this.go(state.step + 1);
      else this.pause();
    }, STEP_MILLISECONDS);
    this.go(state.step === null || state.step === last() ? 0 : state.step + 1);
  }

  pause() {
    this.timer = clearInterval(this.timer);
    write(this.play, "Play");
  }

  show() {
    const { steps, step, view } = state;
    for (const [which, { names, picture }] of Object.entries(this.ends)) {
      write(names, find(view[which]) === null ? "" : view[which].join(", "));
      setAttributes(names, { title: names.textContent });
      picture.node.hidden = !steps;
    }
    [this.buttons.hidden, this.capitals.hidden] = [!steps, Boolean(steps)];
    this.back.disabled = !step;
    this.next.disabled = step === steps?.length - 1;
    write(this.play, this.timer ? "Pause" : "Play");
    const idle = steps
      ? "Press Play to go back to the tour."
      : "Select a city or a region for each end.";
    this.text.replaceChildren(
      ...(step === null ? [idle] : stepText(steps[step], step, steps.length)),
    );
  }

  draw(answer) {
    answer.pictures.slice(1).forEach((picture, at) => {
      const which = at ? "end" : "start";
      this.ends[which].picture.show(
        answer,
        picture,
        state.view.detail === "matrix",
        `The rows at the ${which}`,
      );
    });
  }
}
