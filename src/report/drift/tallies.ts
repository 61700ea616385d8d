// The values of one column, counted in the bins that its reference sets.
import type { Value } from "../../core/data/column.js";
import type { CategoryCounts } from "../../core/profile/input-profile.js";
import { Counts } from "../../stats/counts/counts.js";
import { textFingerprint } from "../../stats/hashing/fingerprint.js";
import { type Landmarks, landmarksOf, placeOf, rankIn, totalOf } from "../../stats/quantiles/landmarks.js";
import { Quantiles } from "../../stats/quantiles/quantiles.js";
import { countBelow, countUpTo } from "../../stats/search.js";
import { cell } from "../format.js";

const BINS = 10;
/** A category has a bin of its own from this share of the reference. */
const LEAST_SHARE = 0.01;
const DRAWN_BARS = 8;
const DRAWN_BINS = 24;
const TRACKED_UNSEEN = 1000;

/** How many values the reference had, and how many there are now. */
export type Pair = readonly [reference: number, current: number];

/** Both distributions, as shares of the values that each has. */
export type Overlay =
  | { readonly kind: "bars"; readonly bars: readonly { readonly label: string; readonly shares: Pair }[] }
  | { readonly kind: "histogram"; readonly edges: readonly number[]; readonly shares: readonly Pair[] };

export interface Unseen {
  readonly count: number;
  readonly commonest: readonly { readonly value: string; readonly count: number }[];
}

export interface Tally {
  add(value: NonNullable<Value>): void;
  /** `present` is how many values that are no gap each side has. */
  bins(present: Pair): Pair[];
  overlay(present: Pair): Overlay | undefined;
  /** Undefined if it cannot be told. */
  unseen(): Unseen | undefined;
}

const sum = (counts: Iterable<number>): number => [...counts].reduce((a, b) => a + b, 0);

export function sharesOf([reference, current]: Pair, totals: Pair): Pair {
  return [reference && reference / totals[0], current && current / totals[1]];
}

/** With a last bin for what the others leave. */
function withRest(bins: readonly Pair[], [reference, current]: Pair): Pair[] {
  return [...bins, [Math.max(0, reference - sum(bins.map(([a]) => a))), current - sum(bins.map(([, b]) => b))]];
}

function unseenOf(counts: Counts): Unseen {
  return { count: counts.total, commonest: counts.mostFrequent(5).map(([value, count]) => ({ value, count })) };
}

export const ONLY_GAPS: Tally = {
  add() {},
  bins: (present) => [present],
  overlay: () => undefined,
  unseen: () => undefined,
};

export class NumberTally implements Tally {
  /** Slot 2i has the values just below landmark i, and slot 2i + 1 those at it. */
  private readonly slots: Float64Array;
  private readonly seen = new Quantiles();
  private readonly strays = new Counts(TRACKED_UNSEEN);

  constructor(private readonly reference: Landmarks) {
    this.slots = new Float64Array(2 * reference.values.length + 1);
  }

  add(value: NonNullable<Value>): void {
    if (typeof value === "string") {
      this.strays.add(value.slice(0, 200));
      return;
    }
    const { values } = this.reference;
    this.slots[countBelow(values, value) + countUpTo(values, value)]++;
    this.seen.add(value);
  }

  /** They end at the reference's deciles. A value so common as to be two of those has a bin to itself. */
  bins(present: Pair): Pair[] {
    const { reference, slots } = this;
    const total = totalOf(reference);
    const deciles = total === 0 ? [] : Array.from({ length: BINS - 1 }, (_, i) => placeOf(reference, (i + 1) / BINS));
    const ends = deciles.map((place, i) => 2 * place + (place === deciles[i + 1] && place !== deciles[i - 1] ? 1 : 2));
    const before = (slot: number): number =>
      slot === 0 ? 0 : ((slot % 2 === 1 ? reference.below[slot >> 1] : reference.upTo[(slot >> 1) - 1]) ?? total);
    const bins = [...ends, slots.length].map((end, i): Pair => {
      const start = ends[i - 1] ?? 0;
      return [before(end) - before(start), sum(slots.subarray(start, end))];
    });
    return withRest(bins, present);
  }

  overlay(): Overlay | undefined {
    const sides = [this.reference, landmarksOf(this.seen)];
    const totals: Pair = [totalOf(sides[0]), totalOf(sides[1])];
    const between = (low: number, high: number, closed: boolean): Pair => {
      const [reference, current] = sides.map((side) => rankIn(side, high, closed) - rankIn(side, low, false));
      return sharesOf([reference, current], totals);
    };
    const values = [...new Set(sides.flatMap((side) => side.values))].sort((a, b) => a - b);
    if (values.length === 0) return undefined;
    if (values.length <= DRAWN_BARS)
      return { kind: "bars", bars: values.map((x) => ({ label: cell(x), shares: between(x, x, true) })) };
    const ends = (share: number): number[] => sides.flatMap((side) => side.values[placeOf(side, share)] ?? []);
    const bulk = [Math.min(...ends(0.01)), Math.max(...ends(0.99))];
    const [low, high] = bulk[0] < bulk[1] ? bulk : [values[0], values[values.length - 1]];
    // Whole numbers would fall unevenly into bins of any other width.
    const areWhole = values.every(Number.isInteger);
    const width = areWhole ? Math.ceil((high - low + 1) / DRAWN_BINS) : high / DRAWN_BINS - low / DRAWN_BINS;
    const count = areWhole ? Math.ceil((high - low + 1) / width) : DRAWN_BINS;
    const edges = Array.from({ length: count + 1 }, (_, i) => low + i * width - (areWhole ? 0.5 : 0));
    return {
      kind: "histogram",
      edges,
      shares: edges.slice(1).map((edge, i) => between(edges[i], edge, i === count - 1)),
    };
  }

  /** In a column of numbers, these are the values that are none. */
  unseen(): Unseen | undefined {
    return this.strays.total === 0 ? undefined : unseenOf(this.strays);
  }
}

export class CategoryTally implements Tally {
  private readonly places: ReadonlyMap<number, number>;
  private readonly counts: Float64Array;
  private readonly names: (string | undefined)[];
  private readonly others = new Counts(TRACKED_UNSEEN);

  constructor(private readonly reference: CategoryCounts) {
    this.places = new Map(reference.hashes.map((hash, place) => [hash, place]));
    this.counts = new Float64Array(reference.hashes.length);
    this.names = [...reference.names];
  }

  add(value: NonNullable<Value>): void {
    const category = String(value);
    const place = this.places.get(textFingerprint(category));
    if (place === undefined) this.others.add(category.slice(0, 200));
    else if (this.counts[place]++ === 0 && place < DRAWN_BARS) this.names[place] ??= category;
  }

  /**
   * The common categories, the rare ones, and the rest. Those that the reference had once are among the rest, since
   * their share is what to expect of new ones (Good, 1953). So a column of ids is stable.
   */
  bins(present: Pair): Pair[] {
    const repeated = this.pairs().filter(([count]) => count > 1);
    const common = repeated.filter(([count]) => count >= LEAST_SHARE * present[0]);
    const rare = repeated.slice(common.length);
    return withRest([...common, [sum(rare.map(([a]) => a)), sum(rare.map(([, b]) => b))]], present);
  }

  overlay(present: Pair): Overlay | undefined {
    const known = this.pairs()
      .slice(0, DRAWN_BARS)
      .map((counts, place) => ({ label: this.names[place] ?? "(not named)", counts }));
    const fresh = this.reference.complete ? this.others.mostFrequent(3) : [];
    const shown = [...known, ...fresh.map(([label, count]) => ({ label, counts: [0, count] as Pair }))]
      .filter(({ counts }) => Math.max(...sharesOf(counts, present)) >= LEAST_SHARE)
      .sort((a, b) => Math.max(...sharesOf(b.counts, present)) - Math.max(...sharesOf(a.counts, present)))
      .slice(0, DRAWN_BARS - 1);
    if (shown.length === 0) return undefined;
    const bars = withRest(
      shown.map(({ counts }) => counts),
      present,
    ).map((counts, at) => ({
      label: shown[at]?.label ?? "(others)",
      shares: sharesOf(counts, present),
    }));
    return { kind: "bars", bars: bars.filter(({ shares }) => sum(shares) > 0) };
  }

  unseen(): Unseen | undefined {
    return this.reference.complete ? unseenOf(this.others) : undefined;
  }

  private pairs(): Pair[] {
    return this.reference.counts.map((count, place) => [count, this.counts[place]]);
  }
}
