// The page's address: kept in step with the view, and changed without a reload.

import { setProps } from "./dom.mjs";

/** Lay the page out afresh, with the view that it has now. */
export const rebuild = () =>
  setProps("rebuild", { data: { query: location.search, at: Date.now() } });

export function showQuery(query) {
  if (typeof query === "string") history.replaceState(null, "", location.pathname + query);
}

export function go(url) {
  if (!url) return;
  history.pushState(null, "", url);
  dispatchEvent(new CustomEvent("_dashprivate_pushstate")); // What dcc.Link tells dcc.Location.
}

export function showTitle(pathname) {
  const [, study, page] = pathname?.match(/studies\/([^/]+)\/(\w+)\/?$/) ?? [];
  const parts = study ? [page[0].toUpperCase() + page.slice(1), decoded(study)] : [];
  document.title = [...parts, "GapMiner"].join(" · ");
}

function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
