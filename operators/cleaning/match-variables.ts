import * as z from "zod";
import {
  type Column,
  defineOperator,
  holdsText,
  isUntyped,
  type Kernel,
  literal,
  type Mismatch,
  type Options,
  perColumn,
  quote,
  type RowFunction,
  type StepContext,
  TRAITS,
  toValue,
  type Value,
} from "../../src/core/contract/index.js";
import { conversion } from "./conversions.js";

const options = {
  fillValue: literal.optional().describe("The value for a column that a row lacks. Default: a gap."),
  matchTypes: z
    .boolean()
    .default(false)
    .describe(
      "Convert each value to its column's fitted type, as Cast does. One that has no such reading becomes a gap.",
    ),
};

/** In JSON, a null may stand where an object does in other rows. That is a gap in the object's fields, and no column. */
function withoutNullObjects(columns: readonly Column[]): Column[] {
  const objects = new Set(columns.flatMap(({ path }) => path.map((_, depth) => path.slice(0, depth).join("."))));
  return columns.filter(({ name, type }) => !isUntyped(type) || !objects.has(name));
}

function reportMismatches(step: StepContext, columns: readonly Column[]): RowFunction {
  const reported = new WeakSet<Mismatch>();
  return () => {
    const mismatch = step.mismatch();
    if (reported.has(mismatch)) return;
    reported.add(mismatch);
    for (const { name } of columns)
      if (mismatch.absent.has(name)) step.warn(`column ${quote(name)} is absent, and was added.`);
    for (const name of mismatch.extra) step.warn(`column ${quote(name)} was not seen in fitting, and was dropped.`);
  };
}

function conform(step: StepContext, column: Column, { fillValue, matchTypes }: Options<typeof options>): Kernel {
  const { name, type } = column;
  const [read] = step.values([column], { lenient: true });
  const fill = toValue(fillValue, column);
  const { castName } = TRAITS[type];
  const to = matchTypes && castName !== undefined ? conversion(step, column, castName) : undefined;

  function typed(value: Value): Value {
    if (to === undefined || value === undefined) return value;
    const converted = to.convert(value);
    if (converted === undefined) step.warn(`column ${quote(name)}: what is not ${to.expected} becomes a gap.`);
    return converted;
  }

  return {
    bind(out) {
      // A number that JSON has in a text column would otherwise pass as unchanged.
      const result = out.replace(read, { type, period: column.period, respell: matchTypes && holdsText(type) });
      return (row) => result.set(row, typed(read.at(row)) ?? (step.mismatch().absent.has(name) ? fill : undefined));
    },
  };
}

export const matchVariables = defineOperator({
  name: "MatchVariables",
  summary: "Gives every row the columns that were seen in fitting, in that order.",
  notes:
    "A column that a row lacks is added, one that it has besides is dropped, and each is reported once. " +
    "Put this step first: only the steps after it can do without a column. `fillValue` does not touch a gap in a column that is there.",
  learns: "once",
  options,
  example: {
    params: {},
    input: ["name,age", "Ada,36", "Ben,41"],
    output: ["name,age", "Ada,36", "Ben,41"],
  },
  create(step, given) {
    const columns = withoutNullObjects(step.columns);
    const rewrites = given.matchTypes || given.fillValue !== undefined;
    const conforming = perColumn(rewrites ? columns : [], (column) => conform(step, column, given));
    return {
      describe: () => ({ columns: columns.map(({ name }) => name) }),
      bind(out) {
        const [report, transform] = [reportMismatches(step, columns), conforming.bind(out)];
        out.supply(columns);
        out.select(columns);
        return (row) => {
          report(row);
          transform?.(row);
        };
      },
    };
  },
});
