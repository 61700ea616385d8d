import { Box, count, defineOperator, is, RowVector, seedOption, share } from "../../src/core/contract/index.js";
import { HalfSpaceForest } from "../../src/models/trees/half-space-trees.js";
import { Random } from "../../src/stats/sampling/random.js";
import { isWild } from "../../src/stats/wild.js";
import { TumblingRows } from "../../src/stats/windows/tumbling-rows.js";
import { act, actionOptions, checkAction } from "../outliers/actions.js";
import { ReferenceWindow } from "./reference-window.js";

/** A leaf takes 20 bytes. */
const MOST_LEAVES = 2 ** 22;

export const halfSpaceTrees = defineOperator({
  name: "HalfSpaceTrees",
  summary: "Scores each row by how few of the recent rows lie near it, and so follows a stream that drifts.",
  notes: `Random trees cut up the ranges that the columns had in the warm-up (Tan, Ting and Liu, 2011). The rows are taken in
windows, and each is scored against the last full window before it; those of the first, against each other. Whatever the
action, it appends \`outlier_score\`, from 0 to 1. The higher, the more unusual, but what is ordinary depends on the data.

A row is an outlier if it scores above all but \`contamination\` of that window. The flag is \`outlier\`; \`median\` and \`missing\`
replace all of the row's values, and \`cap\` brings each within the range of the window's inliers. A row with a gap is not
scored, and passes.

The columns' units do not matter, but their ranges do. A value beyond its range counts as one at the edge, and one wild value
in the warm-up squeezes the rest together. Take the logarithm of a column with a long tail first.`,
  learns: "sketch",
  mergeable: false,
  options: {
    ...actionOptions("flag"),
    nTrees: count.max(1000).default(25).describe("How many trees."),
    height: count.default(8).describe("How many cuts lead to a leaf."),
    window: count.max(100_000).default(250).describe("How many rows make a window."),
    contamination: share.default(0.1).describe("The share of a window to take for outliers."),
    ...seedOption,
  },
  validate: (options) =>
    options.nTrees * 2 ** options.height > MOST_LEAVES
      ? `the trees would have more than ${MOST_LEAVES} leaves in all. Lower height or nTrees.`
      : checkAction(options),
  example: {
    params: {},
    input: ["ms,errors", "20,0", "22,1", "21,0", "20,1", "900,35"],
    output: [
      "ms,errors,outlier,outlier_score",
      "20,0,0,0.337",
      "22,1,0,0.337",
      "21,0,0,0.337",
      "20,1,0,0.337",
      "900,35,1,0.998",
    ],
  },
  create(step, { action, nTrees, height, window, contamination }) {
    const columns = step.numbers();
    if (columns.length === 0) step.fail("it needs a numeric column. Name some with its columns option.");
    const vector = new RowVector(columns);
    const range = is.record({ lower: is.limit, upper: is.limit });
    const ranges = step.learnt(
      "ranges",
      new Box(
        columns.map(() => ({ lower: Infinity, upper: -Infinity })),
        is.list(range, columns.length),
      ),
    );
    const windows = step.learnt("windows", new TumblingRows(window));
    // The warm-up's rows have all been learnt before they come out, so they go through windows of their own again.
    const replay = step.history("replay", new TumblingRows(window));
    step.whenFitted(() => {
      windows.settle();
      if (windows.first.length === 0)
        step.fail("it has no complete row to fit on. Use a longer warm-up, or fill the gaps first.");
    });
    return {
      learn(row) {
        if (!vector.read(row)) return;
        windows.add(vector.values);
        if (!step.isWarmup(row)) return;
        for (const [i, range] of ranges.value.entries()) {
          range.lower = Math.min(range.lower, vector.values[i]);
          range.upper = Math.max(range.upper, vector.values[i]);
        }
      },
      bind(out) {
        const forest = new HalfSpaceForest(columns.length, nTrees, height, new Random(step.seed));
        let reference = new ReferenceWindow(windows.first, forest, ranges.value, contamination);
        const scoreAgainst = (rows: Float64Array, isOwn: boolean): number => {
          if (reference.rows !== rows) reference = new ReferenceWindow(rows, forest, ranges.value, contamination);
          return reference.score(vector.values, isOwn);
        };
        const replayed = (): number => {
          const { previous } = replay;
          const wasLearnt = !vector.values.some(isWild);
          if (wasLearnt) replay.add(vector.values);
          return previous.length > 0 ? scoreAgainst(previous, false) : scoreAgainst(windows.first, wasLearnt);
        };
        let score = Number.NaN;
        const apply = act(out, action, columns, "outlier", {
          isOutlier: () => score > reference.threshold,
          capped(_, i) {
            const { lower, upper } = reference.replacements.inliers[i];
            return Math.min(Math.max(vector.values[i], lower), upper);
          },
          median: (_, i) => reference.replacements.medians[i],
        });
        const scores = out.append("outlier_score");
        return (row) => {
          if (!vector.read(row)) score = Number.NaN;
          else score = step.isWarmup(row) ? replayed() : scoreAgainst(windows.previous, false);
          scores.set(row, score);
          apply(row);
        };
      },
      describe: () => ({ ranges: Object.fromEntries(columns.map(({ name }, i) => [name, { ...ranges.value[i] }])) }),
    };
  },
});
