import { type NumberColumn, type StepContext, TRAITS } from "../../src/core/contract/index.js";

/** A column of numbers, or of datetimes as epoch milliseconds. */
export function readAxis(step: StepContext, name: string): NumberColumn {
  return (TRAITS[step.column(name).type].isTime ? step.times([name]) : step.numbers([name]))[0];
}
