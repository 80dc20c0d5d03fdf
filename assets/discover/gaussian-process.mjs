// A Gaussian process. This follows compute/surrogate/gaussian_process.py.

import { floats } from "../packed.mjs";

const LEVEL_VARIANCE = 1;

function matern(squared) {
  const scaled = Math.sqrt(5 * squared);
  return (1 + scaled + (scaled * scaled) / 3) * Math.exp(-scaled);
}

/** Of the bowl, which a model of an earlier release lacks. */
function height({ bowl }, point) {
  let sum = 0;
  for (let at = 0; at < (bowl?.length ?? 0); at++) {
    sum += bowl[at] * ((point[at] - 0.5) ** 2 - 1 / 12);
  }
  return sum;
}

function covariance(kernel, first, second) {
  const { starts, lengths, variance, own_lengths: ownLengths, own_variances: own } = kernel;
  let [joint, total] = [0, LEVEL_VARIANCE];
  for (let parameter = 0; parameter < starts.length; parameter++) {
    const end = parameter + 1 < starts.length ? starts[parameter + 1] : first.length;
    let squared = 0;
    for (let at = starts[parameter]; at < end; at++) squared += (first[at] - second[at]) ** 2;
    joint += squared / lengths[parameter] ** 2;
    total += own[parameter] * matern(squared / ownLengths[parameter] ** 2);
  }
  return total + variance * matern(joint);
}

function dot(first, second, length = first.length) {
  let sum = 0;
  for (let at = 0; at < length; at++) sum += first[at] * second[at];
  return sum;
}

/** `values` divided, in place, by the lower triangle `root`. */
function solved(root, values) {
  root.forEach((row, at) => (values[at] = (values[at] - dot(row, values, at)) / row[at]));
  return values;
}

/** A function from a point of the unit cube to its mean and variance. */
export function gaussianProcess(given) {
  const [cells, target, noise] = [given.rows, given.target, given.noise].map(floats);
  const width = cells.length / target.length;
  const rows = Array.from(target, (_, at) =>
    Float64Array.from(cells.subarray(at * width, (at + 1) * width)),
  );
  const [curvature, heights] = [given.curvature ?? 0, rows.map((row) => height(given, row))];
  const root = []; // The Cholesky factor, which grows by a row for each configuration.
  const explain = (point) => {
    const cross = new Float64Array(root.length + 1);
    const own = height(given, point);
    for (let at = 0; at < root.length; at++) {
      cross[at] = covariance(given, point, rows[at]) + curvature * own * heights[at];
    }
    const prior = given.prior + curvature * own ** 2;
    const explained = solved(root, cross);
    return [explained, Math.max(prior - dot(explained, explained), 0) + given.nugget];
  };
  rows.forEach((row, at) => {
    const [explained, left] = explain(row);
    explained[at] = Math.sqrt(left + noise[at]);
    root.push(explained);
  });
  const whitened = solved(root, Float64Array.from(target));
  return (unit) => {
    const [explained, variance] = explain(Float64Array.from(unit));
    return [dot(whitened, explained), variance];
  };
}
