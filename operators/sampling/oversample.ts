import * as z from "zod";
import { count, defineOperator, numberColumns, quote, share } from "../../src/core/contract/index.js";
import { BALANCE_NOTES, Balance, balanceOptions } from "./balance.js";
import { resampleInBlocks } from "./blocks.js";
import { Cloud } from "./cloud.js";
import { checkAim } from "./ratio.js";
import { resampleRowByRow } from "./row-by-row.js";
import { SEEDINGS, type Seed, synthesize } from "./smote.js";

const FOR_KMEANS = { method: ["kmeans_smote"] };
/** A sorted input has all of a class in one block, which then owes far more than its own size. They must fit in memory. */
const MOST_BLOCKS_OWED = 100;

export const oversample = defineOperator({
  name: "Oversample",
  summary: "Adds rows to the smaller classes, as copies or as new points between neighbours.",
  notes:
    "`random` repeats each row as it comes, at most `blockSize` times. The other methods hold a block, and put new " +
    "points on the way from a row to a neighbour of its class: from any row (`smote`), more from those among other " +
    "classes (`adasyn`), from those at the border (`borderline_smote`), from support vectors, also outwards " +
    "(`svm_smote`), or within the best of some clusters (`kmeans_smote`). `smote_tomek` then drops both ends of each " +
    "Tomek link. A new row follows its parent, whose values it has outside `columns`; a row with a gap is no " +
    "parent. A block also makes up what its classes fell short by before, up to `blockSize` rows each, or in the " +
    "warm-up 100 times that.\n\n" +
    BALANCE_NOTES,
  learns: "once",
  options: {
    method: z
      .enum(["smote", "random", "adasyn", "borderline_smote", "svm_smote", "kmeans_smote", "smote_tomek"])
      .default("smote")
      .describe("How the new rows are made."),
    ...numberColumns,
    kNeighbors: count.default(5).describe("How many neighbours of its class a new row may lie towards."),
    mNeighbors: count.default(10).describe("How many neighbours tell whether a row is at the border."),
    kind: z
      .enum(["borderline_1", "borderline_2"])
      .default("borderline_1")
      .describe("The second kind of borderline_smote also goes halfway towards other classes."),
    outStep: z
      .number()
      .min(0)
      .default(0.5)
      .describe("How far outwards svm_smote goes, as a share of the way to a neighbour."),
    nClusters: count.default(8).describe("How many clusters kmeans_smote finds."),
    clusterBalanceThreshold: z
      .union([share, z.enum(["auto"])])
      .default("auto")
      .describe("The share of a cluster that a class must hold; auto is a half, or else the most that it has."),
    densityExponent: z
      .union([z.number().min(0), z.enum(["auto"])])
      .default("auto")
      .describe("How strongly wide clusters are preferred; auto is the number of columns."),
    ...balanceOptions,
  },
  validate: checkAim,
  onlyWith: {
    mNeighbors: { method: ["borderline_smote", "svm_smote"] },
    kind: { method: ["borderline_smote"] },
    outStep: { method: ["svm_smote"] },
    nClusters: FOR_KMEANS,
    clusterBalanceThreshold: FOR_KMEANS,
    densityExponent: FOR_KMEANS,
  },
  example: {
    params: { target: "late" },
    input: ["rain,late", "0,no", "1,no", "8,yes", "2,no", "9,yes"],
    output: ["rain,late", "0,no", "1,no", "8,yes", "2,no", "9,yes", "8.513,yes"],
  },
  create(step, options) {
    const { method, blockSize } = options;
    const balance = new Balance(step, options, "over");
    if (method === "random") return resampleRowByRow(balance);
    const setting = { ...options, random: balance.random };

    const seedsOf = (cloud: Cloud, label: string): Seed[] => {
      const size = cloud.placesOf(label).length;
      const about = `in a block, the class ${quote(label)} has`;
      if (size === 0) step.warn(`${about} only rows with gaps, and gets no new ones. Impute first.`);
      if (size === 1) step.warn(`${about} one complete row, which is copied. Raise blockSize and the warm-up.`);
      if (size < 2) return SEEDINGS.smote(cloud, label, setting);
      const seeds = SEEDINGS[method](cloud, label, setting).filter(({ weight }) => weight > 0);
      if (seeds.length > 0) return seeds;
      step.warn(`${about} no row that ${method} would start from, so smote is used there.`);
      return SEEDINGS.smote(cloud, label, setting);
    };

    return resampleInBlocks(balance, ({ cloud, classes, isForeseen }) => {
      const added = [...classes].flatMap(([label, { rows, owed }]) => {
        const most = balance.quota(classes, label) + blockSize * (isForeseen ? MOST_BLOCKS_OWED : 1);
        if (isForeseen && owed > most)
          step.warn(`the class ${quote(label)} is due more new rows than blockSize allows, and may fall short.`);
        const wanted = Math.min(owed, most) - rows;
        const seeds = wanted > 0 ? seedsOf(cloud, label) : [];
        return seeds.length > 0 ? synthesize(seeds, wanted, balance.random) : [];
      });
      return { added, removed: method === "smote_tomek" ? new Cloud([...cloud.points, ...added]).tomekLinked() : [] };
    });
  },
});
