// The study's trained model, run in the browser. This follows compute/surrogate/.

import { clamp } from "../dom.mjs";
import { evaluate } from "./expression.mjs";
import { networks } from "./networks.mjs";
import { gaussianProcess } from "./gaussian-process.mjs";
import { lifted, shifted } from "./informed.mjs";
import { encode } from "./scale.mjs";

function momentsOf(predictor) {
  if (predictor.inner) return lifted(predictor, momentsOf);
  if (predictor.rest) return shifted(predictor, momentsOf);
  return (predictor.layers ? networks : gaussianProcess)(predictor);
}

export function unpackModel({ parameters, outcomes }) {
  const unpack = (each) => ({ ...each, moments: momentsOf(each.predictor) });
  return { parameters, outcomes: outcomes.map(unpack) };
}

/** The mean and the spread, in the outcome's own units. */
function outcome({ moments, transform, noise, widening }, point) {
  const { origin, unit, power, centre, spread, low, high } = transform;
  const [target, variance] = moments(point);
  const shaped = clamp(target, low, high) * spread + centre;
  const scaled = power === 1 ? shaped : Math.max(1 + power * shaped, 1e-12) ** (1 / power);
  const slope = low === high ? 0 : unit * spread * scaled ** (1 - power);
  return [origin + unit * scaled, widening * Math.sqrt(variance + noise) * slope];
}

/** The values of all columns that can be known or predicted, and the spreads of the predicted.
 * A class label takes its likeliest level, whose chance is in `chances`. */
export function predict(model, derived, parameters) {
  const [values, spreads, chances] = [new Map(parameters), new Map(), new Map()];
  const unit = model ? encode(model.parameters, parameters) : [];
  for (const each of model?.outcomes ?? []) {
    if (parameters.has(each.column)) continue; // It became a parameter since the model was trained.
    const [mean, spread] = outcome(each, unit);
    values.set(each.name, mean);
    spreads.set(each.name, spread);
    if (typeof each.level === "string" && mean > (chances.get(each.column) ?? -1)) {
      values.set(each.column, each.level);
      chances.set(each.column, mean);
    }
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
  return { values, spreads, chances };
}
