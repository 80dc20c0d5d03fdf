// An ensemble of networks. This follows compute/surrogate/deep_ensemble.py.

import { floats } from "../packed.mjs";

function member(layers, index, input) {
  let signal = input;
  layers.forEach(({ shape: [, inputs, outputs], weights, biases }, depth) => {
    const next = Float64Array.from(biases.subarray(index * outputs, (index + 1) * outputs));
    for (let from = 0; from < inputs; from++) {
      const input = depth ? signal[from] / (1 + Math.exp(-signal[from])) : signal[from];
      const offset = (index * inputs + from) * outputs;
      for (let to = 0; to < outputs; to++) next[to] += input * weights[offset + to];
    }
    signal = next;
  });
  return signal[0];
}

/** A function that gives how far a point lies beyond the data, as support.py does. */
function beyond({ anchors: packed, radius }) {
  const anchors = floats(packed);
  return (unit) => {
    let least = Infinity;
    for (let start = 0; start < anchors.length; start += unit.length) {
      const squares = unit.reduce((sum, at, i) => sum + (at - anchors[start + i]) ** 2, 0);
      least = Math.min(least, squares);
    }
    const excess = Math.max(0, least / radius ** 2 - 1);
    return excess ** 2 / (1 + excess);
  };
}

/** A function from a point of the unit cube to its mean and variance. */
export function networks({ layers: packed, gain, nugget, support }) {
  const layers = packed.map(({ shape, weights, biases }) => ({
    shape,
    weights: floats(weights),
    biases: floats(biases),
  }));
  const excess = beyond(support);
  return (unit) => {
    const input = unit.map((value) => (value - 0.5) * gain);
    const members = Array.from({ length: layers[0].shape[0] }, (_, i) => member(layers, i, input));
    const mean = members.reduce((sum, value) => sum + value) / members.length;
    const squares = members.reduce((sum, value) => sum + (value - mean) ** 2, 0);
    const trust = Math.exp(-Math.sqrt(nugget) * excess(unit));
    const rest = nugget + (1 - trust ** 2) * Math.max(1 - nugget, 0);
    return [trust * mean, (trust ** 2 * squares) / (members.length - 1) + rest];
  };
}
