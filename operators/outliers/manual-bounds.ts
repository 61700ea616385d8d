import * as z from "zod";
import { columnOptions, configuredColumns, defineOperator, perColumn } from "../../src/core/contract/index.js";
import { actionOptions, actOnBounds, checkAction, tailOption } from "./actions.js";

const limits = z
  .object({ lower: z.number().optional(), upper: z.number().optional() })
  .refine(({ lower, upper }) => lower !== undefined || upper !== undefined, "give lower, upper or both")
  .refine(({ lower = -Infinity, upper = Infinity }) => lower <= upper, "lower must not be above upper");

/** `0:120`, `0:` or `:120`. */
const span = z
  .string()
  .refine((text) => {
    const ends = text.split(":").map(Number);
    return ends.length === 2 && ends.every(Number.isFinite);
  }, "expected lower:upper, such as 0:120, 0: or :120")
  .transform((text): z.input<typeof limits> => {
    const [lower, upper] = text.split(":").map((end) => (end.trim() === "" ? undefined : Number(end)));
    return { ...(lower !== undefined && { lower }), ...(upper !== undefined && { upper }) };
  });

export const manualBounds = defineOperator({
  name: "ManualBounds",
  summary: "Caps the values that lie beyond the bounds that you give.",
  notes: `On the command line: \`--bounds age=0:120,price=0:\`. With the action \`flag\`, it appends \`{column}_outlier\`.
The action \`median\` is refused.`,
  learns: "nothing",
  options: {
    ...actionOptions("cap"),
    ...columnOptions("those that bounds names"),
    bounds: z
      .record(z.string(), z.union([limits, span]).pipe(limits))
      .describe("For each column, {lower, upper} or the text lower:upper. Either end may be left out."),
    ...tailOption,
  },
  validate: (options) =>
    options.action === "median"
      ? "it learns nothing, and so has no median. Use the action missing, then simple-imputer --strategy median."
      : checkAction(options),
  example: {
    params: { bounds: { humidity: { lower: 0, upper: 100 } } },
    input: ["humidity", "-3", "55", "100", "104"],
    output: ["humidity", "0", "55", "100", "100"],
  },
  create: (step, options) =>
    perColumn(configuredColumns(step, options, "bounds", options.bounds), (column) => {
      const { lower = -Infinity, upper = Infinity } = column.setting;
      const bounds = { lower, upper };
      return { bind: actOnBounds(column, options, () => bounds), describe: () => column.setting };
    }),
});
