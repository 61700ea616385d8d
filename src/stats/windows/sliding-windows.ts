import * as is from "../forms.js";
import { enlarged } from "../keyed/records.js";
import { roomFor, Slab } from "../keyed/slab.js";
import type { UndoLog } from "../keyed/undo-log.js";
import { checkShape, damaged } from "../shape.js";

// A key's header: where its ring is, how many records it has room for, which is the oldest, and how many there are.
const RING = 0;
const ROOM = 1;
const HEAD = 2;
const SIZE = 3;
/** The newest records, which are in no window yet. */
const PENDING = 4;
const WINDOWS = 5;
// Then for each window: its records, how many of them are in the front, and the block of the front's partial results.
const COUNT = 0;
const FRONT = 1;
const STACK = 2;
const STACK_ROOM = 3;

/** A block with room for this many, or fewer, is not worth shrinking, nor its results worth keeping for a second peek. */
const SMALL = 16;

export interface SavedRings {
  /** For each key: its records and how many are pending, then for each window its records and how many are in the front. */
  counts: Int32Array;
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
  protected readonly rings: Slab;
  protected readonly stacks: Slab;
  protected readonly backs = { cells: new Float64Array(0) };
  protected id = 0;
  private readonly headers = { cells: new Int32Array(0) };
  private readonly stride: number;
  private readonly headerWidth: number;
  private at = 0;
  private readonly tried = new Map<number, TriedFront[]>();
  /** The key whose records are as they were before the peek in hand. */
  private untouched = -1;

  /** A record has `width` cells, and a partial result `partialWidth`, which is 0 for windows that only count. */
  protected constructor(
    protected readonly undo: UndoLog,
    protected readonly windows: number,
    protected readonly width: number,
    protected readonly partialWidth: number,
  ) {
    this.rings = new Slab(width, undo);
    this.stacks = new Slab(partialWidth, undo);
    this.stride = partialWidth > 0 ? 4 : 1;
    this.headerWidth = WINDOWS + windows * this.stride;
  }

  /**
   * Sets the partial result at `to` from the record at `place` and the partial result at `from`, which is -1 if there is
   * none, and may be `to`. `pivot` is where the newest record of the front is.
   */
  protected abstract fold(cells: Float64Array, to: number, from: number, place: number, pivot: number): void;

  /** So many records, from this index on, come into a window (1) or leave it (-1). */
  protected moved(_window: number, _index: number, _count: number, _sign: 1 | -1): void {}

  /** So many of the oldest records are about to leave the ring. */
  protected dropping(_count: number): void {}

  open(id: number): void {
    const { headers, headerWidth, backs } = this;
    const backsEnd = (id + 1) * this.windows * this.partialWidth;
    if ((id + 1) * headerWidth > headers.cells.length) headers.cells = enlarged(headers.cells, (id + 1) * headerWidth);
    if (backsEnd > backs.cells.length) backs.cells = enlarged(backs.cells, backsEnd);
  }

  close(id: number): void {
    this.select(id);
    const { cells } = this.headers;
    this.dropping(this.size);
    this.rings.free(cells[this.at + RING], cells[this.at + ROOM]);
    for (let window = 0; window < this.windows && this.partialWidth > 0; window++)
      this.stacks.free(cells[this.slot(window) + STACK], cells[this.slot(window) + STACK_ROOM]);
    for (let i = 0; i < this.headerWidth; i++) cells[this.at + i] = 0;
  }

  remember(id: number): void {
    const backsWidth = this.windows * this.partialWidth;
    this.undo.keep(this.headers, id * this.headerWidth, this.headerWidth);
    this.undo.keep(this.backs, id * backsWidth, backsWidth);
    this.untouched = id;
  }

  /** The stamp of a key's newest record. */
  newestStamp(id: number): number {
    this.select(id);
    return this.size === 0 ? Number.NEGATIVE_INFINITY : this.rings.cells[this.place(this.size - 1)];
  }

  protected select(id: number): void {
    this.id = id;
    this.at = id * this.headerWidth;
    if (this.tried.size === 0 || this.undo.isActive) return;
    this.tried.get(id)?.forEach(({ stack, room }) => void this.stacks.free(stack, room));
    this.tried.delete(id);
  }

  protected get size(): number {
    return this.headers.cells[this.at + SIZE];
  }

  protected get pending(): number {
    return this.headers.cells[this.at + PENDING];
  }

  /** The index after the last record of every window. The oldest in the ring has index 0. */
  protected get end(): number {
    return this.size - this.pending;
  }

  protected countOf(window: number): number {
    return this.headers.cells[this.slot(window) + COUNT];
  }

  protected frontOf(window: number): number {
    return this.partialWidth > 0 ? this.headers.cells[this.slot(window) + FRONT] : this.countOf(window);
  }

  /** Where the results of the whole front are, among the stacks. */
  protected frontAt(window: number): number {
    const { cells } = this.headers;
    const slot = this.slot(window);
    return cells[slot + STACK] + (cells[slot + FRONT] - 1) * this.partialWidth;
  }

  protected backAt(window: number): number {
    return (this.id * this.windows + window) * this.partialWidth;
  }

  /** Where a record is, among the rings. */
  protected place(index: number): number {
    const { cells } = this.headers;
    const { at } = this;
    return cells[at + RING] + ((cells[at + HEAD] + index) & (cells[at + ROOM] - 1)) * this.width;
  }

  /** Adds a pending record, and returns its place for the caller to fill. */
  protected append(): number {
    const { cells } = this.headers;
    const { at } = this;
    if (cells[at + SIZE] === cells[at + ROOM]) this.resize(Math.max(2, 2 * cells[at + ROOM]));
    cells[at + PENDING]++;
    const place = this.place(cells[at + SIZE]++);
    if (this.undo.isActive) this.undo.keep(this.rings, place, this.width);
    this.untouched = -1;
    return place;
  }

  /** Takes the oldest pending record into every window. */
  protected admit(): void {
    const { cells } = this.headers;
    const index = this.end;
    cells[this.at + PENDING]--;
    for (let window = 0; window < this.windows; window++) this.enter(window, index);
  }

  /** Takes out of a window the records that were stamped `reach` or more before `now`. */
  protected expire(window: number, now: number, reach: number): void {
    const { cells } = this.rings;
    const count = this.countOf(window);
    const start = this.end - count;
    // Doubling steps and then halving ones: few for one record, and not many more for a million.
    let gone = 0;
    let step = 1;
    for (; gone + step <= count && now - cells[this.place(start + gone + step - 1)] >= reach; step *= 2) gone += step;
    for (step >>= 1; step > 0; step >>= 1)
      if (gone + step <= count && now - cells[this.place(start + gone + step - 1)] >= reach) gone += step;
    if (gone > 0) this.shift(window, gone);
  }

  /** Lets the oldest record go early if the ring has `most`, and returns whether it did. */
  protected makeRoom(most: number): boolean {
    const { end, size } = this;
    if (size < most) return false;
    this.untouched = -1;
    if (end === 0) this.headers.cells[this.at + PENDING]--;
    else for (let window = 0; window < this.windows; window++) if (this.countOf(window) === end) this.shift(window, 1);
    this.trim();
    return true;
  }

  /** Drops the records that no window holds any more. */
  protected trim(): void {
    const { cells } = this.headers;
    const { at } = this;
    let gone = this.end;
    for (let window = 0; window < this.windows; window++) gone = Math.min(gone, this.end - this.countOf(window));
    if (gone === 0) return;
    this.dropping(gone);
    this.untouched = -1;
    const room = cells[at + ROOM];
    cells[at + HEAD] = (cells[at + HEAD] + gone) & (room - 1);
    cells[at + SIZE] -= gone;
    if (room > SMALL && 4 * this.size <= room && !this.undo.isActive)
      this.resize(Math.max(SMALL, 2 * roomFor(this.size)));
  }

  protected saveRings(ids: Int32Array): SavedRings {
    const { width, windows } = this;
    const counts = new Int32Array(ids.length * 2 * (1 + windows));
    const records = new Float64Array(
      width * ids.reduce((all, id) => all + this.headers.cells[id * this.headerWidth + SIZE], 0),
    );
    let [counted, written] = [0, 0];
    for (const id of ids) {
      this.select(id);
      counts[counted++] = this.size;
      counts[counted++] = this.pending;
      for (let window = 0; window < windows; window++) {
        counts[counted++] = this.countOf(window);
        counts[counted++] = this.frontOf(window);
      }
      for (let index = 0; index < this.size; index++)
        for (let i = 0, place = this.place(index); i < width; i++) records[written++] = this.rings.cells[place + i];
    }
    return { counts, records };
  }

  protected loadRings(saved: SavedRings, ids: Int32Array): void {
    const { width, windows } = this;
    checkShape("a window", saved, {
      counts: is.vector(is.count, ids.length * 2 * (1 + windows)),
      records: is.vector(is.number),
    });
    const { counts, records } = saved;
    let [counted, read] = [0, 0];
    for (const id of ids) {
      this.select(id);
      const { cells } = this.headers;
      const size = counts[counted++];
      const end = size - counts[counted++];
      if (end < 0 || read + size * width > records.length) throw damaged("a window", "counts");
      if (size > 0) this.resize(Math.max(2, roomFor(size)));
      for (let i = 0; i < size * width; i++) this.rings.cells[cells[this.at + RING] + i] = records[read++];
      for (let index = 0, stamp = Number.NEGATIVE_INFINITY; index < size; stamp = this.rings.cells[this.place(index++)])
        if (!(this.rings.cells[this.place(index)] >= stamp)) throw damaged("a window", "records");
      cells[this.at + SIZE] = size;
      cells[this.at + PENDING] = size - end;
      for (let window = 0; window < windows; window++) {
        const count = counts[counted++];
        const front = counts[counted++];
        if (count > end || front > count || (front === 0 && count > 0)) throw damaged("a window", "counts");
        cells[this.slot(window) + COUNT] = front;
        this.moved(window, end - count, front, 1);
        if (front > 0 && this.partialWidth > 0) this.turn(window, end - count + front, front);
        for (let index = end - count + front; index < end; index++) this.enter(window, index);
      }
    }
    if (read < records.length) throw damaged("a window", "records");
  }

  private slot(window: number): number {
    return this.at + WINDOWS + window * this.stride;
  }

  private enter(window: number, index: number): void {
    const { cells } = this.headers;
    const slot = this.slot(window);
    const before = cells[slot + COUNT]++;
    this.moved(window, index, 1, 1);
    if (this.partialWidth === 0) return;
    if (before === 0) this.turn(window, index + 1, 1);
    else {
      const front = cells[slot + FRONT];
      const back = this.backAt(window);
      this.fold(
        this.backs.cells,
        back,
        before > front ? back : -1,
        this.place(index),
        this.place(index - before + front - 1),
      );
    }
  }

  private shift(window: number, gone: number): void {
    const { cells } = this.headers;
    const slot = this.slot(window);
    const count = cells[slot + COUNT];
    this.moved(window, this.end - count, gone, -1);
    cells[slot + COUNT] -= gone;
    if (this.partialWidth === 0) return;
    if (gone < cells[slot + FRONT]) cells[slot + FRONT] -= gone;
    else if (this.undo.isActive && this.untouched === this.id && count - gone > SMALL) this.tryTurn(window, count);
    else this.turn(window, this.end, count - gone);
  }

  /** Makes the front of so many records before `end`. */
  private turn(window: number, end: number, count: number): void {
    const { cells } = this.headers;
    const slot = this.slot(window);
    const room = cells[slot + STACK_ROOM];
    cells[slot + FRONT] = count;
    if (count > room || (room > SMALL && 4 * count <= room) || (this.undo.isActive && count > 0)) {
      this.stacks.free(cells[slot + STACK], room);
      cells[slot + STACK_ROOM] = roomFor(count);
      cells[slot + STACK] = this.stacks.take(roomFor(count));
    }
    this.stack(cells[slot + STACK], end, count);
  }

  /** A real row pays for a turn once in a window's length. Peeks would each pay for the same one, so they share it. */
  private tryTurn(window: number, count: number): void {
    const { end, id } = this;
    const { cells } = this.headers;
    const slot = this.slot(window);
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

  private stack(at: number, end: number, count: number): void {
    const { partialWidth } = this;
    const pivot = this.place(end - 1);
    for (let i = 0, to = at; i < count; i++, to += partialWidth)
      this.fold(this.stacks.cells, to, i > 0 ? to - partialWidth : -1, this.place(end - 1 - i), pivot);
  }

  private resize(room: number): void {
    const { cells: header } = this.headers;
    const { at, width, rings } = this;
    const ring = rings.take(room);
    for (let index = 0; index < this.size; index++)
      for (let i = 0, place = this.place(index); i < width; i++)
        rings.cells[ring + index * width + i] = rings.cells[place + i];
    rings.free(header[at + RING], header[at + ROOM]);
    header[at + RING] = ring;
    header[at + ROOM] = room;
    header[at + HEAD] = 0;
  }
}
