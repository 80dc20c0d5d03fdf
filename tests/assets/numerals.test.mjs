import assert from "node:assert/strict";
import { test } from "node:test";

import { cellText, likelyRange, shown } from "../../assets/numerals.mjs";
import { cases } from "./support.mjs";

for (const { value, digits, shown: text } of cases("numerals")) {
  test(`${value} to ${digits} digits is ${text}`, () => assert.equal(shown(value, digits), text));
}

test("what JSON cannot carry is shown as Python shows it", () => {
  const texts = [NaN, undefined, Infinity, -Infinity].map((value) => shown(value));
  assert.deepEqual(texts, ["missing", "missing", "inf", "-inf"]);
});

for (const { mean, std, percent, shown: text } of cases("ranges")) {
  test(`the likely range of ${mean} and ${std} is "${text}"`, () =>
    assert.equal(likelyRange(mean, std, percent), text));
}

test("a grid's cell is empty, whole without commas, or has five digits", () => {
  assert.deepEqual(
    [null, 20240, 1.234567, "a"].map((value) => cellText(value)),
    ["", "20240", "1.2346", "a"],
  );
});
