// The job bar, and news of the study: from the page's own polling, or from a job's follower.

import { setProps } from "./dom.mjs";
import { notify } from "./notices.mjs";

const LEVELS = { done: "success", cancelled: "lasting", failed: "danger" };
let seen = {};

export const revisionSeen = () => seen.revision;

/** Answers can overtake each other, and a new job does not change the study's revision. */
function isStale(news) {
  const named = new Set([...news.active, ...news.ended].map((job) => job.id));
  if (news.revision !== seen.revision) return news.revision < seen.revision;
  return seen.active.some((job) => !named.has(job.id));
}

export function activity(news, page, following) {
  const { no_update: unchanged } = window.dash_clientside;
  if (!news || news.study !== page?.study) return unchanged; // It may be of the study just left.
  if (seen.visit !== page.visit) {
    // Not from the first news: Dash lets a late answer to the page before take its place.
    seen = { visit: page.visit, revision: page.revision, ended: new Set(page.ended), active: [] };
  }
  if (isStale(news)) return unchanged;
  if (news.revision > seen.revision) {
    setProps("revision", { data: news.revision });
    document.dispatchEvent(new Event("revised"));
  }
  seen.revision = news.revision;

  for (const job of news.ended.filter((each) => !seen.ended.has(each.id)).reverse()) {
    seen.ended.add(job.id);
    if (job.kind !== "train" || job.status === "failed") {
      notify(job.message, job.status === "done" && job.notable ? "lasting" : LEVELS[job.status]);
    }
    document.dispatchEvent(new CustomEvent("job-ended", { detail: job }));
  }
  seen.active = news.active.filter((job) => !seen.ended.has(job.id));
  showBar(seen.active);
  if (seen.active.length && !following) setProps("follow", { data: Date.now() });
  return unchanged;
}

function showBar(active) {
  const [job] = active;
  setProps("job", { hidden: !job });
  setProps("job-shown", { data: job?.id ?? "" });
  if (!job) return;
  const count = job.total ? ` (${job.done} of ${job.total} done)` : "";
  const others = active.length > 1 ? `, and ${active.length - 1} more` : "";
  setProps("job-message", { children: job.message + count + others });
  setProps("job-bar", job.total ? { value: String(job.done), max: job.total } : { value: null });
}
