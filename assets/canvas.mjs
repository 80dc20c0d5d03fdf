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
