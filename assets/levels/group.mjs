// One parameter of the explorer: its name, effect, lock and switch, and a row for each level.

import { html, set, write } from "../dom.mjs";
import { hideHint, showHint } from "../hint.mjs";
import { grouped } from "../numerals.mjs";
import { absence, drawBars, factsOf } from "./bar.mjs";
import { isLocked, keep, toggleLock, toggleOff } from "./state.mjs";

export function hinted(node, describe) {
  node.addEventListener("pointermove", (event) => event.buttons || showHint(event, ...describe()));
  node.addEventListener("focusin", ({ target }) => {
    if (target.matches(":focus-visible"))
      showHint(node.querySelector(".count") ?? node, ...describe());
  });
  for (const type of ["pointerleave", "pointerdown", "focusout"]) {
    node.addEventListener(type, hideHint);
  }
  return node;
}

function iconButton(label, onclick) {
  return html(
    "button",
    { class: "icon-button", "aria-label": label, title: label, onclick },
    html("i", { "aria-hidden": "true" }),
  );
}

class Row {
  constructor(owner, index) {
    const level = () => owner.group.levels[index];
    const [name, label] = [owner.group.name, level().label];
    const toggle = () => keep(owner.group, (each) => each.kept !== (each === level()));
    const only = () => {
      const alone = owner.group.levels.every((each) => each.kept === (each === level()));
      keep(owner.group, (each) => alone || each === level());
    };
    this.track = html("span", { class: "track", onclick: toggle });
    const described = { "aria-label": `${name}: ${label}`, onclick: toggle, role: "checkbox" };
    this.name = html("button", { class: "name", ...described }, html("span", {}, label));
    this.only = html("button", { class: "only", onclick: only });
    this.count = html("span", { class: "count" });
    const parts = [this.name, this.only, this.count, this.track];
    this.node = hinted(html("div", { class: "level" }, ...parts), () => [
      `${name}: ${label}`,
      factsOf(level()),
      level().kept ? null : "Dropped. These are the rows that it would bring back.",
    ]);
  }

  show(group, level) {
    const alone = level.kept && group.levels.filter((each) => each.kept).length === 1;
    const disabled = isLocked(group.name);
    const label = alone ? `Keep every ${group.name}` : `Keep only ${group.name}: ${level.label}`;
    set(this.name, { "aria-checked": String(level.kept), disabled });
    set(this.only, { "aria-label": label, disabled });
    write(this.only, alone ? "All" : "Only");
    write(this.count, grouped(level.count));
    this.node.classList.toggle("dropped", !level.kept);
  }
}

export class Group {
  constructor(group) {
    const { name, label } = (this.group = group);
    this.lock = iconButton(`Lock ${name}`, () => toggleLock(name));
    this.power = iconButton(`Switch off ${name}`, () => toggleOff(name));
    this.effect = html("span", { class: "effect", title: "The share of the variance it explains" });
    const title = html("h3", { title: label }, label);
    this.levels = html("div");
    this.canvas = html("canvas");
    const head = html("header", {}, title, this.effect, this.lock, this.power);
    this.node = html(
      "section",
      { class: "group", "data-parameter": name },
      head,
      this.levels,
      this.canvas,
    );
  }

  show(group) {
    this.group = group;
    const shape = JSON.stringify(group.levels.map((level) => level.label));
    if (shape !== this.shape) {
      this.shape = shape;
      this.rows = group.levels.map((_, index) => new Row(this, index));
      this.levels.replaceChildren(...this.rows.map((row) => row.node));
    }
    this.rows.forEach((row, index) => row.show(group, group.levels[index]));
    const [locked, off] = [isLocked(group.name), !group.levels.length];
    set(this.lock, { "aria-pressed": String(locked), disabled: off });
    set(this.power, { "aria-pressed": String(off), disabled: locked });
    set(this.lock.firstChild, { class: `bi bi-${locked ? "lock-fill" : "unlock"}` });
    set(this.power.firstChild, { class: `bi bi-${off ? "eye-slash" : "eye"}` });
    const percent = 100 * group.effect;
    write(this.effect, off ? "off" : `${percent.toFixed(percent && percent < 10 ? 1 : 0)}%`);
    set(this.effect, { style: `--share: ${Math.round(percent)}%` });
    this.node.classList.toggle("off", off);
  }

  draw(axis, height) {
    const { levels } = this.group;
    this.rows.forEach((row, index) => write(row.track, absence(levels[index], axis)));
    drawBars(this.canvas, levels, axis, height);
  }
}
