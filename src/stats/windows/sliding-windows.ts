import * as is from "../forms.js";
import { enlarged } from "../keyed/enlarged.js";
import { Rings, SMALL_BLOCK } from "../keyed/rings.js";
import { roomFor, Slab } from "../keyed/slab.js";
import type { UndoLog } from "../keyed/undo-log.js";
import { checkShape, damaged } from "../shape.js";

// A key's numbers: how many of its newest records are pending, and so in no window yet.
const PENDING = 0;
const WINDOWS = 1;
// Then for each window: its records, how many of them are in the front, and the block of the front's partial results.
const COUNT = 0;
const FRONT = 1;
const STACK = 2;
const STACK_ROOM = 3;

const SINGLE_STEPS = 8;

export interface SavedRings {
  /** For each key: its records and how many are pending, then for each window its records and how many are in the front. */
  counts: Int32Array | Uint8Array;
  records: Float64Array;
}

/** A front that a peek has worked out. It holds until the key really changes. */
interface TriedFront {
  readonly end: number;
  readonly stack: number;
  readonly room: number;
}

/**
 * For each key, a ring of stamped records and some windows over its newest. The methods work on the key that was last
 * selected. A record's first cell is its stamp, and stamps never fall.
 *
 * A window is summed up by the two-stack method (Tangwongsan, Hirzel and Schneider, 2017). For each record of its older
 * part, the front, a stack holds the partial results from there to the end of the front. The newer part, the back, has
 * one running result. When the front runs out, the back becomes it. Nothing is ever subtracted, so a record that has
 * left leaves no residue, and all follows from the records and the length of the front, down to the rounding.
 */
export abstract class SlidingWindows {
  protected readonly rings: Rings;
  protected readonly stacks: Slab;
  protected readonly backs = { cells: new Float64Array(0) };
  protected id = 0;
  /** The index after the last record of every window. */
  protected end = 0;
  private readonly stride: number;
  private tried: Map<number, TriedFront[]> | undefined;
  /** The key whose records are as they were before the peek in hand. */
  private untouched = -1;

  /** A record has `width` cells, and a partial result `partialWidth`, which is 0 for windows that only count. */
  protected constructor(
    protected readonly undo: UndoLog,
    protected readonly windows: number,
    protected readonly width: number,
    protected readonly partialWidth: number,
  ) {
    this.stride = partialWidth > 0 ? 4 : 1;
    this.rings = new Rings(width, WINDOWS + windows * this.stride, undo);
    this.stacks = new Slab(partialWidth, undo);
  }

  /**
   * Sets the partial result at `to` from the record at `place` and the partial result at `from`, which is -1 if there is
   * none, and may be `to`. `pivot` is where the newest record of the front is.
   */
  protected abstract fold(cells: Float64Array, to: number, from: number, place: number, pivot: number): void;

  /** So many records, from this index on, come into a window (1) or leave it (-1). */
  protected moved?: ((window: number, index: number, count: number, sign: 1 | -1) => void) | undefined;

  /** So many of the oldest records are about to leave the ring. */
  protected dropping?: ((count: number) => void) | undefined;

  reserve(keys: number): void {
    this.makeHeaders(keys);
    this.rings.reserve(2 * keys);
    this.stacks.reserve(keys * this.windows);
  }

  open(id: number): void {
    this.makeHeaders(id + 1);
  }

  close(id: number): void {
    this.select(id);
    const { cells } = this.rings.headers;
    this.dropping?.(this.rings.size);
    for (let window = 0; window < this.windows && this.partialWidth > 0; window++)
      this.stacks.free(cells[this.slot(window) + STACK], cells[this.slot(window) + STACK_ROOM]);
    this.rings.close();
  }

  remember(id: number): void {
    const backsWidth = this.windows * this.partialWidth;
    this.rings.remember(id);
    this.undo.keep(this.backs, id * backsWidth, backsWidth);
    this.untouched = id;
  }

  protected select(id: number): void {
    const { rings } = this;
    rings.select(id);
    this.id = id;
    this.end = rings.size - rings.headers.cells[rings.own + PENDING];
    if (this.tried !== undefined && !this.undo.isActive) this.forgetTried(this.tried);
  }

  protected get pending(): number {
    return this.rings.size - this.end;
  }

  protected newestStamp(id: number): number {
    this.select(id);
    const { rings } = this;
    return rings.size === 0 ? Number.NEGATIVE_INFINITY : rings.cells[rings.place(rings.size - 1)];
  }

  protected countOf(window: number): number {
    return this.rings.headers.cells[this.slot(window) + COUNT];
  }

  protected frontOf(window: number): number {
    return this.rings.headers.cells[this.slot(window) + (this.partialWidth > 0 ? FRONT : COUNT)];
  }

  /** Where the results of the whole front are, among the stacks. */
  protected frontAt(window: number): number {
    const { cells } = this.rings.headers;
    const slot = this.slot(window);
    return cells[slot + STACK] + (cells[slot + FRONT] - 1) * this.partialWidth;
  }

  protected backAt(window: number): number {
    return (this.id * this.windows + window) * this.partialWidth;
  }

  /** Adds a pending record, and returns its place for the caller to fill. */
  protected append(): number {
    const { rings } = this;
    rings.headers.cells[rings.own + PENDING]++;
    this.untouched = -1;
    return rings.push();
  }

  /** Takes the oldest pending record into every window. */
  protected admit(): void {
    const { rings } = this;
    rings.headers.cells[rings.own + PENDING]--;
    for (let window = 0; window < this.windows; window++) this.enter(window, this.end);
    this.end++;
  }

  /** Takes out of each window the records that were stamped its reach or more before `now`. */
  protected expire(now: number, reaches: Float64Array): void {
    const { rings, end } = this;
    const { cells } = rings;
    let kept = 0;
    for (let window = 0; window < reaches.length; window++) {
      const count = this.countOf(window);
      // Single steps for the first few records. Then they double until one fails, and halve: not many for a million.
      let gone = 0;
      for (let step = 1, grows = true; step > 0; step = grows ? step << +(gone >= SINGLE_STEPS) : step >> 1) {
        if (gone + step <= count && now - cells[rings.place(end - count + gone + step - 1)] >= reaches[window])
          gone += step;
        else grows = false;
      }
      if (gone > 0) this.shift(window, gone);
      if (count - gone > kept) kept = count - gone;
    }
    if (kept < end) this.drop(end - kept);
  }

  /** Lets the oldest record go early. */
  protected dropOldest(): void {
    this.untouched = -1;
    if (this.end === 0) this.admit();
    for (let window = 0; window < this.windows; window++) if (this.countOf(window) === this.end) this.shift(window, 1);
    this.drop(1);
  }

  protected saveRings(ids: Int32Array): SavedRings {
    const { rings, windows } = this;
    let [all, longest, counted, written] = [0, 0, 0, 0];
    for (const id of ids) {
      rings.select(id);
      all += rings.size;
      longest = Math.max(longest, rings.size);
    }
    const counts = new (longest < 256 ? Uint8Array : Int32Array)(ids.length * 2 * (1 + windows));
    const records = new Float64Array(all * this.width);
    for (const id of ids) {
      this.select(id);
      counts[counted++] = rings.size;
      counts[counted++] = this.pending;
      for (let window = 0; window < windows; window++) {
        counts[counted++] = this.countOf(window);
        counts[counted++] = this.frontOf(window);
      }
      written = rings.copyTo(records, written);
    }
    return { counts, records };
  }

  protected loadRings(saved: SavedRings, ids: Int32Array): void {
    const { rings, width, windows } = this;
    const isCounts: is.Form = (counts) => counts instanceof Uint8Array || is.vector(is.count)(counts);
    checkShape("a window", saved, { counts: isCounts, records: "numbers" });
    const { counts, records } = saved;
    let [counted, read] = [0, 0];
    for (const id of ids) {
      this.select(id);
      const size = counts[counted++];
      const end = size - counts[counted++];
      if (!(end >= 0) || read + size * width > records.length) throw damaged("a window", "counts");
      for (let stamp = Number.NEGATIVE_INFINITY; rings.size < size; read += width) {
        if (!(records[read] >= stamp)) throw damaged("a window", "records");
        stamp = records[read];
        for (let i = 0, place = rings.push(); i < width; i++) rings.cells[place + i] = records[read + i];
      }
      rings.headers.cells[rings.own + PENDING] = size - end;
      for (let window = 0; window < windows; window++) this.refill(window, end, counts[counted++], counts[counted++]);
    }
    if (read < records.length || counted < counts.length) throw damaged("a window", "records");
  }

  private makeHeaders(keys: number): void {
    this.rings.reserveHeaders(keys);
    this.backs.cells = enlarged(this.backs.cells, keys * this.windows * this.partialWidth);
  }

  private refill(window: number, end: number, count: number, front: number): void {
    if (!(count <= end && front <= count) || (front === 0 && count > 0)) throw damaged("a window", "counts");
    this.rings.headers.cells[this.slot(window) + COUNT] = front;
    this.moved?.(window, end - count, front, 1);
    if (front > 0 && this.partialWidth > 0) this.turn(window, end - count + front, front);
    for (let index = end - count + front; index < end; index++) this.enter(window, index);
  }

  private slot(window: number): number {
    return this.rings.own + WINDOWS + window * this.stride;
  }

  private drop(count: number): void {
    this.dropping?.(count);
    this.rings.shift(count);
    this.end -= count;
    this.untouched = -1;
  }

  private enter(window: number, index: number): void {
    const { rings } = this;
    const { cells } = rings.headers;
    const slot = this.slot(window);
    const before = cells[slot + COUNT]++;
    this.moved?.(window, index, 1, 1);
    if (this.partialWidth === 0) return;
    if (before === 0) this.turn(window, index + 1, 1);
    else {
      const behind = before - cells[slot + FRONT];
      const back = this.backAt(window);
      this.fold(this.backs.cells, back, behind > 0 ? back : -1, rings.place(index), rings.place(index - behind - 1));
    }
  }

  private shift(window: number, gone: number): void {
    const { cells } = this.rings.headers;
    const slot = this.slot(window);
    const count = cells[slot + COUNT];
    this.moved?.(window, this.end - count, gone, -1);
    cells[slot + COUNT] = count - gone;
    if (this.partialWidth === 0) return;
    if (gone < cells[slot + FRONT]) cells[slot + FRONT] -= gone;
    else if (this.untouched === this.id && this.undo.isActive && count - gone > SMALL_BLOCK)
      this.tryTurn(window, count);
    else this.turn(window, this.end, count - gone);
  }

  /** Makes the front of so many records before `end`. */
  private turn(window: number, end: number, count: number): void {
    const { cells } = this.rings.headers;
    const slot = this.slot(window);
    const room = cells[slot + STACK_ROOM];
    cells[slot + FRONT] = count;
    if (count > room || (room > SMALL_BLOCK && 4 * count <= room) || (this.undo.isActive && count > 0)) {
      this.stacks.free(cells[slot + STACK], room);
      cells[slot + STACK_ROOM] = roomFor(count);
      cells[slot + STACK] = this.stacks.take(roomFor(count));
    }
    this.stack(cells[slot + STACK], end, count);
  }

  /** A real row pays for a turn once in a window's length. Peeks would each pay for the same one, so they share it. */
  private tryTurn(window: number, count: number): void {
    const { end, id } = this;
    const { cells } = this.rings.headers;
    const slot = this.slot(window);
    this.tried ??= new Map();
    const fronts = this.tried.get(id) ?? [];
    if (fronts[window]?.end !== end) {
      const room = roomFor(count + this.pending);
      fronts[window] = { end, room, stack: fronts[window]?.stack ?? this.stacks.takeForGood(room) };
      this.tried.set(id, fronts);
      this.stack(fronts[window].stack, end, count);
    }
    cells[slot + FRONT] = cells[slot + COUNT];
    cells[slot + STACK] = fronts[window].stack;
  }

  private forgetTried(tried: Map<number, TriedFront[]>): void {
    for (const front of tried.get(this.id) ?? []) if (front) this.stacks.free(front.stack, front.room);
    tried.delete(this.id);
    if (tried.size === 0) this.tried = undefined;
  }

  private stack(at: number, end: number, count: number): void {
    const { rings, partialWidth } = this;
    const pivot = rings.place(end - 1);
    for (let i = 0, to = at; i < count; i++, to += partialWidth)
      this.fold(this.stacks.cells, to, i > 0 ? to - partialWidth : -1, rings.place(end - 1 - i), pivot);
  }
}
