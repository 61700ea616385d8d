import * as z from "zod";
import { allColumns, defineOperator, share } from "../../src/core/contract/index.js";
import { countGaps, lateGapWatch } from "./gap-counts.js";

export const dropMissingData = defineOperator({
  name: "DropMissingData",
  summary: "Drops rows that have gaps.",
  notes:
    "`threshold` and `minPresent` go by all of `columns`, whatever `missingOnly` and `how` say. Dropped rows go to the side output.",
  learns: "once",
  learnsWith: ({ missingOnly, threshold, minPresent }) =>
    missingOnly && (threshold ?? minPresent) === undefined ? "once" : "nothing",
  options: {
    ...allColumns,
    missingOnly: z.boolean().default(true).describe("Look only at the columns that had a gap in the warm-up."),
    how: z
      .enum(["any", "all"])
      .default("any")
      .describe("Drop a row if any of those columns has a gap, or only if all do."),
    threshold: share.optional().describe("Keep a row if at least this share of the columns is present."),
    minPresent: z.int().min(0).optional().describe("Keep a row if at least this many of the columns are present."),
  },
  validate: ({ threshold, minPresent }) =>
    threshold !== undefined && minPresent !== undefined ? "give threshold or minPresent, not both." : undefined,
  example: {
    params: {},
    input: ["name,age,city", "Ada,36,Oslo", "Ben,,Lima", "Cy,20,", "Di,90,Kyiv"],
    output: ["name,age,city", "Ada,36,Oslo", "Di,90,Kyiv"],
  },
  create(step, { missingOnly, how, threshold, minPresent }) {
    const { counts, learn } = countGaps(step);
    const quota = threshold === undefined ? minPresent : Math.ceil(threshold * counts.length - 1e-9);
    const watched = (): typeof counts =>
      quota === undefined && missingOnly ? counts.filter((gaps) => gaps.share() > 0) : counts;
    return {
      learn,
      describe: () => ({ columns: watched().map(({ column }) => column.name) }),
      bind(out) {
        const drop = out.dropper();
        const columns = watched();
        const needed = quota ?? (how === "any" ? columns.length : Math.min(1, columns.length));
        const ignored = columns === counts ? [] : counts.filter((gaps) => !(gaps.share() > 0));
        const watch = lateGapWatch(step, ignored, "To drop those rows too, pass --no-missing-only.");
        return (row) => {
          watch(row);
          let present = 0;
          for (const { isGap } of columns) if (!isGap(row)) present++;
          if (present < needed) drop();
        };
      },
    };
  },
});
