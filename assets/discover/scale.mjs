// An axis's values and their places from 0 to 1. This follows the classes in compute/space/.

import { clamp } from "../dom.mjs";
import { shownIn } from "../numerals.mjs";

const LEVEL_HEIGHT = Math.SQRT1_2;

export const hasLevels = (axis) => axis.levels.length > 0;
export const isLog = (axis) => axis.log;
export const isWhole = (axis) => axis.whole;
export const isMissing = (value) => value === null || value === undefined || Number.isNaN(value);
export const isConstant = (axis) =>
  hasLevels(axis) ? axis.levels.length === 1 : axis.span[0] === axis.span[1];

const stretch = (axis, value) => (isLog(axis) ? Math.log(value > 0 ? value : axis.span[0]) : value);

function rank(levels, value) {
  const above = levels.findIndex((level) => level >= value);
  if (above <= 0) return above < 0 ? levels.length - 1 : 0;
  return above - (levels[above] - value) / (levels[above] - levels[above - 1]);
}

/** NaN for a missing value or an unknown level. */
function toUnit(axis, value) {
  if (isMissing(value)) return NaN;
  if (hasLevels(axis)) {
    const at = axis.ordered ? rank(axis.levels, value) : axis.levels.indexOf(value);
    return at < 0 ? NaN : at / Math.max(axis.levels.length - 1, 1);
  }
  const [first, last] = axis.span.map((end) => stretch(axis, end));
  return (stretch(axis, Number(value)) - first) / (last - first || 1);
}

/** Where a value is drawn: as in the unit cube, but on the axis, and a lone value in its middle. */
export function place(axis, value) {
  const unit = toUnit(axis, value);
  return isConstant(axis) && !Number.isNaN(unit) ? 0.5 : clamp(unit, 0, 1);
}

/** The number at a place on a range axis, to about a thousandth of the axis. */
export function numberAt(axis, at) {
  const [first, last] = axis.span.map((end) => stretch(axis, end));
  const value = isLog(axis) ? Math.exp(first + at * (last - first)) : first + at * (last - first);
  if (at <= 0 || at >= 1 || isConstant(axis)) return axis.span[at <= 0 ? 0 : 1];
  if (isWhole(axis)) return Math.round(value);
  const size = Math.min(axis.span[1] - axis.span[0], isLog(axis) ? value : Infinity);
  const step = 10 ** (Math.floor(Math.log10(size)) - 2);
  return Number((Math.round(value / step) * step).toPrecision(15));
}

export const allowedLevels = (axis) =>
  axis.ordered ? axis.allowed : axis.allowed.map((code) => axis.levels[code]);

const stepsTo = (axis, value) => (value - axis.low) / axis.step;

/** The value of a stepped axis that lies so many steps from its start, within its bounds. */
function onGrid(axis, steps) {
  const [first, stride, divisor] = axis.grid;
  return clamp((first + steps * stride) / divisor, axis.low, axis.high);
}

function isOnGrid(axis, value) {
  const steps = stepsTo(axis, value);
  const noise = 1e-9 + (1e-15 * (Math.abs(value) + Math.abs(axis.low))) / axis.step;
  return Math.abs(steps - Math.round(steps)) <= noise;
}

/** The allowed value nearest to a place. */
export function valueAt(axis, at) {
  if (axis.grid) {
    const value = axis.span[0] + at * (axis.span[1] - axis.span[0]);
    return onGrid(axis, Math.round(stepsTo(axis, value)));
  }
  if (!hasLevels(axis)) return clamp(numberAt(axis, at), axis.low, axis.high);
  const distance = (level) => Math.abs(place(axis, level) - at);
  return allowedLevels(axis).reduce((best, level) =>
    distance(level) < distance(best) ? level : best,
  );
}

/** The allowed value `steps` along, where a range without a step moves by hundredths. */
export function stepped(axis, value, steps) {
  if (isMissing(value)) return valueAt(axis, 0.5);
  if (hasLevels(axis)) {
    const levels = allowedLevels(axis);
    return levels[clamp(levels.indexOf(value) + steps, 0, levels.length - 1)];
  }
  if (axis.grid) {
    const round = isOnGrid(axis, value) ? Math.round : steps > 0 ? Math.floor : Math.ceil;
    return onGrid(axis, round(stepsTo(axis, value)) + steps);
  }
  const next = valueAt(axis, place(axis, value) + steps / 100);
  return next === value && isWhole(axis)
    ? clamp(value + Math.sign(steps), axis.low, axis.high)
    : next;
}

/** Why proposals may not have this value, or null. */
export function objection(axis, value) {
  if (isMissing(value)) return `${axis.name} needs a value`;
  if (hasLevels(axis)) {
    return allowedLevels(axis).includes(value)
      ? null
      : `${axis.name} cannot be ${shownIn(axis, value)}`;
  }
  if (value < axis.low || value > axis.high) {
    return `${axis.name} must be from ${shownIn(axis, axis.low)} to ${shownIn(axis, axis.high)}`;
  }
  if (axis.grid && !isOnGrid(axis, value)) {
    const [step, low] = [axis.step, axis.low].map((each) => shownIn(axis, each, 12));
    return `${axis.name} goes in steps of ${step} from ${low}`;
  }
  return isWhole(axis) && !Number.isInteger(value) ? `${axis.name} must be a whole number` : null;
}

/** A configuration's image in the unit cube, where a category takes a column for each level. */
export function encode(axes, values) {
  return axes.flatMap((axis) => {
    const value = values.get(axis.name);
    if (axis.images) return axis.images.at(axis.levels.indexOf(value));
    if (!axis.ordered) {
      return axis.levels.map((level) => (level === value ? LEVEL_HEIGHT : 0));
    }
    return isMissing(value) ? 0.5 : toUnit(axis, value);
  });
}

/** Up to about `most` values to label. */
export function ticks(axis, most) {
  if (hasLevels(axis)) {
    return axis.levels.filter(
      (_, index) => index % Math.ceil(axis.levels.length / (2 * most)) === 0,
    );
  }
  const [low, high] = axis.span;
  if (low === high) return [low];
  const inner = isLog(axis) && high > 20 * low ? decades(low, high, most) : evenly(axis, most);
  const clear = (value) => Math.abs(place(axis, value) - 0.5) < 0.5 - 0.45 / most;
  return [low, ...inner.filter(clear), high];
}

function decades(low, high, most) {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const [stride, marks] = [Math.ceil((last - first) / most), last - first <= 3 ? [1, 3] : [1]];
  const values = [];
  for (let power = first; power <= last; power += stride) {
    values.push(...marks.map((mark) => Number(`${mark}e${power}`)));
  }
  return values;
}

function evenly(axis, most) {
  const [low, high] = axis.span;
  const rough = Math.max((high - low) / most, isWhole(axis) ? 1 : (axis.step ?? 0));
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: most + 1 }, (_, i) => Number(((first + i) * step).toPrecision(15)));
}
