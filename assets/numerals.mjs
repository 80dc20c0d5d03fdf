// Values as people read them.

export function shown(value, digits = 4) {
  if (value === null || value === undefined || Number.isNaN(value)) return "missing";
  if (typeof value !== "number") return String(value);
  const size = Math.abs(value);
  if (size >= 1e9 || (size > 0 && size < 1e-4)) {
    return Number(value.toPrecision(digits)).toExponential().replace("e+", "e");
  }
  if (size >= 10 ** (digits - 1)) return grouped(Math.round(value));
  return String(Number(value.toPrecision(digits)));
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
