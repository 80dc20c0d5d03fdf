// The map.

import { html, same, set, svg } from "../dom.mjs";
import { hideHint, showHint } from "../hint.mjs";
import { along, css, rampLegend } from "../points/shading.mjs";
import { Camera } from "./camera.mjs";
import { SPACING, arc, blade, border, bounds, centre, hexagon, line, polar } from "./shapes.mjs";
import {
  LEVELS,
  citiesOf,
  factsOf,
  isMunicipality,
  namesOf,
  passes,
  place,
  regionOf,
  scope,
  select,
  state,
  titleOf,
} from "./state.mjs";

const EXPLAINED = [[226, 229, 234], [250, 196, 120], [214, 102, 4]]; // prettier-ignore
const FAN = 0.4 * SPACING;
const MOST_NAMED_BLADES = 24;
const cellOf = (city) => state.map.cities[city].cell;
const path = (look, d) => svg("path", { class: look, d });
const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

/** Its border, a star for its capital, and under that its name and what it features. */
function regionMarks(region, index) {
  const look = region.province < 0 ? "national" : "provincial";
  const cells = citiesOf(index).map(cellOf);
  const at = centre(cellOf(region.capital));
  const [x, y] = [at[0], at[1] + 7];
  const named = (columns, sign) => columns.map((at) => sign + shortened(state.map.columns[at], 16));
  const features = [...named(region.included, "+ "), ...named(region.excluded, "− ")].slice(0, 2);
  const lines = features.map((text) => svg("tspan", { x, dy: "1.15em" }, text));
  const star = Array.from({ length: 10 }, (_, tip) =>
    polar(at, tip % 2 ? 2.7 : 6.5, tip / 10 - 0.25),
  );
  return {
    border: path(`border ${look}`, border(cells)),
    capital: path(`capital ${look}`, `M${star.join(" ")}Z`),
    label: svg(
      "text",
      { class: look, x, y },
      svg("tspan", { class: "name", dy: "0.9em" }, region.title),
      ...lines,
    ),
  };
}

/** A blade is the more solid, the more of the six most similar cities have its column too. */
function fans({ cities, columns }) {
  const all = (at) => columns.map((_, index) => blade(at, FAN, index, columns.length)).join("");
  const fan = ({ cell, columns: own, nearest }) => {
    const shared = (column) => nearest.filter((city) => cities[city].columns.includes(column));
    const filled = (column) =>
      svg("path", {
        d: blade(centre(cell), FAN, column, columns.length),
        "fill-opacity": 0.25 + (0.75 * shared(column).length) / nearest.length,
      });
    return [path("blades", all(centre(cell))), ...own.map(filled)];
  };
  return cities.flatMap(fan);
}

function fanKey({ columns }) {
  if (columns.length > MOST_NAMED_BLADES) return null;
  const radius = Math.max(20, 2.4 * columns.length);
  const name = (text, index) => {
    const turn = (index + 0.5) / columns.length;
    const [x] = polar([0, 0], radius + 6, turn - 0.25);
    const side = Math.max(1, Math.ceil(columns.length / 2));
    const y = 12 * (Math.min(index, columns.length - 1 - index) - (side - 1) / 2);
    return svg("text", { x, y, "text-anchor": turn <= 0.5 ? "start" : "end" }, shortened(text, 12));
  };
  const blades = path(
    "blades",
    columns.map((_, at) => blade([0, 0], radius, at, columns.length)).join(""),
  );
  const [width, height] = [2 * radius + 150, Math.max(2 * radius + 16, 6 * columns.length + 20)];
  const box = {
    class: "fan-key",
    width,
    height,
    viewBox: [-width / 2, -height / 2, width, height],
  };
  return svg("svg", box, blades, ...columns.map(name));
}

export class Chart {
  constructor(node) {
    const { cities, regions, roads, crossings } = state.map;
    const marks = regions.map(regionMarks);
    const ofMarks = (part) => marks.map((each) => each[part]);
    const layer = (look, ...children) => svg("g", { class: look }, ...children);
    const islands = cities.filter((city) => city.country < 0).map((city) => city.cell);
    const towns = cities.filter((_, city) => isMunicipality(city));
    const joinsCountries = (ends) => ends.every((city) => cities[city].country >= 0);
    this.cells = cities.map(({ cell }, city) =>
      svg("path", { d: hexagon(cell), "data-city": city }),
    );
    [this.fans, this.route, this.chosen] = [layer("fans"), layer("route"), path("chosen", "")];
    const overlays = layer(
      "overlays",
      ...ofMarks("border"),
      path("border island", border(islands)),
      ...towns.map(({ cell }) =>
        svg("circle", { class: "town", cx: centre(cell)[0], cy: centre(cell)[1], r: 2 }),
      ),
      ...roads.map((road) => path("road", line(road.map(cellOf)))),
      ...crossings.filter(joinsCountries).map((ends) => path("crossing", line(ends.map(cellOf)))),
      this.fans,
      ...ofMarks("capital").reverse(),
      this.chosen,
      this.route,
      layer("labels", ...ofMarks("label")),
    );
    const described = { role: "img", "aria-label": "The map; the list has the same cities" };
    this.svg = svg(
      "svg",
      { class: "world", ...described },
      layer("cities", ...this.cells),
      overlays,
    );
    this.legend = html("div");
    (this.node = node).replaceChildren(this.svg, this.legend, fanKey(state.map) ?? "");
    this.camera = new Camera(this.svg);
    this.wire();
  }

  wire() {
    const withCity = (work) => (event) => {
      const { city } = event.target.dataset;
      return city === undefined ? hideHint() : work(Number(city), event);
    };
    const closer = () => LEVELS[Math.min(LEVELS.indexOf(state.view.level) + 1, LEVELS.length - 1)];
    // The second click of a pair finds the map on the move, and another city under the pointer.
    this.svg.onclick = (event) =>
      event.detail < 2 && withCity((city) => select((this.clicked = city)))(event);
    this.svg.ondblclick = withCity(() => select(this.clicked, closer()));
    this.svg.onpointerleave = hideHint;
    this.svg.onpointermove = withCity((city, event) => {
      const region = regionOf(city);
      const note =
        region === null
          ? titleOf(city)
          : `${titleOf(city, region)}: ${state.map.regions[region].sentence}`;
      showHint(event, namesOf(city).join(", "), factsOf(city), note);
    });
  }

  show() {
    const { view, map, steps, step } = state;
    this.node.dataset.level = view.level;
    if (view.level === "urban" && !this.fans.firstChild) this.fans.append(...fans(map));
    this.paint();
    const [city, region] = place();
    set(this.chosen, { d: border((region === null ? [city] : citiesOf(region)).map(cellOf)) });
    this.route.replaceChildren(...this.tour());
    const seen = step === null ? scope() : steps.map((each) => each.city);
    const wide = view.level === "national" ? map.order : seen;
    const box = bounds(wide.map(cellOf), SPACING * (wide.length < 12 ? 2.5 : 1));
    if (!same(box, this.box)) this.camera.moveTo((this.box = box));
  }

  paint() {
    const { view, map } = state;
    const objective = map.objectives.indexOf(view.shade);
    const shares = map.cities.map((city) => city.explains[objective] ?? 0);
    const most = Math.max(0.05, ...shares);
    map.cities.forEach(({ colour }, city) => {
      const fill = objective < 0 ? colour : css(along(EXPLAINED, shares[city] / most));
      set(this.cells[city], { fill, class: passes(city) ? null : "filtered" });
    });
    const ends = ["0%", `${Math.round(100 * most)}%`];
    this.legend.replaceChildren(
      objective < 0 ? "" : rampLegend(`Explains ${view.shade}`, ends, EXPLAINED),
    );
  }

  tour() {
    const steps = state.steps ?? [];
    const leg = ({ city, by }, index) => {
      const cells = [steps[index].city, city].map(cellOf);
      return path(by, by === "air" ? arc(...cells) : line(cells));
    };
    const stop = ({ city }, index) => {
      const [cx, cy] = centre(cellOf(city));
      const end = index === 0 || index === steps.length - 1;
      return svg("circle", { cx, cy, r: end ? 4 : 2, class: index === state.step && "present" });
    };
    return [...steps.slice(1).map(leg), ...steps.map(stop)];
  }
}
