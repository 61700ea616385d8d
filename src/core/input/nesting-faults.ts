import type { Batch, Shape } from "../data/batch.js";
import type { InputColumn } from "../data/column.js";
import { holdsNumbers } from "../data/column-types.js";
import { isInstance } from "../data/objects.js";
import { BadRow } from "../errors.js";
import type { Faults } from "./decoders.js";

export type Check = (batch: Batch, faults: Faults) => void;

function isWithin(inner: readonly string[], outer: readonly string[]): boolean {
  return inner.length > outer.length && outer.every((part, depth) => part === inner[depth]);
}

/**
 * Rows of this shape lack a column that a step needs. That is a gap, unless they have something else in its place:
 * an object where the column holds numbers, or an instance of a class, which is not looked into, around it.
 */
export function nestingCheck({ name, path, type }: InputColumn, { paths, names }: Shape): Check | undefined {
  const faultWhere = (isFaulty: (batch: Batch, row: number) => boolean, fault: BadRow): Check => {
    return (batch, faults) => {
      for (let row = 0; row < batch.length; row++) if (!faults.has(row) && isFaulty(batch, row)) faults.set(row, fault);
    };
  };
  if (holdsNumbers(type) && paths.some((other) => isWithin(other, path)))
    return faultWhere(() => true, new BadRow(`expected a ${type}, found an object`, name));
  const parent = paths.findIndex((other) => isWithin(path, other));
  if (parent < 0) return undefined;
  const fault = new BadRow(
    `it lies within ${names[parent]}, which is an instance of a class and no plain object`,
    name,
  );
  return faultWhere((batch, row) => isInstance(batch.cell(parent, row)), fault);
}
