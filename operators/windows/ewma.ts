import * as z from "zod";
import {
  defineOperator,
  historyOf,
  historyOptions,
  keepOriginal,
  listOf,
  numberColumns,
  timeOption,
} from "../../src/core/contract/index.js";
import { FadingMoments } from "../../src/stats/windows/fading-moments.js";
import { isDuration, KeyClock, lengthOf, spanOf, TIME_NOTES } from "./key-clock.js";
import { LAG_FIRST } from "./own-row.js";

export const ewma = defineOperator({
  name: "Ewma",
  summary: "Appends each key's exponentially weighted mean or deviation, or the row's z-score against them.",
  notes: [
    "Appends `{column}_ewm_{function}`. A value's weight is `(1 - alpha)^age` or `0.5^(age / halfLife)`, and the " +
      "weights are divided by their sum, so the first value has no extra pull. Age is counted in the key's rows, " +
      "with or without a value, unless `halfLife` is a duration.",
    "`std` is corrected for bias and needs two values. At a gap, `mean` and `std` stay as they were. `zscore` uses " +
      "the mean and deviation from before the row, so a spike does not hide itself.",
    `${TIME_NOTES} A row without a time is also put at its key's latest.`,
  ].join("\n\n"),
  learns: "history",
  accumulates: true,
  includesRow: () => LAG_FIRST,
  options: {
    ...numberColumns,
    alpha: z
      .number()
      .positive()
      .max(1)
      .optional()
      .describe("The share of its weight that a value loses with each row."),
    halfLife: spanOf(z.number().positive()).optional().describe("The rows, or the duration, in which a weight halves."),
    functions: listOf(z.enum(["mean", "std", "zscore"]))
      .default(["mean"])
      .describe("What to compute."),
    ...historyOptions(),
    ...timeOption,
    ...keepOriginal,
  },
  validate: ({ alpha, halfLife }) =>
    (alpha === undefined) === (halfLife === undefined)
      ? "give either alpha or halfLife (--alpha, --half-life)."
      : undefined,
  example: {
    params: { halfLife: 1, functions: ["mean", "zscore"] },
    input: ["load", "3", "6", "12"],
    output: ["load,load_ewm_mean,load_ewm_zscore", "3,3,", "6,5,", "12,9,3.3"],
  },
  create(step, options) {
    const { alpha = 1, halfLife = -Math.LN2 / Math.log1p(-alpha), functions } = options;
    const timed = isDuration(halfLife);
    const clock = new KeyClock(step, [halfLife]);
    const tracks = step.numbers().map((column) => ({
      column,
      moments: step.keyed.add(`column ${column.name}`, new FadingMoments(step.keyed.undoLog, lengthOf(halfLife))),
    }));
    const history = historyOf(step, options);
    return {
      bind(out) {
        const updates = tracks.map(({ column, moments }) => {
          const outputs = functions.map((name) => history.outputs(out).derive(column, `ewm_${name}`));
          const [mean, std, zscore] = (["mean", "std", "zscore"] as const).map((name) =>
            outputs.find((_, i) => functions[i] === name),
          );
          return (row: number, enters: boolean): void => {
            const { id } = clock;
            const x = column.values[row];
            const present = !Number.isNaN(x);
            if (zscore !== undefined) {
              const spread = moments.spread(id);
              if (present && !Number.isNaN(spread)) zscore.setResult(row, (x - moments.mean(id)) / spread);
              else zscore.set(row, Number.NaN);
            }
            if (present && enters) moments.add(id, timed ? clock.time : clock.rows, x);
            mean?.set(row, moments.mean(id));
            std?.set(row, moments.std(id));
          };
        });
        return (row) => {
          const enters = history.enters(row);
          clock.tick(row, enters);
          for (let i = 0; i < updates.length; i++) updates[i](row, enters);
        };
      },
    };
  },
});
