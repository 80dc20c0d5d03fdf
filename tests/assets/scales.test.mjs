import assert from "node:assert/strict";
import { test } from "node:test";

import { encode, objection, place, stepped, ticks, valueAt } from "../../assets/discover/scale.mjs";
import { Axis, tickTexts } from "../../assets/levels/axis.mjs";
import { shown } from "../../assets/numerals.mjs";
import { category, close, range, set } from "./support.mjs";

const LOG = range(0.001, 10, { kind: "log", log: true });
const WHOLE = range(1, 5, { kind: "integer", whole: true });

test("a value's place follows its axis's scale, and stays on the axis", () => {
  close(
    [2, 4, 99].map((value) => place(range(2, 10), value)),
    [0, 0.25, 1],
  );
  close(place(LOG, 0.1), 0.5);
  close(
    [2, 5].map((value) => place(set([1, 2, 8]), value)),
    [0.5, 0.75],
  );
  assert.equal(place(range(3, 3), 3), 0.5);
  assert.deepEqual([place(LOG, null), place(category(["a", "b"]), "c")], [NaN, NaN]);
});

test("a place gives the nearest allowed value, without stray digits", () => {
  assert.equal(valueAt(range(0, 1), 0.1 + 0.2), 0.3);
  assert.equal(valueAt(range(0, 1, { high: 0.8 }), 1), 0.8);
  assert.equal(valueAt(LOG, 0.25), 0.01);
  assert.equal(valueAt(WHOLE, 0.55), 3);
  assert.equal(valueAt(set([1, 2, 8], [1, 8]), 0.6), 8);
  assert.equal(valueAt(category(["a", "b", "c"], [0, 1]), 1), "b");
});

test("a step moves even a short whole axis, and stops at the end", () => {
  assert.deepEqual([stepped(WHOLE, 2, 1), stepped(WHOLE, 5, 1)], [3, 5]);
  assert.equal(stepped(range(0, 200), 100, -1), 98);
  assert.equal(stepped(set([1, 2, 8], [1, 8]), 1, 1), 8);
});

test("a stepped axis gives exact values of its grid, and moves by its step", () => {
  const axis = range(8, 9.8, { step: 0.1, grid: [80, 1, 10], span: [7.5, 10] });
  assert.deepEqual(
    [0, 0.63, 1].map((at) => valueAt(axis, at)),
    [8, 9.1, 9.8],
  );
  assert.deepEqual(
    [stepped(axis, 9, 1), stepped(axis, 9, -10), stepped(axis, 9, 10)],
    [9.1, 8, 9.8],
  );
  assert.deepEqual([stepped(axis, 9.17, 1), stepped(axis, 9.17, -1)], [9.2, 9.1]);
  assert.deepEqual(
    [9.1, 9.15].map((value) => objection(axis, value)),
    [null, "x goes in steps of 0.1 from 8"],
  );
});

test("an objection says what is wrong with a value", () => {
  assert.deepEqual(
    [3, 2.5, 6, null].map((value) => objection(WHOLE, value)),
    [null, "x must be a whole number", "x must be from 1 to 5", "x needs a value"],
  );
  assert.equal(objection(category(["a", "b"], [0]), "b"), "mode cannot be b");
});

test("in the unit cube, two levels of a category are 1 apart and a missing value is central", () => {
  const axes = [range(0, 4), category(["a", "b"])];
  close(
    encode(
      axes,
      new Map([
        ["x", 6],
        ["mode", "b"],
      ]),
    ),
    [1.5, 0, Math.SQRT1_2],
  );
  close(encode(axes, new Map()), [0.5, 0, 0]);
});

test("ticks are the ends, and round values between them", () => {
  assert.deepEqual(ticks(range(0.03, 0.97), 5), [0.03, 0.2, 0.4, 0.6, 0.8, 0.97]);
  assert.deepEqual(ticks(LOG, 5), [0.001, 0.01, 0.1, 1, 10]);
});

test("the Levels axis zooms about the pointer", () => {
  const given = { log: true, knee: 0, ends: [1, 10000] };
  const axis = new Axis(given, [0, 1], 416);
  close(
    [1, 100, 10000].map((value) => axis.x(value)),
    [8, 208, 408],
  );
  const closer = new Axis(given, axis.windowWith(0.5, axis.share(10), axis.x(10)), 416);
  close([closer.x(10), closer.x(100)], [108, 308]);
  assert.deepEqual(new Axis({ ends: [0, 1] }, [0, 1], 350).ticks(), [0, 0.2, 0.4, 0.6, 0.8, 1]);
});

test("ticks that lie close get as many digits as tell them apart", () => {
  assert.deepEqual(tickTexts([1.00001, 1.00002], shown), ["1.00001", "1.00002"]);
});
