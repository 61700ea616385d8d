import fc from "fast-check";
import { expect } from "vitest";
import { Random } from "../../src/stats/sampling/random.js";
import { near } from "../support/numbers.js";

export const column = (...values) => Float64Array.from(values);

export const rowsOf = (columns) => Array.from(columns[0], (_, i) => columns.map((values) => values[i]));

/** Independent standard normal columns, and a target made from each row and a draw of noise. */
export function normalData(rowCount, width, targetOf = () => 0) {
  const random = new Random(1);
  const columns = Array.from({ length: width }, () => new Float64Array(rowCount).map(() => random.normal()));
  return { columns, target: Float64Array.from(rowsOf(columns), (row) => targetOf(row, random.normal())) };
}

/** Columns of one length, drawn from `value`. */
export function tables(value, minWidth, maxWidth, maxRows) {
  return fc
    .tuple(fc.integer({ min: minWidth, max: maxWidth }), fc.integer({ min: 1, max: maxRows }))
    .chain(([width, rowCount]) => {
      const values = fc.array(value, { minLength: rowCount, maxLength: rowCount }).map((list) => column(...list));
      return fc.array(values, { minLength: width, maxLength: width });
    });
}

export function expectClose(actual, expected, digits = 9) {
  expect(Array.from(actual)).toEqual(near(expected, digits));
}
