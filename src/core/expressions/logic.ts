// Three-valued logic, as in SQL. Only the operands that decide a result are evaluated.
import type { ColumnType } from "../data/column.js";
import { holdsNumbers } from "../data/column-types.js";
import { alike, asCondition, type NumberReader, numbers, type Term, type ValueReader } from "./term.js";

function branch(term: Term, as: ColumnType): ValueReader {
  return holdsNumbers(as) ? numbers(term, as) : term.read(as);
}

export function connective(at: number, operator: "and" | "or", left: Term, right: Term): Term {
  const operands = [left, right].map((term) => asCondition(term, `"${operator}"`));
  const decisive = Number(operator === "or");
  const read = (): NumberReader => {
    const [first, second] = operands.map((term) => numbers(term, "boolean"));
    return (row) => {
      const x = first(row);
      if (x === decisive) return x;
      const y = second(row);
      return y === decisive || !Number.isNaN(x) ? y : x;
    };
  };
  return { type: "boolean", at, read };
}

export function negation(at: number, operand: Term): Term {
  asCondition(operand, '"not"');
  const read = (): NumberReader => {
    const truth = numbers(operand, "boolean");
    return (row) => 1 - truth(row);
  };
  return { type: "boolean", at, read };
}

export function fallback(at: number, left: Term, right: Term): Term {
  const { type, terms } = alike([left, right], '"??"');
  const read = (as: ColumnType): ValueReader => {
    const [first, second] = terms.map((term) => branch(term, as));
    return (row) => {
      const value = first(row);
      return value === undefined || Number.isNaN(value) ? second(row) : value;
    };
  };
  return { type, at, read };
}

/** A condition that is a gap is not met, here as everywhere. */
export function choice(at: number, condition: Term, ifTrue: Term, ifFalse: Term): Term {
  asCondition(condition, '"?"');
  const { type, terms } = alike([ifTrue, ifFalse], '"? :"');
  const read = (as: ColumnType): ValueReader => {
    const truth = numbers(condition, "boolean");
    const [first, second] = terms.map((term) => branch(term, as));
    return (row) => (truth(row) === 1 ? first(row) : second(row));
  };
  return { type, at, read };
}
