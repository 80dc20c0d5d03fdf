// The Projection page.

import { asker } from "../answers.mjs";
import { byId, clamp, controls, html, setProps } from "../dom.mjs";
import { adopt, changeFocus, currentFocus } from "../focus.mjs";
import { grouped } from "../numerals.mjs";
import { floats, shares } from "../packed.mjs";
import { RowPlot, showMessage, unpacked } from "../points/plot.mjs";
import { blended, spotsOf, weighted } from "./placing.mjs";
import { Quality, valueSlider, weightSliders } from "./sliders.mjs";

const UNTRAINED =
  "Not trained yet, so this is PCA. Training takes a minute or so, in the background.";
// `data` is the server's last whole answer, and `value` follows the slider while it is dragged.
let page = null;

const isOpen = () => page && byId("projection");
const question = () => ({ view: page.view, columns: currentFocus().columns, key: page.data?.key });
const letGo = () => currentFocus().rows && changeFocus({ rows: null });

const askForRows = asker("projection", (answer) => isOpen() && take(answer));
const askForCheck = asker("check", (check) => isOpen() && showCheck(check));
const askForErrors = asker("errors", ({ key, scores, shading }) => {
  if (!isOpen() || key !== page.data?.key) return;
  if (!page.data.network) page.quality.show(scores);
  page.plot.override = page.colour === page.errors ? unpacked(shading) : null;
  page.plot.paint();
});

function set(changes) {
  page.view = { ...page.view, ...changes };
  setProps("view", { data: page.view });
}

export function start({ view, colour, errors }, focus) {
  page = null;
  adopt(focus);
  page = { view, colour, errors, value: view.value, weights: new Map(view.weights) };
  page.plot = new RowPlot("The rows, projected", () => page.colour, { click: letGo });
  set({});
  askForRows(question());
  return true;
}

function take(answer) {
  if (answer.obstacle) {
    page.data = null;
    for (const id of ["sliders", "quality"]) byId(id).replaceChildren();
    return showMessage(answer.obstacle);
  }
  const whole = Boolean(answer.ids);
  const unpack = (whole ? answer : page.data).weighted ? shares : floats;
  if (whole) page.data = { ...answer, source: unpack(answer.source) };
  const { proposed, notes } = answer;
  Object.assign(page.data, { proposed, notes, proposals: unpack(answer.proposals) });
  const { network } = page.data;
  byId("training-note").textContent = network ? "" : UNTRAINED;
  setProps("check", { hidden: !network });
  if (whole) furnish();
  draw(whole);
  describe();
  measure();
  if (network && page.view.checked) askForCheck(question());
}

function furnish() {
  const { network, weighted: model } = page.data;
  const drag = (value) => {
    page.value = value;
    if (page.real) showCheck({});
    follow();
  };
  const rest = (changes) => {
    set({ ...changes, checked: false });
    showCheck({});
    draw(true);
    describe();
    measure();
  };
  const weights = () => [...page.weights].filter(([, weight]) => weight < 1);
  let sliders = "";
  if (network) {
    set({ value: (page.value = clamp(page.value, network.values[0], network.values.at(-1))) });
    sliders = valueSlider(network, page.value, drag, (value) =>
      rest({ value: (page.value = value) }),
    );
  }
  if (model)
    sliders = weightSliders(model.names, page.weights, follow, () => rest({ weights: weights() }));
  byId("sliders").replaceChildren(sliders);
  page.quality = new Quality(byId("quality"), network);
  page.real = null;
  byId("scatter").replaceChildren(page.plot.node);
}

function draw(gliding) {
  const { ids, source, proposed, proposals, network, weighted: model } = page.data;
  const weightOf = (column) => page.weights.get(model.names[column]) ?? 1;
  let place = model ? weighted(model, model.columnOf.map(weightOf)) : (xy) => xy;
  if (network) {
    place = (frames) => blended(frames, network.values, page.value);
    page.quality.follow(page.value);
  }
  page.plot.show({ ids, xy: place(source), proposed, proposals: place(proposals) }, gliding);
}

const follow = () => draw(false);

/** A table of every combination can fall on a handful of spots, and look all but empty. */
function describe() {
  const { ids, xy } = page.plot.scatter.points;
  const spots = spotsOf(xy);
  const heaped =
    `They lie on top of each other, in ${grouped(spots)} spot${spots === 1 ? "" : "s"}. ` +
    "Unless they are repeats, a slider or another method can part them.";
  const notes = [...page.data.notes, ...(4 * spots < ids.length ? [heaped] : [])];
  byId("scatter-notes").textContent = notes.join(" ");
}

function measure() {
  const every = page.colour === page.errors;
  if (every || !page.data.network) askForErrors({ ...question(), every });
}

function showCheck({ value, ids, xy, scores }) {
  for (const node of byId("scatter").querySelectorAll(".caption, .scatter + .scatter"))
    node.remove();
  page.real = null;
  if (!ids || !page.view.checked || !page.data.network) return;
  const { title, setting } = page.data.network;
  const caption = (name, [trust, continuity]) =>
    html(
      "p",
      { class: "caption" },
      html("strong", {}, name),
      `Trustworthiness ${trust.toFixed(3)}, continuity ${continuity.toFixed(3)}`,
    );
  page.real = new RowPlot(`The rows, by ${title} itself`, () => page.colour, {
    click: letGo,
    main: false,
  });
  page.plot.node.append(caption(`The network, scored on the same rows`, scores[0]));
  page.real.node.append(
    caption(`${title} itself: ${setting} ${value}, ${grouped(ids.length)} rows`, scores[1]),
  );
  byId("scatter").append(page.real.node);
  page.real.show({ ids, xy: floats(xy) });
}

/** A job was asked for, with these settings. */
export function submitted(given) {
  if (!given || !isOpen() || (given.checked && given.value !== page.view.value)) return;
  set(given);
  askForRows(question());
}

const plots = () => [page.plot, page.real].filter(Boolean);

export const control = controls(isOpen, {
  "projection-method": (method) => {
    set({ method, checked: false });
    setProps("training-part", { hidden: method === "pca" });
    askForRows(question());
  },
  "projection-colour": (colour) => {
    set({ colour: (page.colour = colour) });
    page.plot.override = null;
    plots().forEach((plot) => plot.refresh());
    if (page.data) measure();
  },
});

function refresh() {
  if (!isOpen()) return;
  askForRows(question());
  plots().forEach((plot) => plot.refresh());
}

for (const type of ["focused", "revised"]) document.addEventListener(type, refresh);
document.addEventListener(
  "themed",
  () => isOpen() && plots().forEach((plot) => plot.scatter.redraw()),
);
