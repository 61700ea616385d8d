import * as z from "zod";
import {
  type Column,
  columnOptions,
  defineOperator,
  holdsText,
  isUntyped,
  type Kernel,
  literal,
  perColumn,
  quote,
  type StepContext,
  suffixOption,
  TRAITS,
  toValue,
  type Value,
} from "../../src/core/contract/index.js";

const replacement = literal.nullable();
const table = z.record(z.string(), replacement);

type Given = z.output<typeof replacement>;
type Pair = readonly [old: Given, replacement: Given];

function isPerColumn(mapping: object): mapping is Record<string, z.output<typeof table>> {
  return Object.values(mapping).some((value) => typeof value === "object" && value !== null);
}

/** Booleans and times are held as numbers, but a number that is given is neither. */
function inColumn(given: Given, column: Column): Value {
  const value = toValue(given, column);
  const isNumeral = typeof toValue(given, { ...column, type: "number" }) === "number";
  return isNumeral && TRAITS[column.type].isCoded ? String(given) : value;
}

function replaceValues(step: StepContext, column: Column, pairs: readonly Pair[]): Kernel {
  const [read] = step.values([column], { lenient: true });
  const typed = pairs.map(([old, given]) => ({ old: inColumn(old, column), value: inColumn(given, column), given }));
  // A column of codes that get names is a text column from here on.
  const becomesText =
    !isUntyped(column.type) && typed.some(({ old, value }) => typeof old === "number" && typeof value === "string");
  const type = becomesText ? "text" : column.type;
  const asText = (given: Given): Value => (typeof given === "number" ? given : given?.toString());
  const results = new Map(typed.map(({ old, value, given }) => [old, holdsText(type) ? asText(given) : value]));
  const spellings = becomesText ? step.texts([column])[0].values : undefined;
  return {
    bind(out) {
      const result = out.replace(read, { type });
      return (row) => {
        const value = read.at(row);
        if (results.has(value)) result.set(row, results.get(value));
        else result.set(row, spellings === undefined || spellings[row] === String(value) ? value : spellings[row]);
      };
    },
  };
}

export const valueReplacement = defineOperator({
  name: "ValueReplacement",
  summary: "Replaces particular values by others.",
  notes:
    "Only a whole value matches, and a result is not looked up again. `null` stands for a gap: `-999=null`. " +
    "Numbers match by value, so `2` finds `2.0`. A column in which a number, a boolean or a time is to become text " +
    "turns into a text column. A text column stays one; follow with Cast if it now holds numbers.",
  learns: "nothing",
  options: {
    ...columnOptions("those that the mapping names, else all"),
    ...suffixOption,
    mapping: z
      .union([table, z.record(z.string(), table)])
      .optional()
      .describe("Each old value with its new one, or each column with such a mapping."),
    replacements: z
      .array(z.object({ old: replacement, new: replacement }))
      .optional()
      .describe("Or a list of {old, new}."),
  },
  positional: "mapping",
  validate({ mapping, replacements }) {
    if (mapping === undefined) return replacements ? undefined : "give a mapping such as old=new, or replacements.";
    return replacements && "give a mapping or replacements, not both.";
  },
  example: {
    params: { mapping: { "-999": null, M: "medium", L: "large" } },
    input: ["size,weight", "M,12", "XL,-999", "L,30"],
    output: ["size,weight", "medium,12", "XL,", "large,30"],
  },
  create(step, { columns, missing, mapping = {}, replacements }) {
    if (!isPerColumn(mapping)) {
      const pairs = replacements?.map((pair): Pair => [pair.old, pair.new]) ?? Object.entries(mapping);
      const chosen = step.choose("any");
      step.require(chosen);
      return perColumn(chosen, (column) => replaceValues(step, column, pairs));
    }
    const tables = step.byColumn(mapping);
    const mapped = [...tables.keys()].map((name) => step.column(name));
    const unmapped = step.columns.map(({ name }) => name).filter((name) => !tables.has(name));
    // With nothing to check, the mapping alone says which columns the step works on.
    const isChecked = columns !== undefined || missing === "error";
    const chosen = new Set((isChecked ? step.choose("any", unmapped) : []).map(({ name }) => name));
    const stranger = columns && mapped.find(({ name }) => !chosen.has(name));
    if (stranger) step.fail(`the mapping names ${quote(stranger.name)}, which is not among columns. Add it there.`);
    step.require(mapped);
    return perColumn(mapped, (column) => replaceValues(step, column, Object.entries(tables.get(column.name) ?? {})));
  },
});
