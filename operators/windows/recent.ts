import {
  type Column,
  count,
  historyOptions,
  is,
  keepOriginal,
  listOf,
  numberColumns,
  type PerKey,
  type StepContext,
  timeOption,
  type Value,
} from "../../src/core/contract/index.js";
import type { Saveable } from "../../src/stats/saveable.js";
import { checkForm } from "../../src/stats/shape.js";

const isValue: is.Form = is.optional((value) => is.text(value) || is.number(value));

/** The last few values, in a ring that grows only as far as it is used. */
class Recent<Item> implements Saveable<Item[]> {
  private values: Item[] = [];
  private next = 0;

  constructor(private readonly capacity: number) {}

  /** The value that was pushed `rows` pushes ago, from 1; undefined if there have not been so many. */
  ago(rows: number): Item | undefined {
    const { values, next } = this;
    return rows > values.length ? undefined : values[next >= rows ? next - rows : next - rows + values.length];
  }

  push(value: Item): void {
    this.values[this.next] = value;
    if (++this.next === this.capacity) this.next = 0;
  }

  prepareUndo(): () => void {
    const { values, next } = this;
    const [length, oldest] = [values.length, values[next]];
    return () => {
      this.next = next;
      if (next < length) values[next] = oldest;
      else if (values.length > length) values.pop();
    };
  }

  /** Oldest first. */
  save(): Item[] {
    return [...this.values.slice(this.next), ...this.values.slice(0, this.next)];
  }

  load(saved: Item[]): void {
    checkForm("a lag", saved, () => is.list(isValue)(saved) && saved.length <= this.capacity);
    this.values = [...saved];
    this.next = saved.length % this.capacity;
  }
}

/** The options of an operator that looks a fixed number of rows back. */
export const lookBackOptions = {
  ...numberColumns,
  periods: listOf(count).default([1]).describe("How many rows back to look."),
  ...historyOptions(),
  ...timeOption,
  ...keepOriginal,
};

/** As many of a column's values, for each key, as the longest of `periods` needs. */
export function recentValues<Item extends Value>(
  step: StepContext,
  column: Column,
  periods: readonly number[],
): PerKey<Recent<Item>> {
  const longest = Math.max(...periods);
  return step.perKey(column.name, () => new Recent<Item>(longest));
}
