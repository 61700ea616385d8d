import * as z from "zod";
import { bindCondition, defineOperator, expressionOption } from "../../src/core/contract/index.js";
import { conditionProblem, conditions, conditionTree } from "./conditions.js";

export const filter = defineOperator({
  name: "Filter",
  summary: "Keeps the rows that meet conditions.",
  notes: [
    '`when` is an expression, such as `status >= 500 or startsWith(path, "/admin")`: see `fe-stream help expressions`. ' +
      "A row must meet both it and `where`, in which a condition is `{column, op, value}`, or the same as text:",
    "",
    "| op | as text |",
    "| --- | --- |",
    "| `eq`, `ne` | `method=GET`, `method!=GET` |",
    "| `lt`, `le`, `gt`, `ge` | `status<400`, `time>=2024-03-01` |",
    "| `in` | `method in PUT,POST` |",
    "| `matches` | `path~^/api`: a regular expression, found anywhere in the text |",
    "| `missing`, `present` | `user missing`, `user present` |",
    "",
    "A gap meets `missing` and nothing else, not even `ne`. Text is ordered by code point; to order it against digits, " +
      'put them in quotes: `zip>="5000"`. The other rows go to the side output.',
  ].join("\n"),
  learns: "nothing",
  options: {
    where: conditions.optional().describe("The conditions, such as status>=500."),
    match: z.enum(["all", "any"]).default("all").describe("Whether a row must meet all of them, or one is enough."),
    when: expressionOption().optional().describe("An expression that must be true of a row."),
  },
  positional: "where",
  validate: ({ where, when }) =>
    (where ?? when) === undefined
      ? 'option "where" is required, or else "when".'
      : where?.map(conditionProblem).find(Boolean),
  example: {
    params: { where: ["status>=500", "path~^/api"] },
    input: ["path,status", "/api/users,200", "/api/orders,503", "/home,500", "/api/items,", "/api/login,500"],
    output: ["path,status", "/api/orders,503", "/api/login,500"],
  },
  create(step, { where, match, when }) {
    const given = [where && conditionTree(step, where, match === "any" ? "or" : "and"), when];
    const [first, second] = given.flatMap((condition) => (condition ? bindCondition(step, condition).isMet : []));
    return {
      bind(out) {
        const drop = out.dropper();
        return (row) => {
          if (!first(row) || second?.(row) === false) drop();
        };
      },
    };
  },
});
