import assert from "node:assert/strict";
import { test } from "node:test";

import { gaussianProcess } from "../../assets/discover/gaussian-process.mjs";
import { predict } from "../../assets/discover/model.mjs";
import { networks } from "../../assets/discover/networks.mjs";
import { close, packed, range } from "./support.mjs";

// One parameter. The kernel is a constant 1, plus two Matérn 5/2 terms.
const KERNEL = {
  starts: [0],
  lengths: [0.5],
  variance: 2,
  own_lengths: [0.25],
  own_variances: [1],
};
const matern = (r) => (1 + Math.sqrt(5) * r + (5 * r * r) / 3) * Math.exp(-Math.sqrt(5) * r);
const kernel = (distance) => 1 + 2 * matern(distance / 0.5) + matern(distance / 0.25);

const fitted = (rows, target, noise) =>
  gaussianProcess({
    ...{ ...KERNEL, prior: kernel(0), nugget: 0 },
    ...{ rows: packed(rows), target: packed(target), noise: packed(rows.map(() => noise)) },
  });

test("a Gaussian process on two noisy rows gives the posterior in closed form", () => {
  const [own, shared, a, b] = [kernel(0) + 0.5, kernel(0.5), kernel(0.125), kernel(0.375)];
  const determinant = own ** 2 - shared ** 2;
  const weights = [own * a - shared * b, own * b - shared * a].map((each) => each / determinant);
  const wanted = [3 * weights[0] - weights[1], kernel(0) - weights[0] * a - weights[1] * b];
  close(fitted([0.25, 0.75], [3, -1], 0.5)([0.375]), wanted);
});

test("a bowl adds its height to the covariance", () => {
  const [atRow, atPoint] = [1, 0.25].map((x) => 3 * ((x - 0.5) ** 2 - 1 / 12));
  const own = kernel(0) + 2 * atRow ** 2;
  const shared = kernel(0.75) + 2 * atRow * atPoint;
  const posterior = gaussianProcess({
    ...{ ...KERNEL, prior: kernel(0), nugget: 0, bowl: [3], curvature: 2 },
    ...{ rows: packed([1]), target: packed([4]), noise: packed([0]) },
  });
  close(posterior([0.25]), [(4 * shared) / own, kernel(0) + 2 * atPoint ** 2 - shared ** 2 / own]);
});

test("without noise it passes through its rows, and is unsure between them", () => {
  const posterior = fitted([0, 0.5, 1], [1, -2, 4], 0);
  close(
    [0, 0.5, 1].flatMap((x) => posterior([x])),
    [1, 0, -2, 0, 4, 0],
  );
  assert.ok(posterior([0.25])[1] > 0.5);
});

// Two members, each of one hidden unit.
const layer = (weights, biases) => ({
  shape: [2, 1, 1],
  weights: packed(weights),
  biases: packed(biases),
});
const ensemble = networks({
  layers: [layer([1, 2], [0, 0]), layer([1, 1], [0, 1])],
  gain: 4,
  nugget: 0.25,
  support: { anchors: packed([0.75]), radius: 0.25 },
});

test("an ensemble gives its members' mean, and their variance plus the nugget", () => {
  const silu = (x) => x / (1 + Math.exp(-x));
  const [first, second] = [silu(1), silu(2) + 1];
  close(ensemble([0.75]), [(first + second) / 2, (first - second) ** 2 / 2 + 0.25]);
});

test("far from the data, an ensemble falls back on the prior", () => close(ensemble([9]), [0, 1]));

const PLAIN = { origin: 0, unit: 1, power: 1, centre: 0, spread: 1, low: -9, high: 9 };
const outcome = (name, moments, transform, others) => ({
  ...{ name, column: name, level: null, moments, noise: 0, widening: 1 },
  transform: { ...PLAIN, ...transform },
  ...others,
});
const at = (x, outcomes, derived = []) =>
  predict({ parameters: [range(0, 10)], outcomes }, derived, new Map([["x", x]]));
const estimateOf = ({ values, spreads }, name) => [values.get(name), spreads.get(name)];

test("a prediction comes back in the outcome's units, with noise and widening in its spread", () => {
  const scale = { origin: 100, unit: 10, centre: 1, spread: 2 };
  const y = outcome("y", ([unit]) => [unit, 0.09], scale, { noise: 0.16, widening: 3 });
  close(estimateOf(at(5, [y]), "y"), [120, 30]);
});

test("a power transform is undone, and the mean is held within its bounds", () => {
  close(estimateOf(at(0, [outcome("y", () => [2, 1], { power: 0.5 })]), "y"), [4, 2]);
  close(at(0, [outcome("y", () => [50, 1])]).values.get("y"), 9);
});

test("a derived column takes the spreads of its terms", () => {
  const terms = [outcome("y", () => [1, 9]), outcome("z", () => [2, 16])];
  const steps = [
    ["column", "y"],
    ["column", "z"],
    ["apply", "+"],
  ];
  close(estimateOf(at(0, terms, [{ name: "sum", steps }]), "sum"), [3, 5]);
});

test("a class label takes its likeliest level", () => {
  const chance = (level, p) => outcome(level, () => [p, 0], {}, { column: "phase", level });
  const { values, chances } = at(0, [chance("sol", 0.25), chance("gel", 0.5), chance("ice", 0.25)]);
  assert.deepEqual([values.get("phase"), chances.get("phase")], ["gel", 0.5]);
});

test("the model of a column that has become a parameter does not overwrite it", () => {
  assert.equal(at(5, [outcome("x", () => [1, 1])]).values.get("x"), 5);
});
