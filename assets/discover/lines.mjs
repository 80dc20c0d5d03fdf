// The many lines of the editor, on a canvas.

import { shares } from "../packed.mjs";

const LINES_A_FRAME = 150;
const REACH = 5;
const SHADES = Array.from({ length: 8 }, (_, index) => {
  const mix = (light, dark) => Math.round(light + ((dark - light) * index) / 7);
  return `rgb(${mix(150, 22)} ${mix(190, 88)} ${mix(240, 192)})`;
});

/** One list of `{id, kind, shade, at}`, in the order of drawing. */
export function unpackLines(plotData) {
  const width = plotData.axes.length;
  return ["measured", "front", "proposed"].flatMap((kind) => {
    const [positions, shades] = [shares(plotData[kind].positions), shares(plotData[kind].shades)];
    const lines = plotData[kind].ids.map((id, row) => ({
      id,
      kind,
      shade: Number.isNaN(shades[row]) ? 0.6 : shades[row],
      at: positions.subarray(row * width, (row + 1) * width),
    }));
    return lines.sort((a, b) => a.shade - b.shade);
  });
}

/** The corners of a line as [x, y]. A prediction that is not there is left out, not "missing". */
export function corners(frame, at, measured) {
  const all = frame.axes.map((axis, index) => {
    const absent = Number.isNaN(at[index]) && !measured && axis.role !== "parameter";
    return absent ? null : [frame.x[index], frame.y(at[index])];
  });
  const kept = all.filter(Boolean).sort((a, b) => a[0] - b[0]);
  return kept.length === 1 ? [-24, 24].map((side) => [kept[0][0] + side, kept[0][1]]) : kept;
}

export const pathOf = (points) => (points.length ? `M${points.join("L")}` : "");

export class Painter {
  constructor(canvas) {
    this.canvas = canvas;
    this.visible = [];
    this.request = 0;
  }

  /** Draws a part in each frame, so that a new brush never waits for the last one's lines. */
  paint(frame, lines, passes) {
    cancelAnimationFrame(this.request);
    const ratio = devicePixelRatio;
    Object.assign(this.canvas, { width: frame.width * ratio, height: frame.height * ratio });
    this.canvas.style.width = `${frame.width}px`;
    const pen = this.canvas.getContext("2d");
    pen.scale(ratio, ratio);
    const inside = lines.filter(passes);
    this.visible = inside.map((line) => [line, corners(frame, line.at, line.kind !== "proposed")]);
    const count = (kind) => inside.filter((line) => line.kind === kind).length;
    const alphas = {
      measured: Math.min(0.7, 5 / Math.sqrt(count("measured") + 1)),
      front: Math.min(0.8, 2.4 / Math.sqrt(count("front") + 1)),
      proposed: Math.min(1, 4 / Math.sqrt(count("proposed") + 1)),
    };
    const outside = lines.filter((line) => line.kind !== "proposed" && !passes(line)).slice(-300);
    // From the top layer down, each part going behind what is there: what matters shows first.
    const queue = [
      ...outside.map((line) => [null, corners(frame, line.at, true)]),
      ...this.visible,
    ];
    pen.globalCompositeOperation = "destination-over";
    this.canvas.dataset.lines = inside.length;
    const part = () => {
      for (const [line, points] of queue.splice(-LINES_A_FRAME).reverse())
        stroke(pen, line, points, alphas);
      this.canvas.dataset.painted = !queue.length;
      if (queue.length) this.request = requestAnimationFrame(part);
    };
    part();
  }

  /** The topmost visible line within reach of a point, as [line, corners]. */
  near(x, y) {
    let [best, least] = [null, REACH];
    for (const entry of this.visible) {
      const [line, points] = entry;
      const right = points.findIndex(([at]) => at >= x);
      if (right < 1) continue;
      const [[x0, y0], [x1, y1]] = [points[right - 1], points[right]];
      const across = Math.abs((y1 - y0) * (x - x0) - (x1 - x0) * (y - y0));
      const distance = across / Math.hypot(x1 - x0, y1 - y0) - (line.kind === "measured" ? 0 : 2);
      if (distance <= least) [best, least] = [entry, distance];
    }
    return best;
  }
}

function stroke(pen, line, points, alphas) {
  const colours = { front: "#dc3b45", proposed: "#858d99" };
  pen.strokeStyle = line ? (colours[line.kind] ?? SHADES[Math.round(line.shade * 7)]) : "#858d99";
  pen.globalAlpha = line ? alphas[line.kind] : 0.09;
  pen.lineWidth = line?.kind === "proposed" ? 1.5 : 1 / devicePixelRatio;
  pen.setLineDash(line?.kind === "proposed" ? [5, 4] : []);
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  pen.stroke();
}
