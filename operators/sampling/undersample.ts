import * as z from "zod";
import { count, defineOperator, numberColumns, quote } from "../../src/core/contract/index.js";
import { compareText } from "../../src/stats/order.js";
import { BALANCE_NOTES, Balance, balanceOptions } from "./balance.js";
import { type Block, resampleInBlocks } from "./blocks.js";
import type { Cloud, Point } from "./cloud.js";
import { nearMissOrder } from "./near-miss.js";
import { type ClassSizes, checkAim } from "./ratio.js";
import { resampleRowByRow } from "./row-by-row.js";

/** On a tie, the one that came first. */
function smallestOf(sizes: ClassSizes): string {
  return [...sizes].reduce((least, next) => (next[1].rows < least[1].rows ? next : least))[0];
}

/** Whether the commonest class among a point's neighbours is another. Of classes that tie, the first in sorted order wins. */
function losesVote(cloud: Cloud, place: number, count: number): boolean {
  const labels = cloud.neighbors(place, count).map((other) => cloud.points[other].label);
  const votes = (label: string): number => labels.filter((other) => other === label).length;
  const [winner] = labels.toSorted((a, b) => votes(b) - votes(a) || compareText(a, b));
  return winner !== undefined && winner !== cloud.points[place].label;
}

export const undersample = defineOperator({
  name: "Undersample",
  summary: "Removes rows of the larger classes, at random or by their neighbours.",
  notes:
    "`random` decides on each row as it comes; the other methods hold a block. `near_miss` keeps the rows with the " +
    "least mean distance to their nearest rows of the smallest class (version 1) or to their farthest (2); version 3 " +
    "lists the rows nearest to each of that class, and keeps the most distant of those and no others, so it may fall short of the ratio. " +
    "Versions 1 and 2 keep rows with " +
    "gaps last. `tomek_links` and `edited_nearest_neighbours` clean the border, and aim at no ratio: outside the " +
    "smallest class, they remove a row that forms a pair of nearest neighbours with one of another class, or that " +
    "has any of another class among its neighbours (with `kindSel: mode`, more of some class than of its own). Removed rows go to the side output.\n\n" +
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
    nNeighborsVer3: count.optional().describe("How many rows version 3 lists for each. Default: nNeighbors."),
    kindSel: z
      .enum(["all", "mode"])
      .default("all")
      .describe("Whether all neighbours must share a row's class, or their commonest class be its own."),
    replacement: z.boolean().default(false).describe("With the method random, a row may be drawn more than once."),
    ...balanceOptions,
  },
  validate(options) {
    const { method, ratio, classSizes, replacement } = options;
    if (replacement && method !== "random") return "replacement is for the method random.";
    if (method === "random" || method === "near_miss") return checkAim(options);
    if (ratio === "auto" && classSizes === undefined) return undefined;
    return `${method} removes what it finds, and cannot aim at a ratio. Use random or near_miss.`;
  },
  onlyWith: {
    version: { method: ["near_miss"] },
    nNeighborsVer3: { method: ["near_miss"] },
    kindSel: { method: ["edited_nearest_neighbours"] },
    nNeighbors: { method: ["near_miss", "edited_nearest_neighbours"] },
  },
  example: {
    params: { target: "late", method: "near_miss" },
    input: ["rain,late", "0,no", "5,no", "8,yes", "1,no", "6,no", "9,yes"],
    output: ["rain,late", "5,no", "8,yes", "6,no", "9,yes"],
  },
  create(step, options) {
    const { method, version, nNeighbors, kindSel } = options;
    const balance = new Balance(step, options, "under");
    if (method === "random") return resampleRowByRow(balance, options.replacement);

    const surplus = ({ members, cloud, classes, sizes }: Block, smallest: string): Point[] =>
      [...classes].flatMap(([label, { rows, owed }]) => {
        const anchors = cloud.ofClass(smallest);
        const shortlists = version === 3 && anchors.points.length > 0;
        if ((owed >= rows && !shortlists) || balance.quota(sizes, label) === sizes.get(label)?.rows) return [];
        const own = members.filter((member) => member.label === label);
        const ranked = nearMissOrder(cloud.ofClass(label), anchors, options);
        const kept = new Set((shortlists ? ranked : [...new Set([...ranked, ...own])]).slice(0, Math.max(0, owed)));
        if (kept.size < Math.min(owed, rows))
          step.warn(
            `version 3 lists fewer rows of the class ${quote(label)} than the ratio allows. For more, raise nNeighborsVer3.`,
          );
        return own.filter((member) => !kept.has(member));
      });

    return resampleInBlocks(balance, (block) => {
      const { cloud } = block;
      const smallest = smallestOf(block.sizes);
      if (method === "near_miss") return { removed: surplus(block, smallest) };
      if (method === "tomek_links") return { removed: cloud.tomekLinked().filter(({ label }) => label !== smallest) };
      // Wilson (1972).
      const isOutvoted = (place: number): boolean =>
        kindSel === "all" ? cloud.foreignShare(place, nNeighbors) > 0 : losesVote(cloud, place, nNeighbors);
      return {
        removed: cloud.points.filter(({ label }, place) => label !== smallest && isOutvoted(place)),
      };
    });
  },
});
