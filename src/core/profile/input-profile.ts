// What a model remembers of the rows that it was fitted on, for later rows to be held against.
import { Counts } from "../../stats/counts/counts.js";
import * as is from "../../stats/forms.js";
import { textFingerprint } from "../../stats/hashing/fingerprint.js";
import { areLandmarks, type Landmarks, landmarksOf, mergeLandmarks } from "../../stats/quantiles/landmarks.js";
import { Quantiles } from "../../stats/quantiles/quantiles.js";
import type { Batch } from "../data/batch.js";
import type { InputColumn } from "../data/column.js";
import type { Settings } from "../spec/settings.js";
import { ColumnReader, measureOf } from "./column-reader.js";

const TRACKED = 10_000;
const MOST_NAMES = 20;
const LONGEST_NAME = 80;

interface ProfileLimits {
  readonly columns: number;
  readonly categories: number;
  /** A category that came less often is known only by its hash. */
  readonly leastNamed: number;
}

/** A model is passed around, so it should stay small, and not spell out the rare values that identify people. */
const MODEL_LIMITS: ProfileLimits = { columns: 500, categories: 1000, leastNamed: 10 };
const NO_LIMITS: ProfileLimits = { columns: Number.POSITIVE_INFINITY, categories: TRACKED, leastNamed: 1 };

/** The commonest categories, first to last. */
export interface CategoryCounts {
  readonly hashes: readonly number[];
  readonly counts: readonly number[];
  /** Of the first few. */
  readonly names: readonly string[];
  /** There were no others. */
  readonly complete: boolean;
}

export interface ColumnSketch {
  readonly name: string;
  readonly gaps: number;
  /** Without the values that were no numbers. */
  readonly numbers?: Landmarks | undefined;
  readonly categories?: CategoryCounts | undefined;
}

export interface InputProfile {
  readonly rows: number;
  readonly columns: readonly ColumnSketch[];
}

export function isInputProfile(value: unknown): boolean {
  const categories = is.record<CategoryCounts>(
    { hashes: is.set(is.count), counts: is.list(is.count), names: is.list(is.text), complete: is.flag },
    ({ hashes, counts, names }) => counts.length === hashes.length && names.length <= hashes.length,
  );
  const column = is.record<ColumnSketch>({
    name: is.text,
    gaps: is.count,
    numbers: is.optional(areLandmarks),
    categories: is.optional(categories),
  });
  return is.record<InputProfile>({ rows: is.count, columns: is.list(column) })(value);
}

function commonest(counts: Counts, limits: ProfileLimits): CategoryCounts {
  const entries = counts.mostFrequent(limits.categories);
  return {
    hashes: entries.map(([category]) => textFingerprint(category)),
    counts: entries.map(([, count]) => count),
    names: entries
      .slice(0, MOST_NAMES)
      .flatMap(([name, count]) => (count < limits.leastNamed ? [] : name.slice(0, LONGEST_NAME))),
    complete: counts.evicted === 0 && counts.size === entries.length,
  };
}

/** Makes the profile of an input, in bounded memory. */
class InputProfiler {
  private rows = 0;
  private readonly reader: ColumnReader;
  private readonly tallies: { readonly name: string; gaps: number; numbers?: Quantiles; categories?: Counts }[];

  constructor(
    columns: readonly InputColumn[],
    settings: Settings,
    private readonly limits: ProfileLimits,
  ) {
    const kept = columns.slice(0, limits.columns);
    this.reader = new ColumnReader(kept, settings);
    this.tallies = kept.map((column) => ({
      name: column.name,
      gaps: 0,
      ...(measureOf(column) === "numbers" && { numbers: new Quantiles() }),
      ...(measureOf(column) === "categories" && { categories: new Counts(TRACKED) }),
    }));
  }

  add(batch: Batch): void {
    this.reader.load(batch);
    this.rows += batch.length;
    for (const [at, tally] of this.tallies.entries()) {
      const read = this.reader.readers[at];
      const { numbers, categories } = tally;
      for (let row = 0; row < batch.length; row++) {
        const value = read(row);
        if (value === undefined) tally.gaps++;
        else if (typeof value === "number") numbers?.add(value);
        else categories?.add(value);
      }
    }
  }

  profile(): InputProfile {
    const columns = this.tallies.map(({ name, gaps, numbers, categories }) => ({
      name,
      gaps,
      ...(numbers && { numbers: landmarksOf(numbers) }),
      ...(categories && { categories: commonest(categories, this.limits) }),
    }));
    return { rows: this.rows, columns };
  }
}

/** An engine is given one, so that a bundle which makes no profile need not hold the sketches. */
export type ProfilerMaker = (
  columns: readonly InputColumn[],
  settings: Settings,
) => Pick<InputProfiler, "add" | "profile">;

export const modelProfiler: ProfilerMaker = (columns, settings) => new InputProfiler(columns, settings, MODEL_LIMITS);
export const fullProfiler: ProfilerMaker = (columns, settings) => new InputProfiler(columns, settings, NO_LIMITS);

function mergeCategories(a: CategoryCounts, b: CategoryCounts): CategoryCounts {
  const merged = new Map<number, { hash: number; count: number; name: string | undefined }>();
  for (const { hashes, counts, names } of [a, b]) {
    for (const [at, hash] of hashes.entries()) {
      const known = merged.get(hash);
      merged.set(hash, { hash, count: counts[at] + (known?.count ?? 0), name: names[at] ?? known?.name });
    }
  }
  const kept = [...merged.values()].sort((x, y) => y.count - x.count).slice(0, MODEL_LIMITS.categories);
  const unnamed = kept.findIndex(({ name }, at) => name === undefined || at === MOST_NAMES);
  return {
    hashes: kept.map(({ hash }) => hash),
    counts: kept.map(({ count }) => count),
    names: kept.slice(0, unnamed < 0 ? undefined : unnamed).map(({ name = "" }) => name),
    complete: a.complete && b.complete && kept.length === merged.size,
  };
}

/** The profile of two shards together; undefined unless both have one. */
export function mergeProfiles(a: InputProfile | undefined, b: InputProfile | undefined): InputProfile | undefined {
  if (a === undefined || b === undefined) return undefined;
  const columns = a.columns.flatMap(({ name, gaps, numbers, categories }) => {
    const other = b.columns.find((column) => column.name === name);
    if (other === undefined) return [];
    return {
      name,
      gaps: gaps + other.gaps,
      ...(numbers && other.numbers && { numbers: mergeLandmarks(numbers, other.numbers) }),
      ...(categories && other.categories && { categories: mergeCategories(categories, other.categories) }),
    };
  });
  return { rows: a.rows + b.rows, columns };
}
