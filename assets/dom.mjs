// Small helpers for building elements. Text is only ever set as text.

function fill(node, attributes, children) {
  set(node, attributes);
  node.append(...children.filter((child) => child !== null && child !== false));
  return node;
}

export function set(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value === null || value === false) node.removeAttribute(name);
    else if (node.getAttribute(name) !== (value === true ? "" : String(value)))
      node.setAttribute(name, value === true ? "" : value);
  }
}

/** Like `set`, it leaves alone what is so already, which spares the browser a layout. */
export function write(node, text) {
  if (node.textContent === text) return;
  if (node.firstChild?.nodeType === Node.TEXT_NODE && text) node.firstChild.data = text;
  else node.textContent = text;
}

export const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const byId = (id) => document.getElementById(id);

export const setProps = (id, props) => window.dash_clientside.set_props(id, props);

export const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

/** Handle an event on any present or future element that matches `selector`. */
export function delegate(type, selector, handler) {
  document.addEventListener(type, (event) => {
    const match = event.target.closest?.(selector);
    if (match) handler(match, event);
  });
}

/** A function that runs `work` once before the next frame, however often it is called. */
export function perFrame(work) {
  let waiting = false;
  return () => {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      work();
    });
  };
}

/** A clientside callback that hands each changed control's value to the handler with its id. */
export const controls = (ready, handlers) => () => {
  const { triggered } = window.dash_clientside.callback_context;
  if (!ready() || triggered.length > 2) return; // All at once is the page loading.
  for (const { prop_id: id, value } of triggered) handlers[id.split(".")[0]]?.(value);
};

const SLOP = 4;

/**
 * Once the pointer that `event` pressed has really moved, `move` hears of it until it is let go.
 * `node` then holds the pointer, so that letting go is no click on what lies under it.
 */
export function onDrag(event, node, move, end = () => {}) {
  if (event.button !== 0) return;
  const over = new AbortController();
  let moved = false;
  const follow = (next) => {
    moved ||= Math.hypot(next.clientX - event.clientX, next.clientY - event.clientY) > SLOP;
    if (!moved) return;
    node.setPointerCapture(next.pointerId);
    move(next);
  };
  addEventListener("pointermove", follow, { signal: over.signal });
  for (const type of ["pointerup", "pointercancel"]) {
    addEventListener(type, () => (over.abort(), end(moved)), { signal: over.signal });
  }
}
