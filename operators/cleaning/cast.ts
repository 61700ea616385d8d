import * as z from "zod";
import {
  type Column,
  columnOptions,
  dateOptions,
  defineOperator,
  holdsText,
  isUntyped,
  type Kernel,
  type Options,
  quote,
  type StepContext,
  suffixOption,
  TRAITS,
  together,
  type Value,
} from "../../src/core/contract/index.js";
import { CellReader } from "../../src/core/data/cell-reader.js";
import { Output } from "../../src/core/data/column.js";
import { isEpoch } from "../../src/core/data/declared-types.js";
import { conversion, TYPE_NAMES, type TypeName } from "./conversions.js";

const options = {
  ...columnOptions("all"),
  ...suffixOption,
  type: z.enum(TYPE_NAMES).optional().describe("The type to give `columns`."),
  types: z.record(z.string(), z.enum(TYPE_NAMES)).optional().describe("Or each column with its type."),
  onError: z
    .enum(["missing", "error"])
    .default("missing")
    .describe("Whether a value that cannot be converted becomes a gap or a bad row."),
  ...dateOptions,
};

/** Reads a column without refusing anything in it. */
function rawValues(step: StepContext, column: Column, to: TypeName): (row: number) => Value {
  // The input's times are taken as they are written, for their zone is this step's to say.
  const timesAsWritten =
    TRAITS[column.type].isTime &&
    !(column.store instanceof Output) &&
    !isEpoch(column.store) &&
    (to === "datetime" || to === "string");
  if (holdsText(column.type) || timesAsWritten || (isUntyped(column.type) && to !== "datetime")) {
    const [{ values }] = step.texts([column]);
    return (row) => values[row];
  }
  step.require([column]);
  return step.values([column], { lenient: true, asIdentities: to === "string" })[0].at;
}

function castColumn(step: StepContext, column: Column, to: TypeName, given: Options<typeof options>): Kernel {
  const { type, expected, convert } = conversion(step, column, to, given);
  const read = rawValues(step, column, to);
  const cells = new CellReader();
  let warned = false;
  if (given.onError === "error" || given.missing === "error") step.rejectsRows();

  function refuse(text: string): void {
    if (given.onError === "error") step.reject(`expected ${expected}, found ${quote(text)}`, column.name);
    if (!warned) step.warn(`column ${quote(column.name)}: what is not ${expected} becomes a gap, like ${quote(text)}.`);
    warned = true;
  }

  return {
    bind(out) {
      const result = out.replace(column, { type, respell: true });
      return (row) => {
        const value = read(row);
        if (value === undefined && given.missing === "error") step.reject("the value is missing", column.name);
        const converted = value === undefined ? undefined : convert(value);
        if (converted === undefined && !cells.isGap(value)) refuse(String(value));
        result.set(row, converted);
      };
    },
  };
}

export const cast = defineOperator({
  name: "Cast",
  summary: "Converts columns to numbers, integers, booleans, text or times.",
  notes: [
    "- `number` takes a decimal and nothing else: `0010` and `1e3` pass, `12kg` and `0x1F` do not. It follows the " +
      "input's decimal and thousands marks. A boolean gives 0 or 1, and a time its epoch milliseconds.",
    "- `integer` does the same and drops the fraction.",
    "- `boolean` knows true, yes, y, on and 1, and false, no, n, off and 0, whatever their case.",
    "- `string` gives a number its shortest spelling.",
    "- `datetime` takes text in `format`, or a column of epoch seconds or milliseconds.",
    "",
    "A mark such as `NA` is a gap and no failure. The first failure in each column is reported.",
  ].join("\n"),
  learns: "nothing",
  options,
  positional: "types",
  validate({ columns, type, types }) {
    if (types === undefined)
      return type === undefined ? "give columns and a type, or types such as age=number." : undefined;
    return (type ?? columns) === undefined ? undefined : "give columns and a type, or types, not both.";
  },
  example: {
    params: { types: { code: "number", weight: "integer", member: "boolean" } },
    input: ["code,weight,member", "0010,2.7,yes", "0008,12kg,N", "0150,-3.9,on"],
    output: ["code,weight,member", "10,2,true", "8,,false", "150,-3,true"],
  },
  create(step, given) {
    const { type, types = {} } = given;
    const wanted =
      type === undefined ? [...step.byColumn(types)] : step.choose("any").map(({ name }) => [name, type] as const);
    return together(wanted.map(([name, to]) => [name, castColumn(step, step.column(name), to, given)]));
  },
});
