import { expect, test } from "vitest";
import { Accumulators } from "../../operators/windows/accumulators.js";
import { MEASURE_DEFAULTS, measureOptions, measureProblem } from "../../operators/windows/functions.js";
import { defineOperator } from "../../src/core/contract/index.js";
import { stream, table } from "../support/run.js";

/** The measures of all rows so far, by way of parts of three rows that are saved, loaded and merged. */
const inParts = defineOperator({
  name: "InParts",
  summary: "",
  learns: "history",
  options: measureOptions(),
  noDefaultWith: MEASURE_DEFAULTS,
  validate: measureProblem,
  create(step, options) {
    const accumulators = new Accumulators(step, options);
    const parts = [];
    return {
      bind(out) {
        const outputs = accumulators.statistics.map(({ name, column }) => out.append(name, column));
        return (row) => {
          accumulators.read(row);
          if (step.rowNumber(row) % 3 === 0) parts.push(accumulators.create());
          parts.at(-1).add();
          const whole = accumulators.create();
          for (const part of parts) {
            const copy = accumulators.create();
            copy.load(part.save());
            whole.merge(copy);
          }
          accumulators.write(whole, outputs, row);
        };
      },
    };
  },
});

const ROWS = table({
  x: [1, 2, null, 4, 8, 2, 30],
  y: [3, 5, 1, 9, 17, null, 61],
  word: [null, "b", "a", "b", "a", "c", null],
});
const last = (params) => stream([inParts(params)], ROWS).rows.at(-1);

test("merged windows have the functions of all their values", () => {
  const expected = { sum: 47, mean: 47 / 6, var: 124.166667, min: 1, max: 30, median: 3, distinct: 5 };
  Object.assign(expected, { skew: 2.194171, kurtosis: 4.925938, first: 1, last: 30, mode: 2, entropy: 1.56071 });
  const row = last({ columns: "x", functions: ["rows", ...Object.keys(expected)] });
  expect(row.rows).toBe(7);
  for (const [name, value] of Object.entries(expected)) expect(row[`x_${name}`], name).toBeCloseTo(value, 5);
});

test("measures take texts, pairs and conditions", () => {
  const measures = ["f = first(word)", "l = last(word)", "m = mode(word)", "r = corr(y, x)", "s = slope(y, x)"];
  const row = last({ measures: [...measures, "n = rows() when x > 3", "p = p75(x) when word == 'b'"] });
  expect(row).toEqual({
    ...ROWS.at(-1),
    f: "b",
    l: "c",
    m: "a",
    r: expect.closeTo(1),
    s: expect.closeTo(2),
    n: 3,
    p: 3.5,
  });
});
