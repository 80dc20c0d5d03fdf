// What is selected, in words and as a picture, with its columns beside it.

import { html } from "../dom.mjs";
import { legendOf } from "../points/shading.mjs";
import { Picture } from "./picture.mjs";
import { factsOf, namesOf, place, state, titleOf } from "./state.mjs";

const listing = (title, look, names) =>
  names.length
    ? [
        html("h4", {}, title),
        html("ul", { class: look }, ...names.map((name) => html("li", { title: name }, name))),
      ]
    : [];

export class Detail {
  constructor(node) {
    this.picture = new Picture();
    [this.words, this.aside, this.legend] = [html("div"), html("aside"), html("div")];
    const body = html("div", { class: "body" }, this.picture.node, this.aside);
    node.replaceChildren(this.words, body, this.legend);
  }

  /** The words change at once, and the picture when it comes. */
  show() {
    const [city, at] = place();
    const region = state.map.regions[at];
    const named = (columns = []) => columns.map((column) => state.map.columns[column]);
    const facts = factsOf(city)
      .map(([name, text]) => `${name} ${text}`)
      .join(" · ");
    this.words.replaceChildren(
      html("h3", {}, titleOf(city, at)),
      html("p", { class: "muted" }, region?.sentence ?? facts),
    );
    this.aside.replaceChildren(
      ...listing("Featured", "present", named(region?.included)),
      ...listing("Absent", "absent", named(region?.excluded)),
      ...listing(region ? "Its capital, shown" : "Its columns", "own", namesOf(city)),
    );
  }

  draw(answer, city) {
    const matrix = state.view.detail === "matrix";
    const label = `${matrix ? "The stability of the rows" : "The rows"} in ${namesOf(city).join(", ")}`;
    this.picture.show(answer, answer.pictures[0], matrix, label);
    this.legend.replaceChildren(legendOf(answer.shading));
  }
}
