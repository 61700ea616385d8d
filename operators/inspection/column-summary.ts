import { type ColumnType, holdsText, is, isUntyped, TRAITS, type Value } from "../../src/core/contract/index.js";
import { CellReader } from "../../src/core/data/cell-reader.js";
import { parseVector } from "../../src/core/data/vector.js";
import { majorityType, noKinds } from "../../src/core/input/typing.js";
import { Moments } from "../../src/stats/moments/moments.js";
import { type Histogram, histogramOf } from "../../src/stats/quantiles/histogram.js";
import type { Saveable } from "../../src/stats/saveable.js";
import { checkShape } from "../../src/stats/shape.js";
import { NumberTally, TextTally } from "./tallies.js";
import { type Shown, shown } from "./watched.js";

export const TRACKED_TEXTS = 10_000;
const COMMONEST = 10;
/** Once a table has overflowed, it cannot tell which of the values that are rarer than this come most often. */
const LEAST_KNOWN_SHARE = 0.002;
const PERCENTILES = [1, 5, 25, 50, 75, 95, 99] as const;
/** A column that was empty in the warm-up comes as text, with `NA` and its like left in. */
const MARKS = new CellReader();

export interface Frequency {
  readonly value: Shown;
  readonly count: number;
}

/** Of the numbers in a column, of its datetimes in epoch milliseconds, or of how many values its vectors have. */
export interface NumberProfile {
  readonly min: number;
  readonly max: number;
  readonly mean: number;
  /** Of the population. */
  readonly std: number;
  readonly quantiles: Readonly<Record<`p${(typeof PERCENTILES)[number]}`, number>>;
  readonly histogram: Histogram;
}

export interface ColumnProfile extends Partial<NumberProfile> {
  readonly type: ColumnType;
  /** How many rows have a value, and how many have a gap. */
  readonly count: number;
  readonly missing: number;
  readonly distinct: number;
  /** If not, the distinct count, the quantiles and the histogram are estimates, and a frequency may be too low. */
  readonly exact: boolean;
  readonly commonest: readonly Frequency[];
  /** The values that are not of the column's type, if there are any. */
  readonly strays?: { readonly count: number; readonly commonest: readonly Frequency[] };
}

export function hasNumbers<Profile extends ColumnProfile>(profile: Profile): profile is Profile & NumberProfile {
  return profile.histogram !== undefined;
}

interface SavedSummary {
  missing: number;
  fractions: number;
  moments: ReturnType<Moments["save"]>;
  numbers: ReturnType<NumberTally["save"]>;
  texts: ReturnType<TextTally["save"]>;
}

/** All that a profile says of one column, in bounded memory. */
export class ColumnSummary implements Saveable<SavedSummary> {
  private missing = 0;
  /** How many of the numbers are not whole. */
  private fractions = 0;
  private readonly moments = new Moments();
  private readonly numbers = new NumberTally();
  private readonly texts: TextTally;

  constructor(
    private readonly declared: ColumnType,
    maxTracked: number = TRACKED_TEXTS,
  ) {
    this.texts = new TextTally(maxTracked);
  }

  get evicted(): number {
    return this.texts.table.evicted;
  }

  /** A vector counts as the number of its values. */
  add(given: Value): void {
    const value =
      typeof given === "string" && TRAITS[this.declared].isVector ? parseVector(given)?.values.length : given;
    if (typeof value === "number") {
      this.moments.add(value);
      this.numbers.add(value);
      if (!Number.isInteger(value)) this.fractions++;
    } else if (value === undefined || (isUntyped(this.declared) && MARKS.isGap(value))) this.missing++;
    else this.texts.add(value);
  }

  profile(): ColumnProfile {
    const { numbers, texts, missing, type } = this;
    const count = this.moments.count + texts.table.total;
    const exact = numbers.isExact && texts.isExact;
    const least = exact ? 1 : LEAST_KNOWN_SHARE * count;
    const frequentTexts = texts.mostFrequent(COMMONEST);
    const listed = (entries: readonly (readonly [Value, number])[]): Frequency[] =>
      entries.slice(0, COMMONEST).map(([value, times]) => ({ value: shown(value, type), count: times }));
    const frequent = [...numbers.mostFrequent(COMMONEST), ...frequentTexts].filter(([, times]) => times >= least);
    const hasStrays = !holdsText(type) && texts.table.total > 0;
    return {
      type,
      count,
      missing,
      distinct: Math.min(numbers.distinct, this.mostNumbers) + Math.min(texts.distinct, texts.table.total),
      exact,
      ...((TRAITS[type].isContinuous || TRAITS[type].isVector) && this.moments.count > 0 && this.ofNumbers()),
      commonest: listed(frequent.sort((a, b) => b[1] - a[1])),
      ...(hasStrays && { strays: { count: texts.table.total, commonest: listed(frequentTexts) } }),
    };
  }

  merge(other: ColumnSummary): void {
    this.missing += other.missing;
    this.fractions += other.fractions;
    this.moments.merge(other.moments);
    this.numbers.merge(other.numbers);
    this.texts.merge(other.texts);
  }

  save(): SavedSummary {
    const { missing, fractions, moments, numbers, texts } = this;
    return { missing, fractions, moments: moments.save(), numbers: numbers.save(), texts: texts.save() };
  }

  load(saved: SavedSummary): void {
    checkShape("a column's profile", saved, { missing: is.count, fractions: is.count });
    [this.missing, this.fractions] = [saved.missing, saved.fractions];
    this.moments.load(saved.moments);
    this.numbers.load(saved.numbers);
    this.texts.load(saved.texts);
  }

  /** A column that the warm-up found empty takes its type from what came later. */
  private get type(): ColumnType {
    if (!isUntyped(this.declared)) return this.declared;
    return majorityType({ ...noKinds(), number: this.moments.count, text: this.texts.table.total });
  }

  /** An estimate of the distinct numbers cannot be right if it is above this. */
  private get mostNumbers(): number {
    const { count, min, max } = this.moments;
    return count > 0 && this.fractions === 0 ? Math.min(count, max - min + 1) : count;
  }

  private ofNumbers(): NumberProfile {
    const { min, max, mean, std } = this.moments;
    const { table } = this.numbers;
    const quantiles = Object.fromEntries(PERCENTILES.map((p) => [`p${p}`, table.quantile(p / 100)]));
    const grain = TRAITS[this.declared].isTime ? "milliseconds" : this.fractions === 0 ? "whole" : "decimal";
    const histogram = histogramOf(table, grain);
    return { min, max, mean, std, quantiles: quantiles as NumberProfile["quantiles"], histogram };
  }
}
