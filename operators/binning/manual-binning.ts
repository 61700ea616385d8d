import * as z from "zod";
import {
  configuredColumns,
  defineOperator,
  type Kernel,
  type NumberColumn,
  perColumn,
} from "../../src/core/contract/index.js";
import { checkCounted, edgeOptions, outOfRangeOption } from "./options.js";
import { type Bin, checkLabels, edgeLayout, type Layout, placeInBins } from "./placing.js";

/** JSON has no infinities, so an end that is one is kept as text. */
const end = z.union([
  z.number(),
  z
    .union([
      z.string().regex(/^[+-]?inf(?:inity)?$/i, "expected a number, -inf or inf"),
      z.custom<number>((x) => x === Infinity || x === -Infinity),
    ])
    .transform((x) => (String(x).startsWith("-") ? "-inf" : "inf")),
]);

const valueAt = (x: z.output<typeof end>): number => (x === "inf" ? Infinity : x === "-inf" ? -Infinity : x);

const edgeList = z
  .array(end)
  .refine(
    (edges) => edges.every((edge, i) => i === 0 || valueAt(edge) >= valueAt(edges[i - 1])),
    "the edges must be in rising order",
  )
  .refine((edges) => new Set(edges).size > 1, "a bin needs two different edges")
  .transform((edges) => [...new Set(edges)]);

const pair = z
  .tuple([end, end])
  .refine(([low, high]) => valueAt(low) <= valueAt(high), "the lower end must come first");

/** Closed bins in any order, which may overlap or leave room between them. */
function listLayout(bins: readonly Bin[]): Layout {
  const nearest = (x: number): number => {
    let best = 0;
    for (let i = 0, least = Infinity; i < bins.length && least > 0; i++) {
      const distance = Math.max(bins[i].low - x, x - bins[i].high);
      if (distance >= least) continue;
      least = distance;
      best = i;
    }
    return best;
  };
  return { bins, nearest };
}

export const manualBinning = defineOperator({
  name: "ManualBinning",
  summary: "Cuts at the edges that you give, or sorts values into the bins that you list.",
  notes: `Give either \`edges\` or \`bins\`. With edges by column, \`columns\` defaults to those columns. An end may be \`-inf\` or \`inf\`.

In \`bins\`, such as \`[0, [1, 5], [5, 20]]\`, a number stands for itself and a pair for a range with both its ends. A value
gets the first that holds it, and bins are numbered as they are listed.`,
  learns: "nothing",
  options: {
    ...edgeOptions,
    ...outOfRangeOption("missing"),
    edges: z
      .union([edgeList, z.record(z.string(), edgeList)])
      .optional()
      .describe("The edges in rising order, the outer two included: one list, or a list for each column."),
    bins: z
      .array(z.union([z.number(), pair]))
      .min(1)
      .optional()
      .describe("Single values and [low, high] pairs."),
  },
  validate(options) {
    const { edges, bins, closed } = options;
    if ((edges === undefined) === (bins === undefined)) return "give either edges or bins.";
    if (bins !== undefined && closed === "right") return "closed is for edges: a pair in bins holds both its ends.";
    const lists = Array.isArray(edges) ? [edges] : Object.values(edges ?? {});
    if (options.output === "midpoint" && [lists, bins ?? []].flat(2).some((x) => typeof x === "string"))
      return "a bin that reaches -inf or inf has no midpoint. Choose another output.";
    const counts = bins === undefined ? lists.map(({ length }) => length - 1) : [bins.length];
    return counts.map((nBins) => checkCounted({ ...options, nBins })).find(Boolean);
  },
  example: {
    params: { edges: [0, 18, 65, 120], output: "label", labels: ["child", "adult", "senior"], suffix: "_group" },
    input: ["age", "7", "18", "64", "80", "999"],
    output: ["age,age_group", "7,child", "18,adult", "64,adult", "80,senior", "999,"],
  },
  create(step, options) {
    const { edges, bins = [] } = options;
    const place = (column: NumberColumn, layout: Layout, description: object): Kernel => ({
      bind(out) {
        checkLabels(step, column, options, layout.bins.length);
        return placeInBins(
          step,
          out,
          column,
          options,
          () => layout,
          (fixed) => fixed,
        );
      },
      describe: () => description,
    });
    const cut = (column: NumberColumn, at: z.output<typeof edgeList>): Kernel =>
      place(column, edgeLayout(at.map(valueAt), options), { edges: at });
    if (Array.isArray(edges)) return perColumn(step.numbers(), (column) => cut(column, edges));
    if (edges !== undefined)
      return perColumn(configuredColumns(step, options, "edges", edges), (column) => cut(column, column.setting));
    const ranges = bins.map((bin) =>
      Array.isArray(bin) ? { low: valueAt(bin[0]), high: valueAt(bin[1]) } : { low: bin, high: bin },
    );
    return perColumn(step.numbers(), (column) => place(column, listLayout(ranges), { bins }));
  },
});
