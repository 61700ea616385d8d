import {
  allColumns,
  count,
  defineOperator,
  historyOf,
  is,
  keyOptions,
  suffixOption,
  type Value,
  whenOption,
} from "../../src/core/contract/index.js";
import { checkShape } from "../../src/stats/shape.js";

/** For each column: its last value, and how many gaps have come since. */
class Carried {
  last: Value[];
  gaps: number[];

  constructor(columns: number) {
    this.last = new Array<Value>(columns).fill(undefined);
    this.gaps = new Array<number>(columns).fill(0);
  }

  prepareUndo(): () => void {
    const { last, gaps } = this.save();
    return () => Object.assign(this, { last, gaps });
  }

  save(): Pick<Carried, "last" | "gaps"> {
    return { last: [...this.last], gaps: [...this.gaps] };
  }

  load(saved: Pick<Carried, "last" | "gaps">): void {
    const { length } = this.gaps;
    checkShape("a fill", saved, { last: is.list(is.optional(is.present), length), gaps: is.list(is.count, length) });
    [this.last, this.gaps] = [[...saved.last], [...saved.gaps]];
  }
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
    ...whenOption(),
    limit: count.optional().describe("The most gaps in a row to fill. Default: no limit."),
  },
  example: {
    params: { by: ["sensor"], limit: 1 },
    input: ["sensor,level", "a,4", "b,", "b,9", "a,", "a,", "b,"],
    output: ["sensor,level", "a,4", "b,", "b,9", "a,4", "a,", "b,9"],
  },
  create(step, options) {
    const { limit = Number.POSITIVE_INFINITY } = options;
    const columns = step.values();
    const carried = step.perKey("carried", () => new Carried(columns.length));
    const history = historyOf(step, options);
    return {
      bind(out) {
        const results = columns.map((column) => history.outputs(out).replace(column, { type: column.type }));
        return (row) => {
          const enters = history.enters(row);
          const { last, gaps } = carried.current(enters);
          for (let i = 0; i < columns.length; i++) {
            const value = columns[i].at(row);
            results[i].set(row, value ?? (gaps[i] < limit ? last[i] : undefined));
            if (!enters) continue;
            gaps[i] = value === undefined ? gaps[i] + 1 : 0;
            last[i] = value ?? last[i];
          }
        };
      },
    };
  },
});
