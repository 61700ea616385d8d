import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fitBayesianRidge, fitLinear, predictLinear } from "../../src/models/linear/linear.js";
import { fitLogistic, logisticProbabilities } from "../../src/models/linear/logistic.js";
import { fitStandardization, standardizeColumns } from "../../src/models/standardize.js";
import { sum } from "../support/numbers.js";
import { column, expectClose, normalData, rowsOf, tables } from "./data.js";

/** At the optimum the residuals add up to 0, and their product with each column balances the penalty. */
function expectOptimal(columns, residuals, coefficients, penalty) {
  const products = columns.map((values) => sum(values.map((x, i) => x * residuals[i])));
  expectClose([sum(residuals), ...products], [0, ...coefficients.map((weight) => penalty * weight)], 6);
}

describe("least squares", () => {
  test("meets the normal equations, whatever the rank", () => {
    fc.assert(
      fc.property(tables(fc.nat(3), 2, 7, 12), ([target, ...columns]) => {
        const model = fitLinear(columns, target);
        const residuals = rowsOf(columns).map((row, i) => target[i] - predictLinear(model, row));
        expectOptimal(columns, residuals, model.coefficients, 0);
      }),
    );
  });

  test("shares a coefficient between copies and gives a constant none", () => {
    const x = column(1, 2, 4);
    const { coefficients, intercept } = fitLinear([x, column(0.3, 0.1 + 0.2, 0.3), x], column(3, 5, 9));
    expectClose([...coefficients, intercept], [1, 0, 1, 1]);
  });

  test("keeps a column in tiny units beside one in huge units", () => {
    const { columns, target } = normalData(50, 3, ([a, b, c]) => a + 2 * b + 3 * c);
    const units = [1e-12, 1e12, 1];
    const { coefficients } = fitLinear(
      columns.map((values, j) => values.map((x) => x * units[j])),
      target,
    );
    expectClose(
      coefficients.map((weight, j) => weight * units[j]),
      [1, 2, 3],
    );
  });

  test("refuses values that overflow", () => {
    expect(() => fitLinear([column(1, Infinity)], column(1, 2))).toThrow("finite");
    expect(() => fitLinear([column(1, 1e200)], column(1, 2))).toThrow("finite");
  });
});

describe("Bayesian ridge", () => {
  test("shrinks one column's slope by 1 - 1 / F, where the evidence peaks", () => {
    // The least squares slope is 0.8: it explains 6.4 and leaves 3.6 on 4 degrees of freedom.
    const model = fitBayesianRidge([column(1, 2, 3, 4, 5)], column(1, 3, 2, 5, 4));
    expectClose(model.coefficients, [0.8 * (1 - 3.6 / 4 / 6.4)]);
  });

  test.each([
    ["an exact line", [1, 2, 3], [2, 4, 6], 8],
    ["no relation", [1, 2, 3], [1, 4, 1], 2],
    ["a constant target", [1, 2, 3], [5, 5, 5], 5],
    ["a constant column", [1, 1, 1], [1, 2, 3], 2],
    ["one row", [1], [7], 7],
  ])("copes with %s", (_, x, y, expected) => {
    expect(predictLinear(fitBayesianRidge([column(...x)], column(...y)), [4])).toBeCloseTo(expected, 9);
  });
});

describe("logistic regression", () => {
  test("reaches the penalised optimum for two classes and more, present or not", () => {
    const settings = fc.record({ classes: fc.integer({ min: 2, max: 4 }), penalty: fc.constantFrom(1e-4, 1) });
    fc.assert(
      fc.property(tables(fc.nat(5), 2, 5, 30), settings, ([labels, ...columns], options) => {
        const target = labels.map((label) => label % options.classes);
        const model = fitLogistic(columns, target, options);
        const shares = rowsOf(columns).map((row) =>
          logisticProbabilities(model, row, new Float64Array(options.classes)),
        );
        for (const [output, { coefficients }] of model.logits.entries()) {
          const label = options.classes === 2 ? 1 : output;
          const residuals = shares.map((row, i) => Number(target[i] === label) - row[label]);
          expectOptimal(columns, residuals, coefficients, options.penalty);
        }
      }),
    );
  });

  test("gives the log odds ratio of a two-by-two table, in any units", () => {
    const x = column(0, 0, 0, 1, 1, 1, 1).map((value) => 1.7e12 + 1e9 * value);
    const [{ coefficients }] = fitLogistic([x], column(0, 0, 1, 0, 1, 1, 1), { penalty: 0 }).logits;
    expect(coefficients[0] * 1e9).toBeCloseTo(Math.log(6), 9);
  });

  test("stays finite on separable rows with no penalty", () => {
    const model = fitLogistic([column(1, 2, 3, 4)], column(0, 0, 1, 1), { penalty: 0 });
    expectClose(logisticProbabilities(model, [3], new Float64Array(2)), [0, 1]);
    expectClose(logisticProbabilities(model, [1e6], new Float64Array(2)), [0, 1]);
  });
});

test("standardising tells small values from rounding noise", () => {
  const columns = [column(1e-20, 2e-20, 3e-20), column(0.3, 0.1 + 0.2, 0.3)];
  const standardization = fitStandardization(columns);
  const [small, flat] = standardizeColumns(standardization, columns);
  expectClose([...small, ...flat], [-Math.sqrt(1.5), 0, Math.sqrt(1.5), 0, 0, 0]);
});
