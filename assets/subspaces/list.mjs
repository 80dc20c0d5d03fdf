// The cities in view as rows of boxes, under a histogram of their columns.

import { byId, html, same, set as setAttributes, svg, write } from "../dom.mjs";
import {
  isMunicipality,
  namesOf,
  passes,
  place,
  regionOf,
  scope,
  select,
  set,
  state,
  titleOf,
} from "./state.mjs";

function cycle(name) {
  const { need, shun } = state.view;
  const without = (names) => names.filter((each) => each !== name);
  if (need.includes(name)) set({ need: without(need), shun: [...shun, name] });
  else if (shun.includes(name)) set({ shun: without(shun) });
  else set({ need: [...need, name] });
}

function cityRow(city) {
  const { columns, colour } = state.map.cities[city];
  const count = state.map.columns.length;
  const boxes = (some) => some.map((at) => `M${at + 0.12},0.15h0.76v0.7h-0.76z`).join("");
  const picture = svg(
    "svg",
    { viewBox: `0 0 ${count} 1`, preserveAspectRatio: "none", style: `background: ${colour}` },
    svg("path", { class: "absent", d: boxes([...Array(count).keys()]) }),
    svg("path", { d: boxes(columns) }),
  );
  const label = namesOf(city).join(", ");
  const onclick = () =>
    select(city, state.steps?.some((s) => s.city === city) ? undefined : "urban");
  return html("button", { class: "city", "aria-label": label, title: label, onclick }, picture);
}

export class List {
  constructor(node) {
    const { columns, cities } = state.map;
    const bar = (name) =>
      html("button", { onclick: () => cycle(name) }, html("i"), html("span", {}, name), html("b"));
    this.bars = columns.map(bar);
    this.rows = cities.map((_, city) => cityRow(city));
    this.body = html("div");
    node.style.setProperty("--columns", columns.length);
    node.replaceChildren(html("div", { class: "tally" }, ...this.bars), this.body);
  }

  show() {
    const touring = state.step !== null;
    const inView = touring ? state.steps.map((step) => step.city) : scope();
    const listed = touring ? inView : inView.filter(passes);
    write(
      byId("city-count"),
      listed.length < inView.length ? `${listed.length} of ${inView.length}` : `${inView.length}`,
    );
    state.map.columns.forEach((name, at) => {
      const count = listed.filter((city) => state.map.cities[city].columns.includes(at)).length;
      const wish = state.view.need.includes(name)
        ? "needed"
        : state.view.shun.includes(name)
          ? "shunned"
          : "";
      const title = `${name}: in ${count} of ${listed.length}${wish && `, ${wish}`}`;
      setAttributes(this.bars[at], {
        class: wish,
        title,
        "aria-label": title,
        "data-column": name,
      });
      this.bars[at].style.setProperty("--share", `${(100 * count) / (listed.length || 1)}%`);
    });
    if (!same([listed, touring], this.listed))
      this.body.replaceChildren(...this.grouped(listed, touring));
    this.listed = [listed, touring];
    const [city] = place();
    this.rows.forEach((row, at) => setAttributes(row, { "aria-current": at === city && "true" }));
    if (city !== this.current)
      this.rows[(this.current = city)].scrollIntoView({ block: "nearest" });
  }

  grouped(listed, touring) {
    if (!listed.length) return [html("p", { class: "none" }, "No city here passes the filters.")];
    const heading = (city) => {
      const [province, country] = ["provincial", "national"].map((level) => regionOf(city, level));
      if (touring || country === null) return touring ? "The tour" : "Islands";
      const loose = isMunicipality(city);
      return titleOf(city, province ?? country) + (loose ? ", municipalities" : "");
    };
    return listed.flatMap((city, at) =>
      at && heading(city) === heading(listed[at - 1])
        ? [this.rows[city]]
        : [html("h3", {}, heading(city)), this.rows[city]],
    );
  }
}
