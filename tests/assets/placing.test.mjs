import assert from "node:assert/strict";
import { test } from "node:test";

import { shares } from "../../assets/packed.mjs";
import { blended, spotsOf, weighted } from "../../assets/projection/placing.mjs";
import { close, packed } from "./support.mjs";

test("between trained values a row moves with the logarithm, and beyond them it stays", () => {
  const placed = (value) => [...blended([0, 0, 4, 8], [2, 32], value)];
  close([1, 2, 8, 32, 99].flatMap(placed), [0, 0, 0, 0, 2, 4, 4, 8, 4, 8]);
});

test("a weight of zero gives a parameter's place in the picture to the next", () => {
  const covariance = [
    [9, 0, 0],
    [0, 4, 0],
    [0, 0, 1],
  ];
  const model = {
    centre: [1, 1, 1],
    covariance,
    plain: [
      [1, 0],
      [0, 1],
      [0, 0],
    ],
  };
  close(weighted(model, [1, 1, 1])([3, 4, 6]), [2, 3]);
  close(weighted(model, [1, 0, 1])([3, 4, 6]).map(Math.abs), [2, 5]);
});

test("points that coincide take one spot", () => assert.equal(spotsOf([0, 0, 1, 1, 1, 1]), 2));

test("packed shares run from 0 to 1, and the last code is a missing one", () => {
  assert.deepEqual([...shares(packed([0, 32767, 65534, 65535], Uint16Array))], [0, 0.5, 1, NaN]);
});
