import { type ColumnType, isUntyped, TRAITS, type Value } from "../../src/core/contract/index.js";
import type { TextIds } from "../../src/stats/hashing/text-ids.js";

/** A column of a table, by its name there. */
export interface TableColumn {
  readonly name: string;
  readonly path: readonly string[];
  readonly type: ColumnType;
}

/** Whether a column's values can go where those of another reading of the table went. */
export function canStandFor({ name, type }: TableColumn, earlier: TableColumn): boolean {
  return name === earlier.name && (type === earlier.type || (isUntyped(earlier.type) && !TRAITS[type].isCoded));
}

/** One string for the parts of a key. A gap is a key like any other. */
export function joinKey(parts: readonly (string | undefined)[]): string {
  return parts.length === 1 ? (parts[0] ?? "") : JSON.stringify(parts);
}

/** Each key's rows in order of time: those of key `k` are `rows[starts[k]]` up to `rows[starts[k + 1]]`. */
export class Versions {
  private readonly starts: Int32Array;
  private readonly rows: Int32Array;

  /** `keys` has the number of each row's key. Of rows with one key and time, the later in the table counts. */
  constructor(
    keyCount: number,
    keys: readonly number[],
    private readonly times: readonly number[],
  ) {
    const starts = new Int32Array(keyCount + 1);
    for (const key of keys) starts[key + 1]++;
    for (let key = 0; key < keyCount; key++) starts[key + 1] += starts[key];
    const rows = new Int32Array(keys.length);
    const next = starts.slice();
    const unsorted = new Set<number>();
    for (const [row, key] of keys.entries()) {
      const at = next[key]++;
      rows[at] = row;
      if (at > starts[key] && times[rows[at - 1]] > times[row]) unsorted.add(key);
    }
    for (const key of unsorted)
      rows.subarray(starts[key], starts[key + 1]).sort((a, b) => times[a] - times[b] || a - b);
    this.starts = starts;
    this.rows = rows;
  }

  /** The key's latest row at or before `time`, if that is no more than `ttl` earlier; else -1. */
  asOf(key: number, time: number, ttl: number): number {
    const { starts, rows, times } = this;
    let low = starts[key];
    for (let high = starts[key + 1]; low < high; ) {
      const middle = (low + high) >>> 1;
      if (times[rows[middle]] <= time) low = middle + 1;
      else high = middle;
    }
    return low > starts[key] && time - times[rows[low - 1]] <= ttl ? rows[low - 1] : -1;
  }
}

/** A table in memory, a column at a time. */
export interface TableIndex {
  readonly rows: number;
  readonly columns: readonly TableColumn[];
  readonly values: readonly (readonly Value[])[];
  /** The number of each key, which without `versions` is also its row. */
  readonly keys: TextIds;
  /** For each part of the key: from a category of the stream to the way that `keys` spells it. */
  readonly spellings: readonly ((category: string) => string)[];
  readonly versions: Versions | undefined;
  /** Of the keys, times and values, whichever format they came in. */
  readonly fingerprint: string;
  readonly warnings: readonly string[];
}
