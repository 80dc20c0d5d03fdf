import assert from "node:assert/strict";
import { test } from "node:test";

const told = [];
globalThis.document = new EventTarget();
globalThis.window = { dash_clientside: { set_props: (id, props) => told.push([id, props]) } };
const { activity } = await import("../../assets/jobs.mjs");

const trained = { id: "j1", kind: "train", status: "done" };
const news = (revision) => ({ study: "s", revision, active: [], ended: [trained] });

function heard(page, ...answers) {
  const ended = [];
  const note = ({ detail }) => ended.push(detail.id);
  told.length = 0;
  document.addEventListener("job-ended", note);
  for (const answer of answers) activity(answer, { study: "s", ...page }, false);
  document.removeEventListener("job-ended", note);
  const revisions = told.filter(([id]) => id === "revision").map(([, { data }]) => data);
  return { revisions, ended };
}

test("a page's very first news can be of a change since it was built", () => {
  const found = heard({ visit: "a", revision: 3, ended: [] }, news(4), news(3), news(4));
  assert.deepEqual(found, { revisions: [4], ended: ["j1"] });
});

test("what a page was built with is no news", () => {
  const found = heard({ visit: "b", revision: 4, ended: ["j1"] }, news(4));
  assert.deepEqual(found, { revisions: [], ended: [] });
});
