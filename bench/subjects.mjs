// Each operator of the registry as a job to time: its default options, and rows in the likeness of its example's.
import { families } from "../dist/operators/index.js";
import { resolveOptions } from "../dist/src/core/contract/operator.js";
import { BATCH_ROWS, Shape } from "../dist/src/core/data/batch.js";
import { Random } from "../dist/src/stats/sampling/random.js";

const DIALECT = { typed: true, fixed: true, unit: "row" };
const FACTORS = 3;
const GAPS = 0.05;
/** These read values of one kind or need few of them, so they get those of their examples. */
const VERBATIM = ["BinnedColumnsEncoder", "Cast", "SingletonBinning"];

/** A lookup's cost is that of its table, which lookup.mjs measures. */
export const subjects = [...families]
  .filter(([family]) => family !== "tables")
  .flatMap(([family, definitions]) => definitions.map((definition) => ({ family, definition })));

export const subjectNamed = (name) => subjects.find(({ definition }) => definition.name === name);

/** Those whose family or name holds one of the words; all, if there are none. */
export function matching(words, among = subjects) {
  const plain = (text) => text.toLowerCase().replaceAll("-", "");
  const found = among.filter(
    ({ family, definition }) =>
      words.length === 0 || words.some((word) => plain(`${family} ${definition.name}`).includes(plain(word))),
  );
  if (found.length === 0) throw new Error(`no operator here matches ${words.join(" or ")}`);
  return found;
}

/** The example's columns: a name and the distinct values of each. */
function exampleColumns({ input }) {
  const [names, ...rows] = input.map((line) =>
    line.split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/).map((cell) => cell.replace(/^"|"$/g, "")),
  );
  return names.map((name, i) => {
    const texts = [...new Set(rows.map((row) => row[i]).filter(Boolean))];
    return { name, values: texts.some((text) => Number.isNaN(Number(text))) ? texts : texts.map(Number) };
  });
}

/** The example's options without those that have a default, bar the ones that give a column a part to play. */
function leastOptions(definition, names) {
  return Object.entries(definition.example.params).reduce((params, [option, value]) => {
    if ([value].flat().every((name) => names.includes(name))) return params;
    const { [option]: _, ...rest } = params;
    try {
      resolveOptions(definition, rest, "");
      return rest;
    } catch {
      return params;
    }
  }, definition.example.params);
}

/** Makes a function from a row's number and its hidden factors to a cell of this column. */
function cellMaker({ values }, part, { categories, keys }, random) {
  const loadings = Array.from({ length: FACTORS }, () => random.normal() / 2);
  const level = (factors) =>
    1 / (1 + Math.exp(-loadings.reduce((sum, w, i) => sum + w * factors[i], random.normal() / 2)));
  const pick = (share) => values[Math.floor(share * values.length)];
  if (part === "key") return () => `key${random.int(keys)}`;
  if (part === "time" || /^\d{4}-\d\d-\d\d/.test(values[0])) return (row) => new Date(1.7e12 + 997 * row).toISOString();
  if (part === "verbatim" || (part === "target" && (values.length === 2 || typeof values[0] === "string")))
    return (_, factors) => pick(level(factors));
  if (typeof values[0] === "number") {
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return (_, factors) => Math.round(1e6 * (low + (high - low || 1) * level(factors))) / 1e6;
  }
  // Joined, since a template would leave the step to flatten the string.
  const category = (rank) => (rank < values.length ? values[rank] : [values[rank % values.length], rank].join(" "));
  if (categories === Infinity) return (row) => category(row);
  // By Zipf's law, with each category as one string, as the readers give it.
  const known = [];
  return () => {
    const rank = Math.floor((categories + 1) ** random.next()) - 1;
    known[rank] ??= category(rank);
    return known[rank];
  };
}

/** Rows that are already in memory, so that no time goes on parsing. */
class ColumnBatch {
  length = BATCH_ROWS;

  constructor(shape, columns, start) {
    Object.assign(this, { shape, columns, start });
  }

  cell(column, row) {
    return this.columns[column][row];
  }

  line(row) {
    return this.start + row + 1;
  }

  raw() {}

  numbers(column, into) {
    const cells = this.columns[column];
    for (let row = 0; row < BATCH_ROWS; row++) into[row] = typeof cells[row] === "number" ? cells[row] : Number.NaN;
  }

  texts(column, into) {
    const cells = this.columns[column];
    for (let row = 0; row < BATCH_ROWS; row++) into[row] = typeof cells[row] === "string" ? cells[row] : undefined;
  }
}

/**
 * A pipeline of one step, and `take(count)` for the next batches of an endless input. The columns that the step works
 * on are repeated until there are `columns` of them. Numbers are distinct decimals that share a few factors with each
 * other and the target. The text family reads text that never repeats, and the imputers find gaps.
 */
export function jobOf(
  { family, definition },
  { columns = 10, categories = family === "text" ? Infinity : 50, keys = 1000, params: changes } = {},
) {
  const example = exampleColumns(definition.example);
  const params = {
    ...leastOptions(
      definition,
      example.map(({ name }) => name),
    ),
    ...changes,
  };
  const { columns: chosen, ...roles } = { ...definition.example.settings, ...params };
  const plays = (name, ...options) => options.some((option) => [roles[option]].flat(2).includes(name));
  const partOf = (name) => {
    if (plays(name, "by", "key")) return "key";
    return (
      ["time", "target"].find((option) => plays(name, option)) ??
      (VERBATIM.includes(definition.name) ? "verbatim" : "feature")
    );
  };
  const isWorkedOn = ({ name }) => chosen?.includes(name) ?? !(name === "id" || plays(name, ...Object.keys(roles)));
  const own = example.filter(isWorkedOn);
  const takesMore = "columns" in definition.options && own.length > 0 && definition.name !== "YQuantileOutliers";
  const copies = Array.from({ length: takesMore ? columns - own.length : 0 }, (_, i) => ({
    ...own[i % own.length],
    name: `c${i}`,
  }));
  if (chosen) params.columns = [...chosen, ...copies.map(({ name }) => name)];

  const all = [...example, ...copies];
  const shape = new Shape(
    all.map(({ name }) => [name]),
    DIALECT,
  );
  const random = new Random(1);
  const makers = all.map((column) => {
    const part = partOf(column.name);
    const make = cellMaker(column, part, { categories, keys }, random);
    return family === "missing" && part === "feature"
      ? (row, factors) => (random.next() < GAPS ? null : make(row, factors))
      : make;
  });
  let start = -BATCH_ROWS;
  const nextBatch = () => {
    start += BATCH_ROWS;
    const factors = Array.from({ length: BATCH_ROWS }, () => Array.from(Array(FACTORS), () => random.normal()));
    return new ColumnBatch(
      shape,
      makers.map((make) => factors.map((own, i) => make(start + i, own))),
      start,
    );
  };
  return {
    spec: { ...definition.example.settings, steps: [{ transformer: definition.name, params }] },
    columns: all.length,
    take: (count) => Array.from({ length: count }, nextBatch),
  };
}
