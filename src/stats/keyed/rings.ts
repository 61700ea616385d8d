import { enlarged } from "./enlarged.js";
import { roomFor, Slab } from "./slab.js";
import type { UndoLog } from "./undo-log.js";

// A key's header: where its ring is, how many records it has room for, which is the oldest, and how many there are.
const START = 0;
const ROOM = 1;
const HEAD = 2;
const SIZE = 3;
const OWN = 4;

/** A block with room for this many records, or fewer, is not worth shrinking. */
export const SMALL_BLOCK = 16;

/** For each key, a queue of records of `width` numbers. The methods work on the key that was last selected. */
export class Rings extends Slab {
  /** Each header ends with some whole numbers that are the owner's, and are 0 for a new key. */
  readonly headers = { cells: new Int32Array(0) };
  /** Where those are for the selected key. */
  own = 0;
  // Copies of the selected key's header.
  size = 0;
  private start = 0;
  private mask = -1;
  private head = 0;
  private readonly headerWidth: number;

  constructor(width: number, ownNumbers: number, undo: UndoLog) {
    super(width, undo);
    this.headerWidth = OWN + ownNumbers;
  }

  reserveHeaders(keys: number): void {
    this.headers.cells = enlarged(this.headers.cells, keys * this.headerWidth);
  }

  select(id: number): void {
    const { cells } = this.headers;
    const at = id * this.headerWidth;
    this.own = at + OWN;
    this.start = cells[at + START];
    this.mask = cells[at + ROOM] - 1;
    this.head = cells[at + HEAD];
    this.size = cells[at + SIZE];
  }

  close(): void {
    this.free(this.start, this.mask + 1);
    this.headers.cells.fill(0, this.own - OWN, this.own - OWN + this.headerWidth);
  }

  remember(id: number): void {
    this.undo.keep(this.headers, id * this.headerWidth, this.headerWidth);
  }

  /** Where a record starts among the cells. The oldest has index 0. */
  place(index: number): number {
    return this.start + ((this.head + index) & this.mask) * this.width;
  }

  /** Adds a record, and returns its place for the caller to fill. */
  push(): number {
    if (this.size > this.mask) this.resize(Math.max(2, 2 * this.size));
    const place = this.place(this.size);
    this.headers.cells[this.own - OWN + SIZE] = ++this.size;
    if (this.undo.isActive) this.undo.keep(this, place, this.width);
    return place;
  }

  /** Drops so many of the oldest. */
  shift(count: number): void {
    const { cells } = this.headers;
    cells[this.own - OWN + HEAD] = this.head = (this.head + count) & this.mask;
    cells[this.own - OWN + SIZE] = this.size -= count;
    if (this.mask >= SMALL_BLOCK && 4 * this.size <= this.mask && !this.undo.isActive)
      this.resize(Math.max(SMALL_BLOCK, 2 * roomFor(this.size)));
  }

  /** Writes the records, oldest first, and returns where they end. */
  copyTo(target: Float64Array, at: number): number {
    const { cells, width, size } = this;
    for (let index = 0; index < size; index++)
      for (let i = 0, place = this.place(index); i < width; i++) target[at + index * width + i] = cells[place + i];
    return at + size * width;
  }

  resize(room: number): void {
    const { cells } = this.headers;
    const start = this.take(room);
    this.copyTo(this.cells, start);
    this.free(this.start, this.mask + 1);
    cells[this.own - OWN + START] = this.start = start;
    cells[this.own - OWN + HEAD] = this.head = 0;
    cells[this.own - OWN + ROOM] = room;
    this.mask = room - 1;
  }
}
