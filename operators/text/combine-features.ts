import * as z from "zod";
import { columnName, columnNames, defineOperator, keepOriginal } from "../../src/core/contract/index.js";
import { joinGroups, readParts, separatorOption } from "./join.js";

export const combineFeatures = defineOperator({
  name: "CombineFeatures",
  summary: "Joins the values of several columns into one category.",
  notes: "Appends `{a}__{b}` for each group. The columns may be of any type, and a gap is written as `null`.",
  learns: "nothing",
  options: {
    groups: z
      .union([columnNames.transform((only) => [only]), z.array(z.array(columnName)).min(1)])
      .describe("The columns to join: one list, or a list of lists."),
    ...separatorOption,
    names: columnNames.optional().describe("A name for each group's column."),
    ...keepOriginal,
  },
  positional: "groups",
  validate({ groups, names }) {
    if (groups.some(({ length }) => length < 2)) return "a group needs two columns or more.";
    if (names === undefined || names.length === groups.length) return undefined;
    return `names needs one name a group: ${groups.length}, not ${names.length}.`;
  },
  example: {
    params: { groups: ["city", "gate"] },
    input: ["city,gate", "Oslo,12", "Lima,"],
    output: ["city,gate,city__gate", "Oslo,12,Oslo_12", "Lima,,Lima_null"],
  },
  create(step, { groups, separator, names }) {
    const parts = groups.map((members) =>
      readParts(
        step,
        members.map((name) => step.column(name)),
      ),
    );
    return { bind: (out) => joinGroups(out, parts, separator, names) };
  },
});
