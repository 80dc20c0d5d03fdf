// Canvases that stay sharp, in the page's colours.

let palette = new Map();
document.addEventListener("themed", () => (palette = new Map()), { capture: true });

/** A colour of base.css, by its name without the dashes. */
export function colour(name) {
  if (!palette.has(name)) {
    palette.set(name, getComputedStyle(document.documentElement).getPropertyValue(`--${name}`));
  }
  return palette.get(name);
}

/** Its context, cleared, and scaled so that a unit is a CSS pixel. */
export function cleared(canvas, width, height) {
  const [across, down] = [width, height].map((side) => Math.round(side * devicePixelRatio));
  if (canvas.width !== across || canvas.height !== down) {
    Object.assign(canvas, { width: across, height: down });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  }
  const context = canvas.getContext("2d");
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, width, height);
  return context;
}

const GLIDE_MILLISECONDS = 450;

/** Call `draw` with an eased share up to 1, once a frame. Returns a function that stops it. */
export function glide(draw) {
  const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
  const began = performance.now();
  let request = requestAnimationFrame(function frame() {
    const share = still ? 1 : Math.min(1, (performance.now() - began) / GLIDE_MILLISECONDS);
    draw(share * share * (3 - 2 * share));
    if (share < 1) request = requestAnimationFrame(frame);
  });
  return () => cancelAnimationFrame(request);
}
