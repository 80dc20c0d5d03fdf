// Where rows lie at a position of the sliders, worked out in the browser for every frame.

import { clamp } from "../dom.mjs";

const ROUNDS = 150;

/** compute/projection/network.py's `blend`. `frames` is rows by trained values by x and y. */
export function blended(frames, values, value) {
  const above = Math.min(values.length - 1, values.filter((each) => each < value).length);
  const below = Math.max(0, above - 1);
  const share =
    clamp(Math.log(value / values[below]) / Math.log(values[above] / values[below]), 0, 1) || 0;
  const [stride, xy] = [2 * values.length, new Float32Array(frames.length / values.length)];
  for (let at = 0; at < xy.length; at++) {
    const first = (at >> 1) * stride + (at & 1);
    xy[at] = frames[first + 2 * below] * (1 - share) + frames[first + 2 * above] * share;
  }
  return xy;
}

function dot(a, b) {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

const times = (matrix, vector) => matrix.map((row) => dot(row, vector));

function unit(vector, least) {
  const length = Math.sqrt(dot(vector, vector));
  return vector.map((value) => (length > least ? value / length : 0));
}

/** Two vectors that span the leading eigenvectors, by orthogonal iteration. */
function leading(matrix) {
  const least = 1e-12 * Math.max(...matrix.map((row, at) => row[at]));
  let [first, second] = [1.3, 2.9].map((pace) =>
    matrix.map((_, at) => Math.sin(pace * (at + 1) ** 2)),
  );
  for (let round = 0; round < ROUNDS; round++) {
    first = unit(times(matrix, first), least);
    second = times(matrix, second);
    const shared = dot(first, second);
    second = unit(
      second.map((value, at) => value - shared * first[at]),
      least,
    );
  }
  return [first, second];
}

/** compute/projection/weighted.py's `project`, as a function of rows that lie one after another. */
export function weighted({ centre, covariance, plain }, weights) {
  const scaled = covariance.map((row, i) => row.map((value, j) => value * weights[i] * weights[j]));
  const [u, v] = leading(scaled).map((axis) => axis.map((value, at) => value * weights[at]));
  const targets = [0, 1].map((side) =>
    times(
      covariance,
      plain.map((row) => row[side]),
    ),
  );
  const [a, b, c, d] = [u, v].flatMap((axis) => targets.map((target) => dot(axis, target)));
  // The nearest orthogonal matrix to [a b; c d].
  const flip = a * d < b * c ? -1 : 1;
  const angle = Math.atan2(c - flip * b, a + flip * d);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const across = Float64Array.from(u, (value, at) => cos * value + sin * v[at]);
  const up = Float64Array.from(u, (value, at) => flip * (cos * v[at] - sin * value));
  const [size, origin] = [centre.length, [dot(across, centre), dot(up, centre)]];
  return (rows) => {
    const xy = new Float32Array((2 * rows.length) / size);
    for (let row = 0; row < xy.length / 2; row++) {
      let x = -origin[0];
      let y = -origin[1];
      for (let at = 0; at < size; at++) {
        x += rows[row * size + at] * across[at];
        y += rows[row * size + at] * up[at];
      }
      xy[2 * row] = x;
      xy[2 * row + 1] = y;
    }
    return xy;
  };
}

/** How many places the points take up, to a thousandth of the picture's size. */
export function spotsOf(xy) {
  const cell = xy.reduce((most, at, i) => Math.max(most, Math.abs(at - xy[i % 2])), 0) / 1000 || 1;
  const step = (i) => Math.round((xy[i] - xy[i % 2]) / cell);
  const spots = new Set();
  for (let i = 0; i < xy.length; i += 2) spots.add(step(i) * 4000 + step(i + 1));
  return spots.size;
}
