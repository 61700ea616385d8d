// The language, written plainly and apart from the compiler. A gap is null, a boolean is a boolean and a time is a Date.

const isGap = (value) => value === null;
const points = (text) => [...text];

function ordering(a, b) {
  if (typeof a !== "string") return Math.sign(a - b);
  return Buffer.compare(Buffer.from(a), Buffer.from(b));
}

function later(time, seconds) {
  return new Date(time.getTime() + seconds * 1000);
}

function rounded(x) {
  const whole = Math.trunc(x);
  return Math.abs(x - whole) >= 0.5 ? whole + Math.sign(x) : whole;
}

function modulo(x, y) {
  const left = x % y;
  return Math.sign(left) * Math.sign(y) < 0 ? left + y : left;
}

const spelt = (value) => (value instanceof Date ? value.toISOString() : String(value));

/** Those that give a gap for a gap. */
const STRICT = {
  "+": (a, b) => (a instanceof Date ? later(a, b) : Number(a) + Number(b)),
  "-": (a, b) => (b instanceof Date ? (a - b) / 1000 : a instanceof Date ? later(a, -b) : a - b),
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => modulo(Number(a), Number(b)),
  "**": (a, b) => a ** b,
  negate: (a) => -a,
  not: (a) => !a,
  "==": (a, b) => ordering(a, b) === 0,
  "!=": (a, b) => ordering(a, b) !== 0,
  "<": (a, b) => ordering(a, b) < 0,
  "<=": (a, b) => ordering(a, b) <= 0,
  ">": (a, b) => ordering(a, b) > 0,
  ">=": (a, b) => ordering(a, b) >= 0,
  ...Object.fromEntries(
    "abs sign floor ceil sqrt exp log log2 log10 log1p sin cos min max".split(" ").map((name) => [name, Math[name]]),
  ),
  round: (x) => rounded(Number(x)),
  clamp: (x, low, high) => (low > high ? Number.NaN : [x, low, high].map(Number).sort((a, b) => a - b)[1]),
  lower: (s) => s.toLowerCase(),
  upper: (s) => s.toUpperCase(),
  trim: (s) => s.trim(),
  length: (s) => points(s).length,
  contains: (s, part) => s.indexOf(part) >= 0,
  startsWith: (s, part) => s.slice(0, part.length) === part,
  endsWith: (s, part) => s.slice(Math.max(0, s.length - part.length)) === part,
  matches: (s, pattern) => new RegExp(pattern, "u").test(s),
  replace: (s, pattern, by) => s.replace(new RegExp(pattern, "gu"), by),
  substring: (s, start, end) => points(s).slice(start, end).join(""),
  concat: (...parts) => parts.map(spelt).join(""),
  text: spelt,
  number: (s) => (/^\s*-?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(s) ? Number(s) : Number.NaN),
  year: (t) => t.getUTCFullYear(),
  month: (t) => t.getUTCMonth() + 1,
  day: (t) => t.getUTCDate(),
  hour: (t) => t.getUTCHours(),
  minute: (t) => t.getUTCMinutes(),
  weekday: (t) => (t.getUTCDay() + 6) % 7,
  truncate: (t, seconds) => new Date(t - modulo(t.getTime(), seconds * 1000)),
};

/** The rest, each given a function for the value of each operand. */
const LAZY = {
  "?": (condition, a, b) => (condition() === true ? a() : b()),
  "??": (a, b) => a() ?? b(),
  and: (a, b) => settledBy(false, a, b),
  or: (a, b) => settledBy(true, a, b),
  isMissing: (a) => isGap(a()),
  in(sought, ...items) {
    const value = sought();
    if (isGap(value)) return null;
    const listed = items.map((item) => item());
    if (listed.some((item) => !isGap(item) && ordering(value, item) === 0)) return true;
    return listed.some(isGap) ? null : false;
  },
};

function settledBy(decisive, a, b) {
  const first = a();
  if (first === decisive) return decisive;
  const second = b();
  if (second === decisive) return decisive;
  return isGap(first) || isGap(second) ? null : !decisive;
}

/** A tree is `{value}`, `{column}` or `{op, operands}`. Results that are not finite are added up in `tally`. */
export function interpret(tree, row, tally) {
  if ("value" in tree) return tree.value;
  if ("column" in tree) return row[tree.column];
  const operands = tree.operands.map((operand) => () => interpret(operand, row, tally));
  if (tree.op in LAZY) return LAZY[tree.op](...operands);
  const values = operands.map((operand) => operand());
  if (values.some(isGap)) return null;
  const result = STRICT[tree.op](...values);
  if (typeof result !== "number" || Number.isFinite(result)) return result;
  tally.nonFinite++;
  return null;
}

const LEVELS = ["?", "??", "or", "and", "not", "== != < <= > >= in", "+ -", "* / %", "negate", "**"];

function levelOf({ op, value }) {
  const level = LEVELS.findIndex((signs) => signs.split(" ").includes(value < 0 ? "negate" : op));
  return level < 0 ? LEVELS.length : level;
}

/** A tree as text, with only the parentheses that precedence calls for. */
export function written(tree, least = 0) {
  const level = levelOf(tree);
  if (level < least) return `(${written(tree)})`;
  if ("value" in tree) return tree.written ?? JSON.stringify(tree.value);
  if ("column" in tree) return tree.column.includes(" ") ? `\`${tree.column}\`` : tree.column;
  const { op, operands } = tree;
  const [a, b, c] = operands;
  const list = (items) => items.map((item) => written(item)).join(", ");
  if (level === LEVELS.length) return `${op}(${list(operands)})`;
  if (op === "?") return `${written(a, 1)} ? ${written(b)} : ${written(c)}`;
  if (op === "in") return `${written(a, level + 1)} in [${list(operands.slice(1))}]`;
  if (op === "**") return `${written(a, level + 1)} ** ${written(b, level - 1)}`;
  if (b === undefined) return `${op === "not" ? "not " : "-"}${written(a, level)}`;
  return `${written(a, LEVELS[level].includes("==") ? level + 1 : level)} ${op} ${written(b, level + 1)}`;
}
