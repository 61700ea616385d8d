import type { StepContext } from "../contract/context.js";
import { type Column, type ColumnType, type Value, valueText } from "../data/column.js";
import { holdsNumbers, holdsText, isUntyped, TRAITS } from "../data/column-types.js";
import { quote } from "../errors.js";
import { dateParser, habitsOf } from "../input/dates.js";
import { normalised } from "../input/decoders.js";
import { Slip } from "./syntax.js";

/** A number, a boolean as 0 or 1, or a time in epoch milliseconds. NaN is a gap. */
export type NumberReader = (row: number) => number;
export type TextReader = (row: number) => string | undefined;
export type ValueReader = (row: number) => Value;

/** A part of an expression whose type has been checked. Nothing is bound or compiled until it is read. */
export interface Term {
  readonly type: ColumnType;
  readonly at: number;
  /** Of a literal other than null. */
  readonly constant?: Value;
  /** Of a term that is only a column. */
  readonly column?: Column | undefined;
  /**
   * Compiles the term. `as` is its own type, unless it has none yet: then its use decides.
   * The result is a NumberReader or a TextReader where `as` holds numbers or text.
   */
  read(as: ColumnType): ValueReader;
}

export function numbers(term: Term, as: ColumnType = "number"): NumberReader {
  return term.read(isUntyped(term.type) ? as : term.type) as NumberReader;
}

/** Any term as text. A column is as it was written. */
export function texts(term: Term): TextReader {
  const { type } = term;
  if (term.column !== undefined || !holdsNumbers(type)) return term.read("text") as TextReader;
  const read = numbers(term);
  return (row) => {
    const x = read(row);
    return Number.isNaN(x) ? undefined : valueText(x, type);
  };
}

/** The same in NFC, so that the spelling of an accent does not count. */
export function comparableTexts(step: StepContext, term: Term): TextReader {
  const { constant, column } = term;
  if (typeof constant === "string") {
    const text = normalised(constant);
    return () => text;
  }
  if (column !== undefined && holdsText(column.type)) {
    const [{ values }] = step.categories([column]);
    return (row) => values[row];
  }
  const read = texts(term);
  return (row) => {
    const text = read(row);
    return text && normalised(text);
  };
}

/** Any term as values of a type that it has been found to fit, with undefined for a gap. */
export function values(term: Term, as: ColumnType = term.type): ValueReader {
  if (!holdsNumbers(as)) return term.read(as);
  const read = numbers(term, as);
  return (row) => {
    const x = read(row);
    return Number.isNaN(x) ? undefined : x;
  };
}

export function literal(at: number, type: ColumnType, constant: Value): Term {
  const read = (as: ColumnType): ValueReader => {
    const value = constant === undefined && holdsNumbers(as) ? Number.NaN : constant;
    return () => value;
  };
  return { type, at, constant, read };
}

export function isTime({ type }: Term): boolean {
  return TRAITS[type].isTime;
}

export function nounOf(type: ColumnType): string {
  return holdsText(type) ? "text" : TRAITS[type].isTime ? "a time" : `a ${type}`;
}

/** `column "origin" is text` */
export function described({ column, type }: Term): string {
  const stray = column !== undefined && holdsText(type) && "stray" in column.store ? column.store.stray : undefined;
  const evidence = stray === undefined ? "" : ` (${stray.where} has ${quote(stray.text)})`;
  return `${column === undefined ? "this" : `column ${quote(column.name)}`} is ${nounOf(type)}${evidence}`;
}

function mistyped(term: Term, user: string, wanted: string, advice: string): Slip {
  return new Slip(term.at, `${user} needs ${wanted}, but ${described(term)}. ${advice}`);
}

// Each of these returns the term if it fits. `user` is the operator or the function that wants it.

export function asNumber(term: Term, user: string): Term {
  if (holdsText(term.type)) throw mistyped(term, user, "a number", "number(x) reads text, and concat(a, b) joins it.");
  if (isTime(term)) throw mistyped(term, user, "a number", "Subtract another time, or use number(t).");
  return term;
}

export function asText(term: Term, user: string): Term {
  if (holdsNumbers(term.type)) throw mistyped(term, user, "text", "Use text(x).");
  return term;
}

export function asCondition(term: Term, user: string): Term {
  if (term.type === "boolean" || isUntyped(term.type)) return term;
  throw mistyped(term, user, "true or false", `Compare it, as in x != ${holdsText(term.type) ? '""' : "0"}.`);
}

/** Quoted text is read as a time, in the way that those of the column `beside` are written. */
export function asTime(term: Term, user: string, beside?: Column): Term {
  if (isTime(term) || isUntyped(term.type)) return term;
  if (typeof term.constant !== "string")
    throw mistyped(term, user, "a time", "To make a column one, put cast --type datetime first.");
  const time = dateParser(beside === undefined ? {} : habitsOf(beside))(term.constant);
  if (time === undefined)
    throw new Slip(term.at, `${quote(term.constant)} is no time. Write one as in "2024-03-01T09:30:00Z".`);
  return literal(term.at, "datetime", time);
}

/** The one type of terms that stand side by side, and the terms as that type. Booleans among numbers are numbers. */
export function alike(given: readonly Term[], user: string): { type: ColumnType; terms: readonly Term[] } {
  const time = given.find(isTime);
  if (time !== undefined) return { type: time.type, terms: given.map((term) => asTime(term, user, time.column)) };
  const [first, ...others] = given.filter(({ type }) => !isUntyped(type));
  if (first === undefined) return { type: "empty", terms: given };
  const odd = others.find(({ type }) => holdsText(type) !== holdsText(first.type));
  if (odd !== undefined) {
    const problem = `${user} cannot mix ${nounOf(first.type)} and ${nounOf(odd.type)}`;
    const culprit = odd.column === undefined && first.column !== undefined ? first : odd;
    throw new Slip(culprit.at, `${problem}: ${described(culprit)}. Convert one with number(x) or text(x).`);
  }
  return { type: others.every(({ type }) => type === first.type) ? first.type : "number", terms: given };
}
