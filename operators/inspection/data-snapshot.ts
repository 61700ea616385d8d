import { Box, count, defineOperator, is } from "../../src/core/contract/index.js";
import { type Shown, shownRow, watched, watchOptions } from "./watched.js";

class FirstRows extends Box<Record<string, Shown>[]> {
  constructor(private readonly capacity: number) {
    super([], is.list(is.record({})));
  }

  get isFull(): boolean {
    return this.value.length >= this.capacity;
  }

  merge(other: FirstRows): void {
    this.value = [...this.value, ...other.value].slice(0, this.capacity);
  }
}

export const dataSnapshot = defineOperator({
  name: "DataSnapshot",
  summary: "Keeps the first rows that reach it, to look at later, and changes nothing.",
  notes:
    "Read the rows with `describe()`, or from a model or a checkpoint with `fe-stream explain`. They are saved in " +
    "that file, so leave out any column that must stay private.",
  learns: "sketch",
  options: { ...watchOptions, rows: count.max(10_000).default(5).describe("How many rows to keep.") },
  example: {
    params: { rows: 2 },
    input: ["flight,delay", "AA1,-10", "BA2,", "CX3,50"],
    output: ["flight,delay", "AA1,-10", "BA2,", "CX3,50"],
  },
  create(step, options) {
    const columns = watched(step, options);
    const first = step.learnt("rows", new FirstRows(options.rows));
    return {
      learn(row) {
        if (!first.isFull) first.value.push(shownRow(columns, row));
      },
      bind: () => undefined,
      describe: () => ({ head: first.value }),
    };
  },
});
