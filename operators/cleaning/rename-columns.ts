import * as z from "zod";
import { columnName, defineOperator } from "../../src/core/contract/index.js";

export const renameColumns = defineOperator({
  name: "RenameColumns",
  summary: "Gives columns new names.",
  notes:
    "The names change together, so `a=b,b=a` swaps two. No column moves, and a renamed target, key or time keeps its role.",
  learns: "nothing",
  options: { mapping: z.record(z.string(), columnName).describe("Each old name with its new one.") },
  positional: "mapping",
  example: {
    params: { mapping: { temp: "celsius" } },
    input: ["city,temp,wind", "Oslo,4,12", "Lima,22,3"],
    output: ["city,celsius,wind", "Oslo,4,12", "Lima,22,3"],
  },
  create(step, { mapping }) {
    const renamings = Object.entries(mapping).map(([old, name]) => ({ column: step.column(old), name }));
    step.require(renamings.map(({ column }) => column));
    return {
      bind(out) {
        for (const { column, name } of renamings) out.rename(column, name);
        return undefined;
      },
      inverse(fields) {
        const oldNames = new Map(renamings.map(({ column, name }) => [name, column.name]));
        const cells = [...fields];
        fields.clear();
        for (const [name, cell] of cells) fields.set(oldNames.get(name) ?? name, cell);
      },
    };
  },
});
