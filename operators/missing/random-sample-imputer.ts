import {
  allColumns,
  defineOperator,
  is,
  perColumn,
  sampleOptions,
  suffixOption,
} from "../../src/core/contract/index.js";
import { uniformAt } from "../../src/stats/sampling/random.js";
import { ItemReservoir } from "../../src/stats/sampling/reservoir.js";
import { fillGaps } from "./fill.js";

export const randomSampleImputer = defineOperator({
  name: "RandomSampleImputer",
  summary: "Fills each gap with a value drawn at random from its column, which keeps the distribution.",
  notes:
    "Each column has its own sample of `sampleSize` values, and a saved model contains them. A draw depends on the seed, " +
    "the column and the row's number. A gap stays while the sample is empty.",
  learns: "sample",
  options: { ...allColumns, ...suffixOption, ...sampleOptions() },
  example: {
    params: {},
    input: ["city,floor", "Oslo,2", ",2", "Oslo,", "Oslo,2"],
    output: ["city,floor", "Oslo,2", "Oslo,2", "Oslo,2", "Oslo,2"],
  },
  create(step, { sampleSize }) {
    const columns = step.values();
    return perColumn(columns, (column) => {
      const place = columns.indexOf(column);
      const sample = step.learnt(column.name, new ItemReservoir<number | string>(sampleSize, step.seed, is.present));
      const pool = step.fitted(column.name, () => sample.items(), is.list(is.present));
      return {
        learn(row) {
          const value = column.at(row);
          if (value !== undefined) sample.add(value);
        },
        describe: () => ({ sampled: pool.value.length }),
        bind: (out) =>
          fillGaps(out, column, (row) => {
            const draw = uniformAt(step.seed, step.rowNumber(row) * columns.length + place);
            return pool.value[Math.floor(draw * pool.value.length)];
          }),
      };
    });
  },
});
