// The map's geometry as SVG paths. The centres of neighbouring cells are SPACING apart.

export const SPACING = 20;
const RADIUS = SPACING / Math.sqrt(3);
const STEPS = [[1, 0], [0, 1], [-1, 1], [-1, 0], [0, -1], [1, -1]]; // prettier-ignore

export const centre = ([q, r]) => [SPACING * (q + r / 2), SPACING * r * Math.sqrt(0.75)];

export const polar = ([x, y], radius, turn) => [
  +(x + radius * Math.cos(2 * Math.PI * turn)).toFixed(2),
  +(y + radius * Math.sin(2 * Math.PI * turn)).toFixed(2),
];

const corner = (cell, index) => polar(centre(cell), RADIUS, (index - 0.5) / 6);

export const hexagon = (cell) => `M${STEPS.map((_, index) => corner(cell, index)).join(" ")}Z`;

/** The edges that part these cells from all others. */
export function border(cells) {
  const inside = new Set(cells.map(String));
  const edges = (cell) =>
    STEPS.map(([q, r], side) =>
      inside.has(String([cell[0] + q, cell[1] + r]))
        ? ""
        : `M${corner(cell, side)} ${corner(cell, side + 1)}`,
    );
  return cells.flatMap(edges).join("");
}

export const line = (cells) => `M${cells.map(centre).join(" ")}`;

export function arc(from, to) {
  const [[x1, y1], [x2, y2]] = [from, to].map(centre);
  const bend = x2 < x1 ? -0.2 : 0.2;
  return `M${x1},${y1}Q${(x1 + x2) / 2 + bend * (y2 - y1)},${(y1 + y2) / 2 - bend * (x2 - x1)} ${x2},${y2}`;
}

/** One of `count` blades of a fan, clockwise from the top. */
export function blade(at, radius, index, count) {
  const [from, to] = [index, index + 1].map((edge) => polar(at, radius, edge / count - 0.25));
  return `M${at}L${from}A${radius},${radius} 0 0 1 ${to}Z`;
}

export function bounds(cells, margin) {
  const [xs, ys] = [0, 1].map((side) => cells.map((cell) => centre(cell)[side]));
  const [left, top] = [Math.min(...xs) - margin, Math.min(...ys) - margin];
  return [left, top, Math.max(...xs) + margin - left, Math.max(...ys) + margin - top];
}
