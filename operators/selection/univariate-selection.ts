import * as z from "zod";
import {
  count,
  defineOperator,
  type Options,
  quote,
  sampleOptions,
  share,
  targetOptions,
} from "../../src/core/contract/index.js";
import { chiSquare } from "../../src/models/dependence/significance.js";
import { Quantiles } from "../../src/stats/quantiles/quantiles.js";
import { TASKS, taskOption } from "../regression/task.js";
import { keepBest } from "./ranking.js";
import { againstTarget, fTests, informations } from "./relevance.js";
import { selectBySample } from "./sampled.js";
import { byName, numberSelection, type Verdict } from "./selector.js";

const ruleOptions = {
  method: z
    .enum(["k_best", "percentile", "fpr", "fdr", "fwe"])
    .default("k_best")
    .describe("Keep the best by score, or bound the false positive rate, false discovery rate or family-wise error."),
  k: count.default(10).describe("How many columns k_best keeps."),
  percentile: z.number().min(0).max(100).default(10).describe("The percentage of the columns that percentile keeps."),
  alpha: share.default(0.05).describe("The level of fpr, fdr and fwe."),
};

const TARGET_KINDS = {
  auto: undefined,
  f_classif: "classes",
  f_regression: "number",
  chi2: "classes",
  mutual_info: undefined,
} as const;

function applyRule(
  scores: readonly number[],
  pValues: readonly number[],
  { method, k, percentile, alpha }: Options<typeof ruleOptions>,
): Verdict {
  const m = scores.length;
  if (method === "k_best") return keepBest(scores, k);
  if (method === "percentile") {
    const cut = Quantiles.of(scores).quantile(1 - percentile / 100);
    // Scores that tie with the cut fill what is left of the share.
    return keepBest(scores, Math.max(scores.filter((score) => score > cut).length, Math.floor((m * percentile) / 100)));
  }
  if (method === "fdr") {
    // Benjamini and Hochberg (1995).
    const limit = pValues.toSorted((a, b) => a - b).findLast((p, i) => p <= (alpha * (i + 1)) / m) ?? -1;
    return { scores, keeps: (column) => pValues[column] <= limit };
  }
  return { scores, keeps: (column) => pValues[column] < (method === "fwe" ? alpha / m : alpha) };
}

export const univariateSelection = defineOperator({
  name: "UnivariateSelection",
  summary: "Tests each column against the target, and keeps the best or the significant ones.",
  notes:
    "Each column is tested over the rows that have it; a constant one scores 0. `chi2` is for counts, and takes " +
    "no negative value. `mutual_info` is in nats, from 3 nearest neighbours; the others also report `pValues`. " +
    "`fdr` is Benjamini and Hochberg's rule, and `fwe` Bonferroni's.",
  learns: "once",
  options: {
    ...numberSelection,
    ...targetOptions,
    scoreFunc: z
      .enum(["auto", "f_classif", "f_regression", "chi2", "mutual_info"])
      .default("auto")
      .describe("The test; auto is f_classif for classes, else f_regression."),
    ...taskOption,
    ...ruleOptions,
    ...sampleOptions(),
  },
  validate: ({ scoreFunc, method }) =>
    scoreFunc === "mutual_info" && method !== "k_best" && method !== "percentile"
      ? `mutual_info gives no p-values for the method ${method}. Use k_best or percentile.`
      : undefined,
  supervision: ({ scoreFunc, task }) => ({ as: TARGET_KINDS[scoreFunc] ?? TASKS[task] }),
  onlyWith: {
    task: { scoreFunc: ["auto", "mutual_info"] },
    k: { method: ["k_best"] },
    percentile: { method: ["percentile"] },
    alpha: { method: ["fpr", "fdr", "fwe"] },
  },
  example: {
    params: { target: "late", k: 1 },
    input: ["rain,gate,late", "0,4,0", "9,4,1", "1,7,0", "8,7,1", "2,1,0", "7,1,1"],
    output: ["rain,late", "0,0", "9,1", "1,0", "8,1", "2,0", "7,1"],
  },
  create(step, options) {
    const { scoreFunc } = options;
    const columns = step.numbers();
    return selectBySample(step, options, {
      columns,
      labelled: true,
      decide(data) {
        if (scoreFunc === "mutual_info") return applyRule(informations(data, step.seed), [], options);
        const negative = scoreFunc === "chi2" && columns.find((_, i) => data.columns[i].some((x) => x < 0));
        if (negative) step.fail(`chi2 is for counts, and ${quote(negative.name)} has a negative value. Use f_classif.`);
        const tests = scoreFunc === "chi2" ? againstTarget(data, chiSquare) : fTests(data);
        const [scores, pValues] = [tests.map(({ score }) => score), tests.map(({ pValue }) => pValue)];
        return { ...applyRule(scores, pValues, options), details: { pValues: byName(columns, pValues) } };
      },
    });
  },
});
