// A block of cells from a spreadsheet, and where in the batch each of them belongs.

export const MOST_CHARACTERS = 1_000_000;
const CELL = /(?:"((?:[^"]|"")*)"(?=[\t\n]|$)|([^\t\n]*))([\t\n]|$)/y;
const NUMBER = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?\s?%?$/i;
const TRIAL = /^trial(number|no|id)?$/;
const NOTE = /^(note|comment|remark)s?$/;
const YES = /^(x|yes|y|true|1|failed|fail|✓)$/i;
const WORD_FOR_A_RESULT = /^(fail|err|crash|abort|n\/?a$|none$|pending|tbd|[-–—?]+$)/i;
const ROUNDING = 0.005; // Beyond this share of a value, a shorter number is a change.

const folded = (text) => text.toLowerCase().replace(/[^\p{L}\p{N}%]/gu, "");

/** Rows of cells. Spreadsheets part them by tabs, and quote one that has a line break. */
export function rowsOf(text) {
  const whole = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const rows = [[]];
  CELL.lastIndex = 0;
  for (;;) {
    const [, quoted, bare, end] = CELL.exec(whole);
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? bare).replace(/\s+/g, " ").trim());
    if (!end) return rows;
    if (end === "\n") rows.push([]);
  }
}

/** Whether `given` is `exact` as a spreadsheet shows it: with a comma, or with fewer digits. */
export function isShownAs(exact, given) {
  if (exact.toLowerCase() === given.toLowerCase()) return true;
  if (!NUMBER.test(exact) || exact.endsWith("%") !== given.endsWith("%")) return false;
  const value = parseFloat(exact);
  return [given.replace(",", "."), given.replace(/,(?=\d{3}(\D|$))/g, "")].some((text) => {
    if (!NUMBER.test(text) || text.includes(",")) return false;
    const [, decimals = "", power = 0] = text.match(/^[^.e]*(?:\.(\d*))?(?:e([+-]?\d+))?/i);
    const half = 0.5000001 * 10 ** (power - decimals.length);
    return Math.abs(value - parseFloat(text)) <= Math.min(half, ROUNDING * Math.abs(value));
  });
}

function named(text, fields) {
  const wanted = folded(text);
  if (!wanted) return null;
  const spelled = (same) => fields.find((field) => field.spellings?.some(same));
  const own = spelled((each) => each === text) ?? spelled((each) => folded(each) === wanted);
  if (own) return own;
  if (TRIAL.test(wanted)) return { role: "trial" };
  const role = NOTE.test(wanted) ? "note" : wanted === "failed" ? "failed" : null;
  return fields.find((field) => field.role === role) ?? null;
}

/** For each pasted column, its field; and whether the first row only names them. */
function columnsOf(rows, fields, trials, at) {
  const [first, second] = rows;
  const byName = first.map((text) => named(text, fields));
  const isFailure = (field) => field?.role === "failed"; // In a first row, that is a result.
  if (second && byName.some((field) => field && !isFailure(field)) && !first.some(isNumber)) {
    return { columns: byName, header: true };
  }
  const start = fields[at.field];
  const header =
    Boolean(
      second && start.numeric && first[0] && rows.slice(1).some(([text]) => isNumber(text)),
    ) && !first.some((text) => /^[\s<>~+−.,-]*\d/.test(text) || WORD_FOR_A_RESULT.test(text));
  const body = rows.slice(Number(header));
  const ids = new Set(trials.map(({ id }) => String(id)));
  const results = fields.slice(fields.findIndex((field) => field.role === "result"));
  if (body[0].length > 1 && body.every(([text]) => ids.has(text))) {
    // Whole lines of the sheet, or numbers beside results. Two results could look like the latter.
    const whole = body[0].length > fields.length - results.length + 1;
    const beside = body.every((row) => row.length > 1 && isResult(row[1]));
    const resultCount = results.filter((field) => field.role === "result").length;
    if (whole || (beside && body[0].length > resultCount)) {
      return { columns: [{ role: "trial" }, ...(whole ? fields : results)], header };
    }
  }
  return { columns: fields.slice(at.field), header };
}

const isNumber = (text) => NUMBER.test(text);
const isResult = (text) => !text || /\d/.test(text) || WORD_FOR_A_RESULT.test(text);

/**
 * What a paste at `at`, a {row, field} by position, would enter.
 *
 * `fields` are the batch's columns, each with a `role`: label, setting, result, note or failed.
 * `trials` have an `id`, and are `closed` if they take nothing.
 * It gives the `cells` as {trial, field, text}, and `remarks` on whatever found no place.
 */
export function placed(text, fields, trials, at) {
  if (text.length > MOST_CHARACTERS) {
    const most = MOST_CHARACTERS.toLocaleString("en");
    return { cells: [], remarks: [`That is over ${most} characters; drop it as a file instead.`] };
  }
  const rows = rowsOf(text);
  const { columns, header } = columnsOf(rows, fields, trials, at);
  const [body, remarks, cells, homeless] = [rows.slice(Number(header)), [], [], []];
  const numbered = columns.findIndex((field) => field?.role === "trial");
  body.forEach((row, place) => {
    const byNumber = () => trials.find(({ id }) => String(id) === row[numbered]);
    const trial = numbered < 0 ? trials[at.row + place] : byNumber();
    if (!trial || trial.closed) return void (row.some(Boolean) && homeless.push(row));
    row.forEach((text, column) => {
      const field = columns[column];
      if (!field || !text || ["trial", "label"].includes(field.role)) return;
      cells.push({ trial, field, text: field.role === "failed" ? YES.test(text) : text });
    });
  });
  const width = body.reduce((most, row) => Math.max(most, row.length), 0);
  const strays = [...Array(width).keys()].filter((i) => !columns[i] && body.some((row) => row[i]));
  if (header && !columns.some((field, i) => field && named(rows[0][i] ?? "", fields))) {
    remarks.push(`The first row (${rows[0][0].slice(0, 40)}) was taken for a header.`);
  }
  if (homeless.length) {
    const rest = homeless.length === 1 ? "1 row was" : `${homeless.length} rows were`;
    remarks.push(`${rest} left out, as no waiting trial fits; drop a file to add new rows.`);
  }
  if (strays.length) {
    const names = strays
      .slice(0, 3)
      .map((i) => (header && rows[0][i]?.slice(0, 40)) || `column ${i + 1}`);
    remarks.push(`Left out, as no column fits: ${names.join(", ")}.`);
  }
  return { cells, remarks };
}
