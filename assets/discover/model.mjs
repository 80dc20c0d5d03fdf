// The study's trained model, run in the browser. This follows compute/surrogate/.

import { clamp } from "../dom.mjs";
import { evaluate } from "./expression.mjs";
import { floats } from "./packed.mjs";
import { encode } from "./scale.mjs";

export function unpackModel({ parameters, outcomes }) {
  const unpack = ({ shape, weights, biases }) => ({
    shape,
    weights: floats(weights),
    biases: floats(biases),
  });
  return { parameters, outcomes: outcomes.map((o) => ({ ...o, layers: o.layers.map(unpack) })) };
}

function member({ layers, gain }, index, unit) {
  let signal = unit.map((value) => (value - 0.5) * gain);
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

function outcome(model, unit) {
  const members = Array.from({ length: model.layers[0].shape[0] }, (_, i) =>
    member(model, i, unit),
  );
  const target = members.reduce((sum, value) => sum + value) / members.length;
  const squares = members.reduce((sum, value) => sum + (value - target) ** 2, 0);
  const deviation = Math.sqrt(squares / (members.length - 1) + model.residual ** 2);
  const shaped = clamp(target, model.low, model.high) * model.spread + model.centre;
  const mean = model.log ? Math.exp(shaped) : shaped;
  const slope = model.low === model.high ? 0 : model.spread * (model.log ? mean : 1);
  return [mean, deviation * slope];
}

/** The values of all columns that can be known or predicted, and the spreads of the predicted. */
export function predict(model, derived, parameters) {
  const [values, spreads] = [new Map(parameters), new Map()];
  const unit = model ? encode(model.parameters, parameters) : [];
  for (const each of model?.outcomes ?? []) {
    const [mean, spread] = outcome(each, unit);
    if (parameters.has(each.name)) continue; // It became a parameter since the model was trained.
    values.set(each.name, mean);
    spreads.set(each.name, spread);
  }
  const modelled = [...spreads];
  for (const { name, steps } of derived) {
    const mean = evaluate(steps, values);
    const changes = modelled.map(([column, spread]) => {
      const nudged = new Map(values).set(column, values.get(column) + 1e-4 * spread);
      return (evaluate(steps, nudged) - mean) / 1e-4;
    });
    values.set(name, mean);
    spreads.set(name, Math.hypot(...changes));
  }
  return { values, spreads };
}
