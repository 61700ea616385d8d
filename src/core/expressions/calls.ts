import type { StepContext } from "../contract/context.js";
import { perCategory } from "../contract/kernels.js";
import type { ColumnType } from "../data/column.js";
import { holdsText, TRAITS } from "../data/column-types.js";
import { normalised } from "../input/decoders.js";
import { gapFor } from "./arithmetic.js";
import type { Parameter } from "./functions.js";
import { constantFor, functionOf, parameterAt } from "./signatures.js";
import type { Call } from "./syntax.js";
import { asNumber, asText, asTime, isTime, numbers, type Term, texts, type ValueReader } from "./term.js";

type Operand = (row: number) => unknown;
type Compute = (...operands: unknown[]) => number | string | boolean | undefined;

/** Checks an argument's type, and returns how to compile it. */
function operandFor(parameter: Parameter, term: Term, user: string): () => Operand {
  if (parameter === "anything") return () => texts(term);
  if (parameter === "time") {
    // A column of epoch numbers is a time here, as it is for every operator that takes one.
    if (term.column !== undefined && TRAITS[term.type].isNumeric) return () => term.read("datetime");
    const time = asTime(term, user);
    return () => numbers(time, "datetime");
  }
  if (parameter === "number") {
    asNumber(term, user);
    return () => numbers(term);
  }
  asText(term, user);
  return () => {
    const read = texts(term);
    if (parameter === "verbatim") return read;
    return (row) => {
      const text = read(row);
      return text && normalised(text);
    };
  };
}

function isGap(value: unknown): boolean {
  return value === undefined || Number.isNaN(value);
}

/** A gap among the arguments is a gap in the result. */
function applied(compute: Compute, operands: readonly Operand[]): (row: number) => ReturnType<Compute> {
  const [first] = operands;
  if (operands.length === 1) {
    return (row) => {
      const value = first(row);
      return isGap(value) ? undefined : compute(value);
    };
  }
  const values = operands.map((): unknown => undefined);
  return (row) => {
    for (let i = 0; i < operands.length; i++) values[i] = operands[i](row);
    return values.some(isGap) ? undefined : compute(...values);
  };
}

/** For a function whose arguments after the first are the same for every row. */
function remembering(compute: Compute, [first, ...fixed]: readonly Operand[]): (row: number) => ReturnType<Compute> {
  const others = fixed.map((operand) => operand(0));
  const remembered = perCategory((text) => compute(text, ...others));
  return applied((text) => remembered(text as string), [first]);
}

export function call(step: StepContext, node: Call, terms: readonly Term[]): Term {
  const { name, at } = node;
  const definition = functionOf(node);
  const { gives, compile, isCostly } = definition;
  const ofTimes = terms.some(isTime);
  const type: ColumnType = gives !== "quantity" ? gives : ofTimes ? "datetime" : "number";
  if (compile !== undefined) return { type, at, read: () => compile(step, terms[0]) };
  const compilers = terms.map((term, i): (() => Operand) => {
    const parameter = parameterAt(definition, i);
    const constant = constantFor(parameter, node.operands[i]);
    if (constant !== undefined) return () => () => constant;
    if (parameter !== "quantity") return operandFor(parameter, term, name);
    return ofTimes ? operandFor("time", asTime(term, name), name) : operandFor("number", term, name);
  });
  const remembers = isCostly && terms.slice(1).every(({ constant }) => constant !== undefined);
  const read = (): ValueReader => {
    const operands = compilers.map((compiler) => compiler());
    const result = (remembers ? remembering : applied)(definition.compute as Compute, operands);
    if (holdsText(type)) return result as ValueReader;
    return (row) => {
      const value = result(row);
      if (value === undefined) return Number.NaN;
      return Number.isFinite(Number(value)) ? Number(value) + 0 : gapFor(step, 0);
    };
  };
  return { type, at, read };
}
