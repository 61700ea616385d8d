import * as is from "../forms.js";
import type { OldStates } from "../keyed/key-store.js";
import type { UndoLog } from "../keyed/undo-log.js";
import { checkShape, damaged } from "../shape.js";
import { Frequencies } from "./frequencies.js";
import type { KeyedWindows, WindowShape } from "./keyed-windows.js";
import { type SavedRings, SlidingWindows } from "./sliding-windows.js";
import { SortedCounts } from "./sorted-counts.js";
import { TextPool } from "./text-pool.js";
import { type Item, type Needs, needsAny, type Observation, type Part, type WindowSummary } from "./window-summary.js";

// The cells of a record after its stamp. It has only those that are read.
const X = 1;
const Y = 2;

/** The offsets of the partial results, or -1 for one that is not kept. */
function layoutOf(needs: Needs): Record<"sum" | "distances" | "squares" | "pairs" | "min" | "max" | "width", number> {
  let width = 0;
  const cellsFor = (cells: number, ...parts: Part[]): number => {
    if (!needsAny(needs, ...parts)) return -1;
    width += cells;
    return width - cells;
  };
  return {
    sum: cellsFor(1, "sum", "mean"),
    // The sums of the distances from the pivot, and of their squares.
    distances: cellsFor(1, "mean", "variance", "pairs"),
    squares: cellsFor(1, "variance", "pairs"),
    // The same two for the second values, and the sum of the products of the two distances.
    pairs: cellsFor(3, "pairs"),
    min: cellsFor(1, "min"),
    max: cellsFor(1, "max"),
    width,
  };
}

interface SavedRows extends SavedRings {
  texts: string[];
}

/** One window of one key, as format 1 saved it. */
interface OldWindow {
  stamps: number[];
  values: number[];
  front: number;
}

/**
 * Exact windows, with a record for each value. It is itself the summary of the window that was last read.
 *
 * Spread is measured from a pivot, the newest value of the front. As that is always in the window, the sum of squares
 * is at most n + 1 times what it is about the mean, however far the values lie from 0.
 */
export class RowWindows extends SlidingWindows implements KeyedWindows, WindowSummary {
  count = 0;
  private window = 0;
  private front = 0;
  /** -1 while the whole window is in the front. */
  private back = -1;
  private readonly layout: ReturnType<typeof layoutOf>;
  /** How far back each window reaches: a record that is this old has left. */
  private readonly reaches: Float64Array;
  private readonly texts: TextPool;
  /** For each key and window, where they are needed. They follow from the records. */
  private readonly sorted: (SortedCounts | undefined)[] | undefined;
  private readonly frequencies: (Frequencies | undefined)[] | undefined;

  /** `oldNames` are those under which format 1 saved each window. */
  constructor(
    undo: UndoLog,
    private readonly needs: Needs,
    private readonly shape: WindowShape,
    private readonly oldNames: readonly string[] = [],
  ) {
    const layout = layoutOf(needs);
    const readsValues = [...needs.parts].some((part) => part !== "count");
    super(undo, shape.lengths.length, needs.parts.has("pairs") ? 3 : readsValues ? 2 : 1, layout.width);
    this.layout = layout;
    // The next double up, so that a record of just that age stays.
    this.reaches = Float64Array.from(shape.lengths, (length) => length * (shape.isClosedLeft ? 1 + Number.EPSILON : 1));
    this.texts = new TextPool(undo);
    this.sorted = needsAny(needs, "quantiles", "distinct") ? [] : undefined;
    this.frequencies = needsAny(needs, "frequencies") ? [] : undefined;
    this.moved = (this.sorted ?? this.frequencies) && this.tallyAll;
    this.dropping = needsAny(needs, "ends", "frequencies") ? this.releaseTexts : undefined;
  }

  advance(id: number, now: number): void {
    this.select(id);
    while (this.pending > 0 && this.rings.cells[this.rings.place(this.end)] < now) this.admit();
    this.expire(now, this.reaches);
  }

  add(now: number, { x, y, text }: Observation): boolean {
    const isFull = this.rings.size >= this.shape.most;
    if (isFull) this.dropOldest();
    const place = this.append();
    const { cells } = this.rings;
    cells[place] = now;
    if (this.width > X) cells[place + X] = x;
    if (this.width > Y) cells[place + Y] = y;
    if (text !== undefined) this.keepText(text, x);
    if (!this.shape.isClosedLeft) this.admit();
    return !isFull;
  }

  read(window: number): WindowSummary {
    this.window = window;
    this.count = this.countOf(window);
    if (this.partialWidth === 0) return this;
    this.front = this.frontAt(window);
    this.back = this.count > this.frontOf(window) ? this.backAt(window) : -1;
    return this;
  }

  isLive(id: number, now: number): boolean {
    const age = now - this.newestStamp(id);
    return this.rings.size > 0 && this.reaches.some((reach) => !(age >= reach));
  }

  get sum(): number {
    return this.total(this.layout.sum);
  }

  get mean(): number {
    if (this.total(this.layout.distances) !== 0) return this.sum / this.count;
    // Equal values have that very value as their mean, which their rounded sum may not give.
    return this.valueAt(this.end - this.count + this.frontOf(this.window) - 1);
  }

  get squares(): number {
    return this.aboutMean(this.layout.distances, this.layout.squares);
  }

  get otherSquares(): number {
    return this.aboutMean(this.layout.pairs, this.layout.pairs + 1);
  }

  get products(): number {
    const { distances, pairs } = this.layout;
    return this.total(pairs + 2) - this.total(distances) * (this.total(pairs) / this.count);
  }

  get min(): number {
    const inFront = this.stacks.cells[this.front + this.layout.min];
    return this.back < 0 ? inFront : Math.min(inFront, this.backs.cells[this.back + this.layout.min]);
  }

  get max(): number {
    const inFront = this.stacks.cells[this.front + this.layout.max];
    return this.back < 0 ? inFront : Math.max(inFront, this.backs.cells[this.back + this.layout.max]);
  }

  get first(): Item {
    return this.texts.itemOf(this.valueAt(this.end - this.count));
  }

  get last(): Item {
    return this.texts.itemOf(this.valueAt(this.end - 1));
  }

  get distinct(): number {
    return this.sorted?.[this.spot(this.window)]?.distinct ?? 0;
  }

  get mode(): Item {
    return this.frequencies?.[this.spot(this.window)]?.mode ?? Number.NaN;
  }

  get entropy(): number {
    return this.frequencies?.[this.spot(this.window)]?.entropy ?? Number.NaN;
  }

  quantile(index: number): number {
    return this.sorted?.[this.spot(this.window)]?.quantile(index) ?? Number.NaN;
  }

  override open(id: number): void {
    super.open(id);
    for (let spot = id * this.windows; spot < (id + 1) * this.windows; spot++) {
      if (this.sorted) this.sorted[spot] = new SortedCounts(this.needs.levels);
      if (this.frequencies) this.frequencies[spot] = new Frequencies();
    }
  }

  override close(id: number): void {
    super.close(id);
    this.sorted?.fill(undefined, this.spot(0), this.spot(this.windows));
    this.frequencies?.fill(undefined, this.spot(0), this.spot(this.windows));
  }

  save(ids: Int32Array): SavedRows {
    const rings = this.saveRings(ids);
    const items = new Set<Item>();
    for (let at = X; at < rings.records.length && !this.texts.isEmpty; at += this.width)
      items.add(this.texts.itemOf(rings.records[at]));
    return { ...rings, texts: [...items].filter((item) => typeof item === "string") };
  }

  load(saved: SavedRows, ids: Int32Array): void {
    checkShape("a window", saved, { texts: is.list(is.text) });
    for (const text of saved.texts) this.texts.introduce(text);
    this.loadRings(saved, ids);
    for (let at = X; at < saved.records.length && !this.texts.isEmpty; at += this.width)
      this.texts.use(saved.records[at], 1);
  }

  /** Each window had its own copy of its rows, and the fullest has them all. */
  loadOld(id: number, states: OldStates): void {
    const windows = this.oldNames.map((name) => states(name) as OldWindow);
    for (const window of windows) {
      checkShape("a window", window, { stamps: is.list(is.number), values: is.list(is.number), front: is.count });
      if (window.stamps.length !== window.values.length) throw damaged("a window", "values");
    }
    const { stamps, values } = windows.reduce((a, b) => (b.values.length > a.values.length ? b : a));
    const counts = Int32Array.from([stamps.length, 0, ...windows.flatMap((old) => [old.values.length, old.front])]);
    const records = Float64Array.from(this.width > X ? stamps.flatMap((stamp, i) => [stamp, values[i]]) : stamps);
    this.loadRings({ counts, records }, Int32Array.of(id));
  }

  protected fold(cells: Float64Array, to: number, from: number, place: number, pivot: number): void {
    const { sum, distances, squares, pairs, min, max } = this.layout;
    const ring = this.rings.cells;
    const x = ring[place + X];
    const distance = x - ring[pivot + X];
    const alone = from < 0;
    if (sum >= 0) cells[to + sum] = x + (alone ? 0 : cells[from + sum]);
    if (distances >= 0) cells[to + distances] = distance + (alone ? 0 : cells[from + distances]);
    if (squares >= 0) cells[to + squares] = distance * distance + (alone ? 0 : cells[from + squares]);
    if (min >= 0) cells[to + min] = alone ? x : Math.min(x, cells[from + min]);
    if (max >= 0) cells[to + max] = alone ? x : Math.max(x, cells[from + max]);
    if (pairs < 0) return;
    const second = ring[place + Y] - ring[pivot + Y];
    cells[to + pairs] = second + (alone ? 0 : cells[from + pairs]);
    cells[to + pairs + 1] = second * second + (alone ? 0 : cells[from + pairs + 1]);
    cells[to + pairs + 2] = distance * second + (alone ? 0 : cells[from + pairs + 2]);
  }

  private keepText(text: string, x: number): void {
    this.texts.introduce(text, x);
    this.texts.use(x, 1);
  }

  private releaseTexts(count: number): void {
    for (let index = 0; index < count && !this.texts.isEmpty && !this.undo.isActive; index++)
      this.texts.use(this.valueAt(index), -1);
  }

  private tallyAll(window: number, index: number, count: number, sign: 1 | -1): void {
    for (let i = 0; i < count; i++) this.tally(this.spot(window), this.valueAt(index + i), sign);
  }

  private tally(spot: number, x: number, times: number): void {
    this.sorted?.[spot]?.add(x, times);
    this.frequencies?.[spot]?.add(this.texts.itemOf(x), times);
    if (this.undo.isActive) this.tallyLater(spot, x, -times);
  }

  /** Apart, since a function that makes a closure pays for it on every call. */
  private tallyLater(spot: number, x: number, times: number): void {
    this.undo.add(() => this.tally(spot, x, times));
  }

  private spot(window: number): number {
    return this.id * this.windows + window;
  }

  private valueAt(index: number): number {
    return this.rings.cells[this.rings.place(index) + X];
  }

  private total(cell: number): number {
    const inFront = this.stacks.cells[this.front + cell];
    return this.back < 0 ? inFront : inFront + this.backs.cells[this.back + cell];
  }

  private aboutMean(distances: number, squares: number): number {
    const sum = this.total(distances);
    return Math.max(0, this.total(squares) - sum * (sum / this.count));
  }
}
