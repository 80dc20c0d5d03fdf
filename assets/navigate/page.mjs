// The Navigate page. Its view is a path of moves, which the server replays.

import { asker } from "../answers.mjs";
import { byId, clamp, controls, html, same, setProps } from "../dom.mjs";
import { adopt, changeFocus, currentFocus } from "../focus.mjs";
import { notify } from "../notices.mjs";
import { grouped, shown } from "../numerals.mjs";
import { floats } from "../packed.mjs";
import { RowPlot, showMessage } from "../points/plot.mjs";

const WHEEL_MILLISECONDS = 500;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const MOVES = { start: "Overview", in: "Zoomed in", out: "Zoomed out" };
let page = null;

const isOpen = () => page && byId("navigate");
const percent = (share) => `${shown(100 * share, share < 0.1 ? 2 : 3)}%`;
const askForView = asker("navigate", (answer, { view }) => isOpen() && take(answer, view));

function set(changes) {
  page.view = { ...page.view, ...changes };
  askForView({ view: page.view, columns: currentFocus().columns });
}

/** A move starts from what is on the screen, so one that comes before its answer is replaced. */
function move(...step) {
  if (page.path.length < page.mostMoves) set({ path: [...page.path, [...step, 0]] });
  else notify("This way has grown too long; click an earlier view to go on from there.", "lasting");
}

const zoomIn = (x, y) => move("in", ...[x, y].map((value) => Number(value.toPrecision(5))));
const zoomOut = () => page.path.length > 1 && move("out", 0, 0);

function back(fresh) {
  const path = page.path.slice(0, Math.max(1, page.path.length - 1));
  if (fresh)
    path.push(
      path.pop().with(
        3,
        page.path.reduce((sum, step) => sum + step[3], 1),
      ),
    );
  set({ path });
}

/** Scrolling zooms at the pointer, and the keyboard at a sight that the arrows move. */
function steer({ scatter, node }) {
  const sight = node.appendChild(html("i", { class: "sight" }));
  let [aim, turned] = [[0.5, 0.5], 0];
  const zoomAtSight = () =>
    zoomIn(...scatter.toData(...aim.map((share, side) => share * scatter.size[side])));
  node.tabIndex = 0;
  node.onwheel = (event) => {
    event.preventDefault();
    if (!event.deltaY || event.timeStamp - turned < WHEEL_MILLISECONDS) return;
    turned = event.timeStamp;
    if (event.deltaY < 0) zoomIn(...scatter.toData(...scatter.local(event)));
    else zoomOut();
  };
  node.onkeydown = (event) => {
    if (event.key in ARROWS) {
      event.preventDefault();
      aim = aim.map((share, side) => clamp(share + ARROWS[event.key][side] / 25, 0, 1));
      Object.assign(sight.style, { left: `${100 * aim[0]}%`, top: `${100 * aim[1]}%` });
    }
    ({ Enter: zoomAtSight, "+": zoomAtSight, "-": zoomOut, Backspace: () => back(false) })[
      event.key
    ]?.();
  };
}

function furnish() {
  const button = (label, title, onclick) =>
    html("button", { class: "btn btn-sm btn-quiet", title, onclick }, label);
  const focusOnView = () => changeFocus({ rows: page.ids.toSorted((a, b) => a - b) });
  page.buttons = [
    button("Back", "The view before, as it was", () => back(false)),
    button("Zoom out", "Twice as much of the table around this view", zoomOut),
    button("Back, fresh sample", "The view before, with other rows", () => back(true)),
    button("Focus on this view", "Make these rows the focus of every page", focusOnView),
  ];
  page.share = html("p", { id: "share", "aria-live": "polite" });
  byId("standing").replaceChildren(page.share, html("div", { class: "moves" }, ...page.buttons));
  byId("scatter").replaceChildren(page.plot.node);
}

export function start({ view, colour, mostMoves }, focus) {
  page = null;
  adopt(focus);
  page = { view, colour, mostMoves, path: [] };
  page.plot = new RowPlot("A sample of the rows", () => page.colour, { click: zoomIn });
  steer(page.plot);
  set({});
  return true;
}

function take(answer, asked) {
  setProps("index", { hidden: !answer.unindexed });
  if (answer.obstacle) {
    byId("standing").replaceChildren(html("p", { class: "muted" }, "There is no view yet."));
    for (const id of ["crumbs", "differences"]) byId(id).replaceChildren();
    return showMessage(answer.obstacle + (answer.unindexed ? " Press “Index the rows”." : ""));
  }
  const { path, shares, total, proposed, unindexed } = answer;
  const unmoved = same(answer.ids, page.ids);
  if (unmoved && asked.path.length > path.length && asked.path.at(-1)[0] === "in")
    notify("There are too few rows here to go closer.", "success");
  if (!page.plot.node.isConnected) furnish();
  Object.assign(page, { path, ids: unmoved ? page.ids : answer.ids, view: { ...page.view, path } });
  page.plot.show(
    { ids: page.ids, xy: floats(answer.xy), proposed, proposals: floats(answer.proposals) },
    true,
  );
  setProps("view", { data: page.view });
  const rows =
    shares.at(-1) < 1
      ? `about ${grouped(Number((shares.at(-1) * total).toPrecision(2)))} of `
      : "all ";
  page.share.replaceChildren(
    html("strong", {}, percent(shares.at(-1))),
    `${grouped(page.ids.length)} points stand for ${rows}${grouped(total)} rows.`,
  );
  page.buttons.slice(0, 2).forEach((button) => (button.disabled = path.length < 2));
  page.buttons[2].textContent = path.length < 2 ? "Fresh sample" : "Back, fresh sample";
  byId("scatter-notes").textContent = unindexed
    ? "The rows have changed since they were indexed; index them again to see the new ones."
    : "";
  showWay(shares);
  return showDifferences(answer.differences, shares.at(-1));
}

function showWay(shares) {
  const crumb = ([kind, , , fresh], at) =>
    html(
      "button",
      { onclick: () => set({ path: page.path.slice(0, at + 1) }) },
      html("span", {}, MOVES[kind] + (fresh ? ", fresh sample" : "")),
      html("span", { class: "muted" }, percent(shares[at])),
    );
  byId("crumbs").replaceChildren(...page.path.map(crumb));
  byId("crumbs").lastChild.scrollIntoView({ block: "nearest" });
}

function showDifferences(differences, share) {
  const line = ({ name, shift, text }) => {
    const size = 50 * Math.min(1, Math.abs(shift) / 2.5);
    const bar = html("i", {
      style: `width: ${size}%; margin-left: ${shift < 0 ? 50 - size : 50}%`,
    });
    const title = `${shift.toFixed(1)} standard deviations`;
    return html(
      "li",
      { title },
      html("strong", {}, name),
      html("span", { class: "muted" }, text),
      html("div", {}, bar),
    );
  };
  const none =
    share < 1 ? "No parameter stands out yet." : "Click the picture to zoom into a part.";
  const list = differences.length
    ? html("ul", {}, ...differences.map(line))
    : html("p", { class: "none" }, none);
  byId("differences").replaceChildren(list);
}

export const control = controls(isOpen, {
  "navigate-visible": (visible) => set({ visible: Number(visible), path: [["start", 0, 0, 0]] }),
  "navigate-colour": (colour) => {
    page.colour = colour;
    page.plot.refresh();
    set({ colour });
  },
});

function refresh() {
  if (!isOpen()) return;
  page.plot.refresh();
  set({});
}

for (const type of ["focused", "revised"]) document.addEventListener(type, refresh);
document.addEventListener("themed", () => isOpen() && page.plot.scatter.redraw());
