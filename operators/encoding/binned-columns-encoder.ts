import {
  defineOperator,
  perCategory,
  perColumn,
  quote,
  suffixOption,
  textColumns,
} from "../../src/core/contract/index.js";
import { encoderOptions, onUnknown, tablelessOption } from "./categories.js";

export const binnedColumnsEncoder = defineOperator({
  name: "BinnedColumnsEncoder",
  summary: "Turns the bin labels _0, _1 and so on back into numbers.",
  notes: "Any other text is an unknown category: it becomes a gap, with a warning.",
  learns: "nothing",
  options: { ...textColumns, ...tablelessOption, unknown: encoderOptions.unknown, ...suffixOption },
  example: {
    params: { columns: ["age"] },
    input: ["id,age", "1,_0", "2,_12", "3,"],
    output: ["id,age", "1,0", "2,12", "3,"],
  },
  create: (step, options) =>
    perColumn(step.categories(step.choose(options.columns ? "category" : "text")), (column) => ({
      bind(out) {
        const result = out.replace(column).whole();
        const unknown = onUnknown(step, column, options, () => []);
        const binOf = perCategory((label) => (/^_\d+$/.test(label) ? Number(label.slice(1)) : Number.NaN));
        const warning = `column ${quote(column.name)} has values that are not bin labels such as _0. They become gaps.`;
        return (row) => {
          const label = column.values[row];
          const bin = label === undefined ? undefined : binOf(label);
          if (Number.isNaN(bin)) {
            unknown(row);
            step.warn(warning);
          }
          result.set(row, bin);
        };
      },
    })),
});
