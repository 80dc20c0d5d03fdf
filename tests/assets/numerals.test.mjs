import assert from "node:assert/strict";
import { test } from "node:test";

import { cellText, estimate, shown } from "../../assets/numerals.mjs";
import { cases } from "./support.mjs";

for (const { value, digits, shown: text } of cases("numerals")) {
  test(`${value} to ${digits} digits is ${text}`, () => assert.equal(shown(value, digits), text));
}

test("what JSON cannot carry is shown as Python shows it", () => {
  const texts = [NaN, undefined, Infinity, -Infinity].map((value) => shown(value));
  assert.deepEqual(texts, ["missing", "missing", "inf", "-inf"]);
});

test("an estimate has three digits and its spread two, and a known value four", () => {
  assert.equal(estimate(12.3456, 0.6789), "12.3 ± 0.68");
  assert.equal(estimate(12.3456, 0), "12.35");
  assert.equal(estimate(NaN, 1), "");
});

test("a grid's cell is empty, whole without commas, or has five digits", () => {
  assert.deepEqual(
    [null, 20240, 1.234567, "a"].map((value) => cellText(value)),
    ["", "20240", "1.2346", "a"],
  );
});
