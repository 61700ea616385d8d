// The functions that take a value of any type.
import type { StepContext } from "../contract/context.js";
import { holdsNumbers, TRAITS } from "../data/column-types.js";
import { gapFor } from "./arithmetic.js";
import { isTime, type NumberReader, numbers, type Term, type TextReader, texts, values } from "./term.js";

export function gapTest(step: StepContext, operand: Term): NumberReader {
  if (operand.column !== undefined) {
    const isGap = step.gaps(operand.column);
    return (row) => Number(isGap(row));
  }
  const read = values(operand);
  return (row) => Number(read(row) === undefined);
}

export function asNumbers(step: StepContext, operand: Term): NumberReader {
  const { type, column } = operand;
  if (isTime(operand)) {
    const time = numbers(operand);
    return (row) => time(row) / 1000;
  }
  // A numeric column goes by its text, so that a stray value in it becomes a gap, and no bad row.
  if (holdsNumbers(type) && !(column !== undefined && TRAITS[type].isNumeric)) return numbers(operand);
  const read = texts(operand);
  return (row) => {
    const text = read(row);
    return text === undefined ? Number.NaN : (step.decimal(text.trim()) ?? gapFor(step, 0));
  };
}

export function asTexts(_: StepContext, operand: Term): TextReader {
  return texts(operand);
}
