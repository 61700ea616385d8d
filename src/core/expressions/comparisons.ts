import { compareText } from "../../stats/order.js";
import type { StepContext } from "../contract/context.js";
import type { ColumnType, Value } from "../data/column.js";
import { holdsNumbers, holdsText } from "../data/column-types.js";
import { normalised } from "../input/decoders.js";
import type { Comparison } from "./syntax.js";
import {
  alike,
  comparableTexts,
  isTime,
  type NumberReader,
  numbers,
  type Term,
  type ValueReader,
  values,
} from "./term.js";

/** What each gives if its left side is below, at or above its right. */
export const OUTCOMES: Readonly<Record<Comparison, readonly [below: number, at: number, above: number]>> = {
  "==": [0, 1, 0],
  "!=": [1, 0, 1],
  "<": [1, 0, 0],
  "<=": [1, 1, 0],
  ">": [0, 0, 1],
  ">=": [0, 1, 1],
};

/** As `alike`, but a column that is compared with quoted text is compared as it was written. */
function comparable(given: readonly Term[], user: string): { type: ColumnType; terms: readonly Term[] } {
  const [only, ...others] = given.filter(({ constant }) => typeof constant !== "string");
  const asWritten = given.length > 1 && others.length === 0 && only?.column !== undefined && !isTime(only);
  return asWritten ? { type: "text", terms: given } : alike(given, user);
}

function reader(step: StepContext, term: Term, type: ColumnType): ValueReader {
  return holdsText(type) ? comparableTexts(step, term) : values(term, type);
}

function order(a: number | string, b: number | string): number {
  return typeof a === "number" && typeof b === "number" ? a - b : compareText(String(a), String(b));
}

export function comparison(step: StepContext, at: number, operator: Comparison, left: Term, right: Term): Term {
  const { type, terms } = comparable([left, right], `"${operator}"`);
  const [below, equal, above] = OUTCOMES[operator];
  const read = (): NumberReader => {
    if (holdsNumbers(type)) {
      const [first, second] = terms.map((term) => numbers(term, type));
      return (row) => {
        const x = first(row);
        const y = second(row);
        return x < y ? below : x > y ? above : x === y ? equal : Number.NaN;
      };
    }
    const [first, second] = terms.map((term) => reader(step, term, type));
    return (row) => {
      const a = first(row);
      const b = second(row);
      if (a === undefined || b === undefined) return Number.NaN;
      return a === b ? equal : below === above || order(a, b) < 0 ? below : above;
    };
  };
  return { type: "boolean", at, read };
}

/** As in SQL, a value that equals no item is a gap if one of them is. */
export function membership(step: StepContext, at: number, operand: Term, items: readonly Term[]): Term {
  const { type, terms } = comparable([operand, ...items], '"in"');
  const [sought, ...listed] = terms;
  const read = (): NumberReader => {
    const subject = reader(step, sought, type);
    const fixed = new Set<Value>(listed.map(({ constant: c }) => (typeof c === "string" ? normalised(c) : c)));
    const varying = listed.filter(({ constant }) => constant === undefined).map((term) => reader(step, term, type));
    return (row) => {
      const value = subject(row);
      if (value === undefined) return Number.NaN;
      let result = Number(fixed.has(value));
      for (let i = 0; i < varying.length && result !== 1; i++) {
        const item = varying[i](row);
        result = item === value ? 1 : item === undefined ? Number.NaN : result;
      }
      return result;
    };
  };
  return { type: "boolean", at, read };
}
