import assert from "node:assert/strict";
import { test } from "node:test";

import { columnsOf, evaluate } from "../../assets/discover/expression.mjs";
import { cases, close } from "./support.mjs";

const { row, expressions } = cases("expressions");

for (const { text, steps, value } of expressions) {
  test(`${text} is ${value ?? "undefined"}`, () => {
    const found = evaluate(steps, new Map(Object.entries(row)));
    if (value === null) assert.equal(found, NaN);
    else close(found, value, 1e-12);
  });
}

test("an expression knows its columns", () => {
  assert.deepEqual(columnsOf(expressions[0].steps), ["a", "b"]);
});
