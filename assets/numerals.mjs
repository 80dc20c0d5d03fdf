// Values as people read them.

/** The twin of `shown` in studies/state/numerals.py. tests/assets/numerals.json holds both. */
export function shown(value, digits = 4) {
  if (value === null || value === undefined || Number.isNaN(value)) return "missing";
  if (typeof value !== "number") return String(value);
  if (!Number.isFinite(value)) return value > 0 ? "inf" : "-inf";
  const size = Math.abs(value);
  const inUnits = size >= 10 ** (digits - 1) && size < 1e9;
  const rounded = Number(inUnits ? value.toFixed(0) : value.toPrecision(digits)) || 0;
  if (rounded !== value && Number.isSafeInteger(value)) return grouped(value);
  if (size >= 1e9 || (rounded && Math.abs(rounded) < 1e-4)) {
    return rounded.toExponential().replace("e+", "e");
  }
  return Number.isInteger(rounded) ? grouped(rounded) : String(rounded);
}

export function estimate(mean, spread) {
  if (!Number.isFinite(mean)) return "";
  return spread ? `${shown(mean, 3)} ± ${shown(spread, 2)}` : shown(mean);
}

export function cellText(value) {
  if (value === null || value === undefined) return "";
  return Number.isSafeInteger(value) ? String(value) : shown(value, 5);
}

const GROUPED = new Intl.NumberFormat("en-US"); // `toLocaleString` makes one anew for each call.

export const grouped = (count) => GROUPED.format(count);
