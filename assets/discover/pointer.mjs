// Dragging, with the page held still meanwhile.

import { hold, release } from "./state.mjs";

const SLOP = 3;

/** Follow the pointer that `event` pressed. `end` learns whether it moved at all. */
export function drag(event, name, move, end) {
  if (event.button !== 0) return;
  const node = event.currentTarget;
  const over = new AbortController();
  let moved = false;
  event.stopPropagation();
  node.setPointerCapture(event.pointerId);
  hold(name);
  const follow = (next) => {
    moved ||= Math.hypot(next.clientX - event.clientX, next.clientY - event.clientY) > SLOP;
    if (moved) move(next);
  };
  const finish = () => {
    over.abort();
    end(moved);
    release();
  };
  node.addEventListener("pointermove", follow, { signal: over.signal });
  for (const type of ["pointerup", "pointercancel"]) {
    document.addEventListener(type, finish, { signal: over.signal, capture: true });
  }
}
