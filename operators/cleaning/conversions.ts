import {
  type Column,
  type ColumnType,
  quote,
  type StepContext,
  TRAITS,
  type Value,
  valueText,
} from "../../src/core/contract/index.js";
import { BOOLEAN_SPELLINGS } from "../../src/core/data/declared-types.js";
import { dateParser, habitsOf, numberParser } from "../../src/core/input/dates.js";
import type { TimeNotation } from "../../src/core/time/parser.js";

export const TYPE_NAMES = ["number", "integer", "boolean", "string", "datetime"] as const;
export type TypeName = (typeof TYPE_NAMES)[number];

interface Conversion {
  readonly type: ColumnType;
  /** What it takes, for a message. */
  readonly expected: string;
  /** Undefined for a value that has no such reading. */
  convert(value: number | string): Value;
}

function toNumber(step: StepContext): (value: number | string) => number | undefined {
  return (value) => (typeof value === "number" ? value : step.decimal(value));
}

function toBoolean(value: number | string): Value {
  const truth = BOOLEAN_SPELLINGS.get(String(value).toLowerCase());
  return truth === undefined ? undefined : Number(truth);
}

function toDatetime(step: StepContext, column: Column, notation: TimeNotation): Conversion {
  const habits = habitsOf(column);
  const parse = dateParser(habits, notation);
  const parseNumber = numberParser(habits, notation, (warning) =>
    step.warn(`column ${quote(column.name)}: ${warning}`),
  );
  const written = notation.format ?? habits.format;
  return {
    type: "datetime",
    expected: written === undefined ? "a time in a known spelling (see the option format)" : `a time like ${written}`,
    convert(value) {
      if (typeof value === "string") return parse(value);
      return TRAITS[column.type].isTime ? value : parseNumber(value);
    },
  };
}

/** How the values of a column, and any stray text among them, become another type. */
export function conversion(step: StepContext, column: Column, to: TypeName, notation: TimeNotation = {}): Conversion {
  const number = toNumber(step);
  switch (to) {
    case "number":
      return { type: "number", expected: "a number", convert: number };
    case "integer":
      return {
        type: "number",
        expected: "a number",
        convert(value) {
          const x = number(value);
          // Adding 0 turns the -0 that is left of -0.4 into 0.
          return x === undefined ? undefined : Math.trunc(x) + 0;
        },
      };
    case "boolean":
      return { type: "boolean", expected: "true or false", convert: toBoolean };
    case "string":
      return {
        type: "text",
        expected: "text",
        convert: (value) => (typeof value === "number" ? valueText(value, column.type) : value),
      };
    case "datetime":
      return toDatetime(step, column, notation);
  }
}
