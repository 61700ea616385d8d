import {
  allColumns,
  Box,
  count,
  defineOperator,
  is,
  keyOptions,
  suffixOption,
  type Value,
} from "../../src/core/contract/index.js";

/** For each column: its last value, and how many gaps have come since. */
interface Carried {
  last: Value[];
  gaps: number[];
}

export const forwardFill = defineOperator({
  name: "ForwardFill",
  summary: "Fills each gap with the last value that its key had.",
  notes: "Gaps before a key's first value stay, and so do those past `limit` in a run. Other keys' rows do not count.",
  learns: "history",
  options: {
    ...allColumns,
    ...suffixOption,
    ...keyOptions,
    limit: count.optional().describe("The most gaps in a row to fill. Default: no limit."),
  },
  example: {
    params: { by: ["sensor"], limit: 1 },
    input: ["sensor,level", "a,4", "b,", "b,9", "a,", "a,", "b,"],
    output: ["sensor,level", "a,4", "b,", "b,9", "a,4", "a,", "b,9"],
  },
  create(step, { limit = Number.POSITIVE_INFINITY }) {
    const columns = step.values();
    const form = is.record<Carried>({
      last: is.list(is.optional(is.present), columns.length),
      gaps: is.list(is.count, columns.length),
    });
    const carried = step.perKey(
      "carried",
      () => new Box<Carried>({ last: columns.map(() => undefined), gaps: columns.map(() => 0) }, form),
    );
    return {
      bind(out) {
        const results = columns.map((column) => out.replace(column, { type: column.type }));
        return (row) => {
          const { last, gaps } = carried.current().value;
          for (let i = 0; i < columns.length; i++) {
            const value = columns[i].at(row);
            gaps[i] = value === undefined ? gaps[i] + 1 : 0;
            last[i] = value ?? last[i];
            results[i].set(row, gaps[i] <= limit ? last[i] : undefined);
          }
        };
      },
    };
  },
});
