// What the page knows: the server's last word, and what its user has typed since.

import { asker } from "../answers.mjs";
import { byId } from "../dom.mjs";
import { Drafts, kept } from "./drafts.mjs";

/** `site` stays for a visit. `now` is a TrialsState of studies/views/trials/state.py. */
export const page = { site: null, now: null, drafts: null };
export const changes = new EventTarget(); // "state" and "drafts"

export const isOpen = () => byId("trials-body")?.dataset.visit === (page.site?.visit ?? null);
export const announce = (what) => isOpen() && changes.dispatchEvent(new Event(what));

export function begin(site, now) {
  Object.assign(page, {
    site,
    now,
    drafts: new Drafts(now.study, site.user),
    habits: kept(`gapminer:trials:${now.study}`), // the batch size, and which sheet was taken
    pastShown: undefined,
    problems: [], // the cells that the server could not read
    refusal: "",
    sending: null, // the action that is under way
  });
}

function take(now) {
  if (!isOpen() || now.study !== page.now.study || now.revision < page.now.revision) return;
  page.now = now;
  announce("state");
}

const ask = asker("trials", take);
let asking = null;

/** It ends when the page is up to date, even if an earlier question was still out. */
export function refresh() {
  if (!isOpen()) return null;
  const done = ask({ past: page.pastShown });
  return (asking ??= done.finally(() => (asking = null)));
}

export const headings = (...roles) => page.now.headings.filter(({ role }) => roles.includes(role));

/** The batch's columns that a paste can cover, from the left. */
export const fields = () => [
  ...headings("label", "setting", "result"),
  { role: "note" },
  { role: "failed" },
];

/** The drafts: `ready` to be saved, `early` with no result yet, `stranded` with their trial gone. */
export function sortedDrafts() {
  const open = new Set(page.now.batch.filter((line) => !line.running).map((line) => line.id));
  const results = headings("result").map(({ key }) => key);
  const sorted = { ready: [], early: [], stranded: [] };
  for (const draft of page.site.editable ? page.drafts.all() : []) {
    const ended = draft.failed || results.some((key) => Object.hasOwn(draft.cells, key));
    sorted[!open.has(draft.trial) ? "stranded" : ended ? "ready" : "early"].push(draft);
  }
  return sorted;
}

export function enter(entries) {
  page.drafts.enter(entries);
  const touched = ({ trial, column }) =>
    entries.some((each) => each.trial === trial && (each.field.key ?? null) === column);
  page.problems = page.problems.filter((problem) => !touched(problem));
  announce("drafts");
}
