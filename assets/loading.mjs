// A page's script and its libraries are loaded when that page is opened. gapminer/web/document.py
// lists them, and has the browser fetch those of the first page along with the document.

import { byId, html } from "./dom.mjs";

const { pages, namespaces, plotly, polyfills } = JSON.parse(byId("code").textContent);
const clientside = (window.dash_clientside ??= {});
const AT_ONCE = ["Store", "Link", "Location", "Interval"]; // Dash loads its other components late.
const started = new Map();

function once(key, work) {
  if (!started.has(key)) started.set(key, work());
  return started.get(key);
}

const run = (src) =>
  once(
    src,
    () =>
      new Promise((onload, onerror) =>
        document.body.append(html("script", { src, onload, onerror })),
      ),
  );

function fetchAhead(addresses, kind) {
  for (const href of addresses) {
    if (!document.querySelector(`link[href="${href}"]`))
      document.head.append(html("link", { href, ...kind }));
  }
}

function loadPage(name) {
  if (!Object.hasOwn(pages, name)) return null;
  return once(name, async () => {
    const { modules, scripts, chunks } = pages[name];
    fetchAhead(modules, { rel: "modulepreload" });
    const libraries = scripts.map(run);
    fetchAhead(chunks, { rel: "preload", as: "script" });
    const [exported] = await Promise.all([modules.length ? import(modules[0]) : {}, ...libraries]);
    clientside[name] = { ...exported };
  });
}

/** Begin to load the page that the address names, while the server lays it out. */
export function expectPage() {
  const [, name] = location.pathname.match(/\/studies\/[^/]+\/(\w+)\/?$/) ?? [];
  loadPage(name)?.catch(() => {}); // Whoever needs it hears of that.
}

/** Load all that it takes to draw a callback's answer, which is given as JSON text. */
export async function loadFor(text) {
  if (!text.includes('"namespace"')) return;
  const { response } = JSON.parse(text);
  const needed = [];
  let page = response?.content ? "home" : null;
  let late = false;
  const look = (part) => {
    if (typeof part !== "object" || !part) return;
    if (Object.hasOwn(namespaces, part.namespace)) needed.push(run(namespaces[part.namespace]));
    late ||= part.namespace === "dash_core_components" && !AT_ONCE.includes(part.type);
    if (part.type !== "Store") Object.values(part).forEach(look);
    else if (part.props?.id === "page") page = part.props.data.page;
  };
  look(response);
  await Promise.all([...needed, loadPage(page)]);
  // Dash needs this for that, and nothing else of its polyfills. The controls bring it along.
  if (late && !window.regeneratorRuntime) await Promise.all(polyfills.map(run));
}

expectPage();

// Dash would have its figures fetch Plotly from an address with no fingerprint.
Object.defineProperty(window, "_dashPlotlyJSURL", { get: () => plotly, set() {} });
