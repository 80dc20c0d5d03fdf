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

/** The ends of the likely range: the mean minus and plus two standard deviations. */
export const likelyEnds = (mean, std) => [mean - 2 * std, mean + 2 * std];

/** The twin of `likely_range` in studies/state/numerals.py. tests/assets/ranges.json holds both. */
export function likelyRange(mean, std, percent = false) {
  if (!Number.isFinite(mean)) return "";
  const [low, high] = likelyEnds(mean, std ?? 0).map((end) => (percent ? 100 * end : end));
  const [size, width] = [Math.max(Math.abs(low), Math.abs(high)), high - low];
  if (!(width > 1e-9 * size && width < Infinity)) return shownIn({ percent }, mean);
  const place = Number(width.toExponential(1).split("e")[1]) - 1;
  const text = (end) => {
    const rounded = Number(`${Math.floor(end / Number(`1e${place}`) + 0.5)}e${place}`);
    if (size < 1e-4 || size >= 1e9) return shown(rounded, 12);
    const [whole, fraction] = rounded.toFixed(Math.max(0, -place)).split(".");
    return grouped(Number(whole)) + (fraction ? `.${fraction}` : "");
  };
  return [low, high].map((end) => text(end) + (percent ? "%" : "")).join(" to ");
}

export function cellText(value, percent = false) {
  if (value === null || value === undefined) return "";
  if (percent) return shownIn({ percent }, value, 5);
  return Number.isSafeInteger(value) ? String(value) : shown(value, 5);
}

const GROUPED = new Intl.NumberFormat("en-US"); // `toLocaleString` makes one anew for each call.

export const grouped = (count) => GROUPED.format(count);
