import * as z from "zod";
import { count, defineOperator, sampleOptions, targetOptions } from "../../src/core/contract/index.js";
import { correlationSizes } from "../../src/models/dependence/correlation.js";
import { mutualInformation } from "../../src/models/dependence/mutual-information.js";
import { completePairs } from "../../src/models/gaps.js";
import { bestFirst } from "./ranking.js";
import { fTests, informations } from "./relevance.js";
import { selectBySample } from "./sampled.js";
import { numberSelection } from "./selector.js";

/** Keeps a quotient finite, so that relevance decides among columns with no redundancy. */
const LEAST_REDUNDANCY = 1e-12;

const quotient = (relevance: number, redundancy: number): number => relevance / Math.max(redundancy, LEAST_REDUNDANCY);
const difference = (relevance: number, redundancy: number): number => relevance - redundancy;

/** Peng, Long and Ding (2005). Returns the columns in the order that they are taken. */
function takeInTurn(
  relevance: readonly number[],
  redundancy: (a: number, b: number) => number,
  merit: (relevance: number, redundancy: number) => number,
  wanted: number,
): number[] {
  const taken = bestFirst(relevance).slice(0, 1);
  const totals = relevance.map(() => 0);
  while (taken.length < Math.min(wanted, relevance.length)) {
    const rest = [...relevance.keys()].filter((column) => !taken.includes(column));
    for (const column of rest) totals[column] += redundancy(column, taken[taken.length - 1]);
    taken.push(rest[bestFirst(rest.map((column) => merit(relevance[column], totals[column] / taken.length)))[0]]);
  }
  return taken;
}

export const mrmr = defineOperator({
  name: "MRMR",
  summary: "Keeps columns that are relevant to the target and unlike each other.",
  notes:
    "Minimum redundancy, maximum relevance: it starts with the most relevant column, and adds the one whose " +
    "relevance is highest against its mean redundancy with those that it has. `fcq` and `fcd` measure the two by F " +
    "and by Pearson's correlation, `miq` and `mid` by mutual information. The scores are the relevances, and " +
    "`order` lists the columns as they were taken. A quotient favours any column with next to no redundancy, " +
    "noise too; where mutual information is small, `mid` is the safer.",
  learns: "once",
  options: {
    ...numberSelection,
    ...targetOptions,
    method: z
      .enum(["fcq", "fcd", "miq", "mid"])
      .default("fcq")
      .describe("F and correlation (fc) or mutual information (mi), as a quotient (q) or a difference (d)."),
    maxFeatures: count.optional().describe("How many columns to keep. Default: a fifth of them, and at least 1."),
    ...sampleOptions(),
  },
  supervision: () => ({ as: "auto" }),
  example: {
    params: { target: "fare", maxFeatures: 2 },
    input: ["km,miles,bags,fare", "16,10,0,20", "16,10,2,36", "32,20,0,40", "32,20,2,56"],
    output: ["km,bags,fare", "16,0,20", "16,2,36", "32,0,40", "32,2,56"],
  },
  create(step, options) {
    const columns = step.numbers();
    const { method, maxFeatures = Math.floor(columns.length / 5) } = options;
    return selectBySample(step, options, {
      columns,
      labelled: true,
      decide(data) {
        const byF = method.startsWith("fc");
        const scores = byF ? fTests(data).map(({ score }) => score) : informations(data, step.seed);
        const redundancy = byF
          ? correlationSizes(data.columns, "pearson")
          : (a: number, b: number) => mutualInformation(...completePairs(data.columns[a], data.columns[b]), step.seed);
        const taken = takeInTurn(scores, redundancy, method.endsWith("q") ? quotient : difference, maxFeatures);
        const order = taken.map((column) => columns[column].name);
        return { scores, keeps: (column) => taken.includes(column), details: { order } };
      },
    });
  },
});
