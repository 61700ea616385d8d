import * as z from "zod";
import { defineOperator } from "../../src/core/contract/index.js";
import { combinations } from "../../src/stats/combinations.js";
import { textOptions } from "./derive.js";
import { joinGroups, readParts, separatorOption } from "./join.js";

/** One at a time, so that the limit on columns stops a runaway before the groups fill the memory. */
function* groupsUpTo<Item>(items: readonly Item[], degree: number): Generator<Item[]> {
  for (let size = 2; size <= Math.min(degree, items.length); size++) yield* combinations(items, size);
}

export const interactionFeatures = defineOperator({
  name: "InteractionFeatures",
  summary: "Joins every pair of columns, or larger groups too, into crossed categories.",
  notes: "Appends `{a}__{b}` as CombineFeatures does, the smaller groups first. Named columns may be of any type.",
  learns: "nothing",
  options: {
    ...textOptions,
    degree: z.int().min(2).default(2).describe("The most columns in a group."),
    ...separatorOption,
  },
  example: {
    params: {},
    input: ["city,day,seat", "Oslo,Mon,aisle", "Lima,Fri,"],
    output: [
      "city,day,seat,city__day,city__seat,day__seat",
      "Oslo,Mon,aisle,Oslo_Mon,Oslo_aisle,Mon_aisle",
      "Lima,Fri,,Lima_Fri,Lima_null,Fri_null",
    ],
  },
  create(step, { columns, degree, separator }) {
    const parts = readParts(step, step.choose(columns ? "category" : "text"));
    if (parts.length === 1) step.fail("it needs two columns or more. Name them with its columns option.");
    return { bind: (out) => joinGroups(out, groupsUpTo(parts, degree), separator) };
  },
});
