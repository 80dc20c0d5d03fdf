// Constraints and derived columns, as the server parsed them. This follows
// compute/space/expression.py: a condition gives its violation, which is zero where it holds.

const TOLERANCE = 1e-9;
const slack = (a, b) => TOLERANCE * Math.min(Math.abs(a), Math.abs(b));
const sum = (a, b) => (Math.abs(a + b) < 1e-15 * Math.abs(a) ? 0 : a + b);
const atMost = (a, b) => (a - b <= slack(a, b) ? 0 : a - b);
const below = (a, b) => (b - a > slack(a, b) ? 0 : Math.abs(a - b) + TOLERANCE);
const equal = (a, b) => (a === b || Math.abs(a - b) <= slack(a, b) ? 0 : Math.abs(a - b));
const holds = (violation) => (Number.isNaN(violation) ? NaN : Number(violation === 0));

const UNARY = {
  limit: (level) => (level === "None" ? Infinity : Number(level)),
  negate: (a) => -a,
  abs: Math.abs,
  sqrt: Math.sqrt,
  exp: Math.exp,
  log: Math.log,
  log2: Math.log2,
  log10: Math.log10,
  not: holds,
  count: holds,
  share: (differs) => 1 - differs,
};
const BINARY = {
  "+": sum,
  "-": (a, b) => sum(a, -b),
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => (a % b !== 0 && a < 0 !== b < 0 ? (a % b) + b : a % b),
  "^": Math.pow,
  min: Math.min,
  max: Math.max,
  "<=": atMost,
  ">=": (a, b) => atMost(b, a),
  "<": below,
  ">": (a, b) => below(b, a),
  "==": equal,
  "!=": (a, b) => holds(equal(a, b)),
  same: (a, b) => (Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(a !== b)),
  and: (a, b) => a + b,
  or: (a, b) => (Number.isNaN(a) ? b : Number.isNaN(b) ? a : Math.min(a, b)),
};

const operand = (value) => (typeof value === "string" ? value : Number(value ?? NaN));

/** `values` is a Map by column. The result is NaN where it is undefined. */
export function evaluate(steps, values) {
  const stack = [];
  for (const [kind, item] of steps) {
    if (kind !== "apply") stack.push(operand(kind === "column" ? values.get(item) : item));
    else if (item in UNARY) stack.push(UNARY[item](stack.pop()));
    else stack.push(BINARY[item](...stack.splice(-2)));
  }
  return Number.isFinite(stack[0]) ? stack[0] : NaN;
}

export const columnsOf = (steps) =>
  steps.filter(([kind]) => kind === "column").map(([, name]) => name);
