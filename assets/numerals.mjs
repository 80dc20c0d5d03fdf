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

/** For a value of a column, which may keep 0.115 for what people read as 11.5%. */
export const shownIn = (column, value, digits = 4) =>
  column?.percent && Number.isFinite(value)
    ? `${shown(100 * value, digits)}%`
    : shown(value, digits);

export function estimate(mean, spread, percent = false) {
  if (!Number.isFinite(mean)) return "";
  const text = (value, digits) => shownIn({ percent }, value, digits);
  return spread ? `${text(mean, 3)} ± ${text(spread, 2)}` : text(mean);
}

export function cellText(value, percent = false) {
  if (value === null || value === undefined) return "";
  if (percent) return shownIn({ percent }, value, 5);
  return Number.isSafeInteger(value) ? String(value) : shown(value, 5);
}

const GROUPED = new Intl.NumberFormat("en-US"); // `toLocaleString` makes one anew for each call.

export const grouped = (count) => GROUPED.format(count);
