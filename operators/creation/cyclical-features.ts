import * as z from "zod";
import {
  columnName,
  defineOperator,
  type Estimator,
  estimate,
  is,
  keepOriginal,
  numberColumns,
  perColumn,
  quote,
  type StepContext,
} from "../../src/core/contract/index.js";
import { Moments } from "../../src/stats/moments/moments.js";

/** The period that is known, or else the largest value. */
function periodEstimator(step: StepContext, known: number | undefined): Estimator<Moments, { period: number }> {
  return {
    summary: () => new Moments(),
    form: is.record({ period: is.finiteOrGap }),
    fit({ min, max }, previous, { name }) {
      if (known === undefined && previous === undefined && min <= 0) {
        const outcome = max === 0 ? "it has no sine or cosine" : `0 and ${max} coincide`;
        step.warn(
          `the period of ${quote(name)} is taken from its largest value, ${max}, so ${outcome}. Give a period.`,
        );
      }
      const period = known ?? max;
      return period === previous?.period ? previous : { period };
    },
    refresh: known === undefined ? "row" : "never",
  };
}

const length = z.number().positive();

export const cyclicalFeatures = defineOperator({
  name: "CyclicalFeatures",
  summary: "Places a repeating value on a circle, so that the end of its cycle lies next to the start.",
  notes: `Appends \`{column}_sin\` and \`{column}_cos\` of the angle 2π x / period. A part made by DatetimeFeatures brings its own
period: 24 for the hour, 7 for the day of the week, 12 for the month. For any other column, give one. The fallback, the largest
value so far, suits a count from 1 but not one from 0: it would put hour 23 on top of hour 0.`,
  learns: "sketch",
  learnsWith: ({ period }) => (typeof period === "number" ? "nothing" : "sketch"),
  options: {
    ...numberColumns,
    period: z
      .union([length, z.record(columnName, length)])
      .optional()
      .describe(
        "The length of the cycle, for all columns or by column. Default: a date part's own, else the largest value.",
      ),
    ...keepOriginal,
  },
  example: {
    params: { columns: ["month"] },
    input: ["month", "1", "3", "8", "12"],
    output: ["month,month_sin,month_cos", "1,0.5,0.866", "3,1,0", "8,-0.866,-0.5", "12,0,1"],
  },
  create(step, { period = {} }) {
    const columns = step.numbers();
    const given =
      typeof period === "number" ? new Map(columns.map(({ name }) => [name, period])) : step.byColumn(period);
    for (const name of given.keys()) {
      if (!columns.some((column) => column.name === name))
        step.fail(`period names ${quote(name)}, which is not among the step's columns. Add it to columns.`);
    }
    return perColumn(columns, (column) => {
      const known = given.get(column.name) ?? column.period;
      const { learn, current, describe } = estimate(step, column, periodEstimator(step, known));
      return {
        learn,
        describe,
        bind(out) {
          const [sin, cos] = [out.derive(column, "sin"), out.derive(column, "cos")];
          return (row) => {
            const x = column.values[row];
            if (Number.isNaN(x)) {
              sin.set(row, undefined);
              cos.set(row, undefined);
              return;
            }
            const cycle = current().period;
            // The remainder is exact, so the angle of an epoch time is as precise as that of an hour.
            const angle = (2 * Math.PI * (x % cycle)) / cycle;
            sin.setResult(row, Math.sin(angle));
            cos.setResult(row, Math.cos(angle));
          };
        },
      };
    });
  },
});
