// Predictors around other predictors. This follows lifted.py and shifted.py in compute/knowledge/.

import { floats } from "../packed.mjs";

/** `unpack` makes a predictor into a function from a point to its mean and variance. */
export function lifted({ kept, matrix, inner }, unpack) {
  const [cells, moments] = [floats(matrix), unpack(inner)];
  return (unit) => {
    const features = new Array(cells.length / unit.length).fill(0);
    unit.forEach((value, row) => {
      if (!value) return;
      for (let at = 0; at < features.length; at++) {
        features[at] += value * cells[row * features.length + at];
      }
    });
    return moments([...kept.map((column) => unit[column]), ...features]);
  };
}

export function shifted({ rest, offset, scale, sources, weights }, unpack) {
  const [own, others] = [unpack(rest), sources.map(unpack)];
  return (unit) => {
    const [mean, variance] = own(unit);
    const shift = others.reduce((sum, moments, at) => sum + weights[at] * moments(unit)[0], 0);
    return [offset + scale * mean + shift, scale * scale * variance];
  };
}
