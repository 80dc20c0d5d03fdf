// A scatter plot of a study's rows: their colours, the focus, and what the pointer finds.

import { asker } from "../answers.mjs";
import { byId, html } from "../dom.mjs";
import { changeFocus, currentFocus } from "../focus.mjs";
import { hideHint, showHint } from "../hint.mjs";
import { notify } from "../notices.mjs";
import { codes } from "../packed.mjs";
import { legendOf } from "./shading.mjs";
import { Scatter } from "./scatter.mjs";

export const unpacked = (shading) => shading && { ...shading, codes: codes(shading.codes) };

export function showMessage(text) {
  byId("scatter").replaceChildren(html("p", { class: "empty" }, text));
  for (const id of ["scatter-legend", "scatter-notes"]) byId(id).replaceChildren();
}

function lasso(ids) {
  if (ids.length) changeFocus({ rows: ids.toSorted((a, b) => a - b) });
  else notify("No point lies inside that outline; draw around some.", "lasting");
}

export class RowPlot {
  /** `colourOf` gives the column to colour by. Only the main plot has the legend. */
  constructor(label, colourOf, { click, main = true }) {
    this.scatter = new Scatter(label, { point: (...given) => this.point(...given), lasso, click });
    Object.assign(this, { colourOf, main, node: this.scatter.node, override: null });
    this.askForMarks = asker("marks", (marks, { ids }) => {
      if (ids !== this.scatter.points.ids) return;
      this.marks = { shading: unpacked(marks.shading), inside: codes(marks.inside) };
      this.paint();
    });
    this.askForRow = asker("row", (row, { id }) => {
      this.row = { id, ...row };
      if (this.pointed?.id === id) this.point(this.pointed.event, id);
    });
  }

  show(points, gliding) {
    const fresh = points.ids !== this.scatter.points?.ids;
    this.scatter.show(points, gliding);
    if (!fresh) return;
    this.marks = this.override = null;
    this.refresh();
  }

  /** After a change of the colour, the focus or the rows. */
  refresh() {
    if (!this.scatter.points) return;
    this.row = null;
    this.askForMarks({
      ids: this.scatter.points.ids,
      focus: currentFocus(),
      colour: this.colourOf(),
    });
  }

  paint() {
    if (!this.marks || !this.node.isConnected) return;
    const [shading, { inside }] = [this.override ?? this.marks.shading, this.marks];
    const count = inside.reduce((sum, each) => sum + each, 0);
    this.scatter.paint(shading, count < inside.length ? inside : null);
    this.node.dataset.inFocus = count;
    if (this.main) byId("scatter-legend").replaceChildren(legendOf(shading));
  }

  point(event, id) {
    const moved = id !== this.pointed?.id;
    this.pointed = { event, id };
    const { row } = this;
    const image = row?.pictured && document.querySelector(".frame").dataset.images + id;
    if (id === null) hideHint();
    else if (row?.id === id) showHint(event, row.title, row.facts, row.note, image);
    else if (moved) this.askForRow({ id, colour: this.colourOf() });
  }
}
