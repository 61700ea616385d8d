import type { StepContext } from "../contract/context.js";
import { holdsText, isUntyped } from "../data/column-types.js";
import type { Arithmetic } from "./syntax.js";
import { asNumber, asTime, isTime, type NumberReader, numbers, type Term } from "./term.js";

/** A Date holds no more milliseconds than this, either way. */
const LATEST = 8.64e15;

/** The gap that stands for a result that is not finite. It is counted, unless it came of a gap. */
export function gapFor(step: StepContext, x: number, y: number = 0): number {
  if (!Number.isNaN(x) && !Number.isNaN(y)) step.countNonFinite();
  return Number.NaN;
}

/** What is left by a division that rounds down. It has the sign of `y`. */
function remainder(x: number, y: number): number {
  const left = x % y;
  return left !== 0 && left < 0 !== y < 0 ? left + y : left + 0;
}

/** A closure of its own for each operator, since V8 inlines a call only where it has met a single function. */
function compile(step: StepContext, operator: Arithmetic, left: NumberReader, right: NumberReader): NumberReader {
  const checked = (result: number, x: number, y: number): number =>
    Number.isFinite(result) ? result : gapFor(step, x, y);
  switch (operator) {
    case "+":
      return (row) => {
        const x = left(row);
        const y = right(row);
        return checked(x + y, x, y);
      };
    case "-":
      return (row) => {
        const x = left(row);
        const y = right(row);
        return checked(x - y, x, y);
      };
    case "*":
      return (row) => {
        const x = left(row);
        const y = right(row);
        return checked(x * y, x, y);
      };
    case "/":
      return (row) => {
        const x = left(row);
        const y = right(row);
        return checked(x / y, x, y);
      };
    case "%":
      return (row) => {
        const x = left(row);
        const y = right(row);
        return checked(remainder(x, y), x, y);
      };
    case "**":
      return (row) => {
        const x = left(row);
        const y = right(row);
        // NaN ** 0 is 1.
        return Number.isNaN(x) ? x : checked(x ** y, x, y);
      };
  }
}

function elapsed(at: number, end: Term, start: Term): Term {
  const read = (): NumberReader => {
    const [to, from] = [numbers(end, "datetime"), numbers(start, "datetime")];
    return (row) => (to(row) - from(row)) / 1000;
  };
  return { type: "number", at, read };
}

function shifted(step: StepContext, at: number, time: Term, seconds: Term, sign: number): Term {
  const read = (): NumberReader => {
    const [start, length] = [numbers(time, "datetime"), numbers(seconds)];
    return (row) => {
      const t = start(row);
      const x = length(row);
      // To the microsecond, since 1.1 × 1000 is not quite 1100.
      const result = t + (sign * Math.round(x * 1e6)) / 1000;
      return Math.abs(result) <= LATEST ? result : gapFor(step, t, x);
    };
  };
  return { type: "datetime", at, read };
}

export function arithmetic(step: StepContext, at: number, operator: Arithmetic, left: Term, right: Term): Term {
  const user = `"${operator}"`;
  if (operator === "-" && (isTime(right) || (isTime(left) && (holdsText(right.type) || isUntyped(right.type)))))
    return elapsed(at, asTime(left, user, right.column), asTime(right, user, left.column));
  if (isTime(left) && (operator === "+" || operator === "-"))
    return shifted(step, at, left, asNumber(right, user), operator === "+" ? 1 : -1);
  if (isTime(right) && operator === "+") return shifted(step, at, right, asNumber(left, user), 1);
  const [x, y] = [asNumber(left, user), asNumber(right, user)];
  return { type: "number", at, read: () => compile(step, operator, numbers(x), numbers(y)) };
}

export function negated(at: number, operand: Term): Term {
  asNumber(operand, '"-"');
  const read = (): NumberReader => {
    const x = numbers(operand);
    return (row) => 0 - x(row);
  };
  return { type: "number", at, read };
}
