import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

/** A table of cases that test_twins.py puts to the Python side too. */
export const cases = (name) => JSON.parse(readFileSync(new URL(`${name}.json`, import.meta.url)));

export function close(found, wanted, tolerance = 1e-6) {
  const [ours, theirs] = [found, wanted].map((each) => (typeof each === "number" ? [each] : each));
  assert.equal(ours.length, theirs.length);
  const near = theirs.every((each, at) => Math.abs(ours[at] - each) <= tolerance);
  assert.ok(near, `${ours} is not ${theirs}`);
}

/** As dashboard/packing.py packs an array. */
export const packed = (values, type = Float32Array) =>
  Buffer.from(type.from(values).buffer).toString("base64");

const AXIS = { name: "x", log: false, whole: false, ordered: true, levels: [], allowed: [] };

export const range = (low, high, others) => ({
  ...AXIS,
  ...{ kind: "continuous", low, high, span: [low, high] },
  ...others,
});
export const set = (levels, allowed = levels) => ({ ...AXIS, kind: "set", levels, allowed });
export const category = (levels, allowed = [...levels.keys()]) => ({
  ...AXIS,
  ...{ name: "mode", kind: "categorical", ordered: false, levels, allowed },
});
