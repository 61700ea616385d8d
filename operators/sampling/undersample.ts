import * as z from "zod";
import { count, defineOperator, numberColumns } from "../../src/core/contract/index.js";
import { BALANCE_NOTES, Balance, balanceOptions } from "./balance.js";
import { type Block, resampleInBlocks } from "./blocks.js";
import type { Point } from "./cloud.js";
import { nearMissOrder } from "./near-miss.js";
import type { ClassSizes } from "./ratio.js";
import { resampleRowByRow } from "./row-by-row.js";

/** On a tie, the one that came first. */
function smallestOf(sizes: ClassSizes): string {
  return [...sizes].reduce((least, next) => (next[1].rows < least[1].rows ? next : least))[0];
}

export const undersample = defineOperator({
  name: "Undersample",
  summary: "Removes rows of the larger classes, at random or by their neighbours.",
  notes:
    "`random` decides on each row as it comes; the other methods hold a block. `near_miss` keeps the rows with the " +
    "least mean distance to their nearest rows of the smallest class (version 1) or to their farthest (2); version 3 " +
    "lists the rows nearest to each of that class, and keeps the most distant of those first. It keeps rows with " +
    "gaps last. `tomek_links` and `edited_nearest_neighbours` clean the border, and aim at no ratio: outside the " +
    "smallest class, they remove a row that forms a pair of nearest neighbours with one of another class, or that " +
    "has any of another class among its neighbours. Removed rows go to the side output.\n\n" +
    BALANCE_NOTES,
  learns: "once",
  options: {
    method: z
      .enum(["random", "near_miss", "tomek_links", "edited_nearest_neighbours"])
      .default("random")
      .describe("How the rows are chosen."),
    ...numberColumns,
    version: z.int().min(1).max(3).default(1).describe("Which version of near_miss."),
    nNeighbors: count.default(3).describe("How many neighbours near_miss and edited_nearest_neighbours go by."),
    replacement: z.boolean().default(false).describe("With the method random, a row may be drawn more than once."),
    ...balanceOptions,
  },
  validate({ method, ratio, replacement }) {
    if (replacement && method !== "random") return "replacement is for the method random.";
    if (ratio === "auto" || method === "random" || method === "near_miss") return undefined;
    return `${method} removes what it finds, and cannot aim at a ratio. Use random or near_miss.`;
  },
  onlyWith: { version: { method: ["near_miss"] }, nNeighbors: { method: ["near_miss", "edited_nearest_neighbours"] } },
  example: {
    params: { target: "late", method: "near_miss" },
    input: ["rain,late", "0,no", "5,no", "8,yes", "1,no", "6,no", "9,yes"],
    output: ["rain,late", "5,no", "8,yes", "6,no", "9,yes"],
  },
  create(step, options) {
    const { method, version, nNeighbors } = options;
    const balance = new Balance(step, options, "under");
    if (method === "random") return resampleRowByRow(balance, options.replacement);

    const surplus = ({ members, cloud, classes }: Block, smallest: string): Point[] =>
      [...classes].flatMap(([label, { rows, owed }]) => {
        if (owed >= rows || balance.quota(balance.tallies, label) === balance.tallies.get(label)?.rows) return [];
        const ranked = nearMissOrder(cloud.ofClass(label), cloud.ofClass(smallest), version, nNeighbors);
        return [...new Set([...ranked, ...members.filter((member) => member.label === label)])].slice(
          Math.max(0, owed),
        );
      });

    return resampleInBlocks(balance, (block) => {
      const { cloud } = block;
      const smallest = smallestOf(balance.tallies);
      if (method === "near_miss") return { removed: surplus(block, smallest) };
      if (method === "tomek_links") return { removed: cloud.tomekLinked().filter(({ label }) => label !== smallest) };
      // Wilson (1972), in its strict form.
      return {
        removed: cloud.points.filter(
          ({ label }, place) => label !== smallest && cloud.foreignShare(place, nNeighbors) > 0,
        ),
      };
    });
  },
});
