import assert from "node:assert/strict";
import { test } from "node:test";

import { MOST_CHARACTERS, isShownAs, placed, rowsOf } from "../../assets/trials/paste.mjs";

const column = (role, key, ...spellings) => ({
  role,
  key,
  numeric: true,
  spellings: [...spellings, key],
});
const FIELDS = [
  column("setting", "sand"),
  column("setting", "water", "water (kg)"),
  column("result", "strength", "strength (MPa)"),
  { role: "note" },
  { role: "failed" },
];
const TRIALS = [{ id: 7 }, { id: 8 }, { id: 9 }, { id: 10, closed: true }];
const FIRST_RESULT = { row: 0, field: 2 };

function pasted(text, at = FIRST_RESULT, fields = FIELDS) {
  const { cells, remarks } = placed(text, fields, TRIALS, at);
  const said = cells.map(
    ({ trial, field, text }) => `${trial.id} ${field.key ?? field.role} ${text}`,
  );
  return [said, remarks.join(" ")];
}

test("a block is cut at tabs and line ends, but not inside quotes", () => {
  assert.deepEqual(rowsOf('1\t"two\r\nlines, ""so"""\r\n\t5" pipe\r\n'), [
    ["1", 'two lines, "so"'],
    ["", '5" pipe'],
  ]);
  assert.deepEqual(rowsOf('"open\n2'), [['"open'], ["2"]]);
});

for (const [name, text, cells, remark = /^$/] of [
  [
    "a column with a blank keeps its rows",
    "41,5\n\n12 %\n",
    ["7 strength 41,5", "9 strength 12 %"],
  ],
  ["a first blank is a row too", "\n40", ["8 strength 40"]],
  ["a first failure is no header", "failed\n40", ["7 strength failed", "8 strength 40"]],
  ["nor is a bound", "<0.1\n40", ["7 strength <0.1", "8 strength 40"]],
  ["notes follow results", "40\tdry\n41", ["7 strength 40", "7 note dry", "8 strength 41"]],
  [
    "a tick may be spelled out",
    "\t\tx\n40\t\tno",
    ["7 failed true", "8 strength 40", "8 failed false"],
  ],
  ["a header is matched loosely", "Strength [mpa]\n40", ["7 strength 40"]],
  ["an unknown header is named", "Festigkeit\n40", ["7 strength 40"], /Festigkeit.*header/],
  [
    "a header orders the columns, and numbers the rows",
    "Comment\tstrength\tTrial\tWater (kg)\nwet\t40\t9\t180\n\t38\t7\t",
    ["9 note wet", "9 strength 40", "9 water 180", "7 strength 38"],
  ],
  ["numbers beside results", "9\t40\n7\t38", ["9 strength 40", "7 strength 38"]],
  ["a result that equals a number", "9\tdry", ["7 strength 9", "7 note dry"]],
  ["lines of the sheet", "8\t600\t180\t40\t", ["8 sand 600", "8 water 180", "8 strength 40"]],
  ["a strange column", "strength\tcolour\n40\tgrey", ["7 strength 40"], /no column fits: colour/],
  ["a strange trial", "trial\tstrength\n3\t40\n8\t41", ["8 strength 41"], /1 row was left out/],
  [
    "rows past the end, or on a running trial",
    "1\n2\n3\n4\n5",
    ["7 strength 1", "8 strength 2", "9 strength 3"],
    /2 rows were left out/,
  ],
]) {
  test(name, () => {
    const [found, remarks] = pasted(text);
    assert.deepEqual(found, cells);
    assert.match(remarks, remark);
  });
}

test("a block begins at the cell that has the focus", () => {
  assert.deepEqual(pasted("175\t40\n176\t41", { row: 1, field: 1 })[0], [
    ...["8 water 175", "8 strength 40", "9 water 176", "9 strength 41"],
  ]);
});

test("two results are not taken for a trial's number and one", () => {
  const fields = FIELDS.toSpliced(3, 0, column("result", "cost"));
  assert.deepEqual(pasted("8\t40", FIRST_RESULT, fields)[0], ["7 strength 8", "7 cost 40"]);
});

test("too much is refused whole", () => {
  const [cells, remark] = pasted("1\n".repeat(MOST_CHARACTERS));
  assert.deepEqual(cells, []);
  assert.match(remark, /drop it as a file/);
});

for (const [exact, given, same] of [
  ["312.44", "312,4", true],
  ["1039.5", "1,039.5", true],
  ["0.0001234", "1.23E-04", true],
  ["12.5%", "12,5%", true],
  ["Water", "water", true],
  ["312.44", "312.5", false],
  ["3.4", "3", false],
  ["12.5%", "12.5", false],
]) {
  test(`${given} is ${same ? "just" : "not"} ${exact}`, () =>
    assert.equal(isShownAs(exact, given), same));
}
