import { estimateFrom, markOf, REGISTERS } from "../counts/distinct-count.js";
import * as is from "../forms.js";
import type { UndoLog } from "../keyed/undo-log.js";
import { checkShape } from "../shape.js";

/** Enough for a few thousand million different values. */
const RANKS = 20;

export interface SavedSlidingDistinct {
  /** `rank * REGISTERS + register` for each mark that can still decide its register, and its tile. */
  marks: Int32Array;
  tiles: Int32Array;
}

/**
 * HyperLogLog over a window of tiles (Chabchoub and Hébrail, 2010): for each register and rank, it has the latest tile
 * with such a value. Tiles are numbered from 1, in order.
 */
export class SlidingDistinct {
  /** By `rank * REGISTERS + register`. */
  readonly cells = new Int32Array((RANKS + 1) * REGISTERS);
  /** The highest rank of each register in the window, and how many registers have each rank. */
  private readonly registers = { cells: new Int32Array(REGISTERS) };
  private readonly tally = { cells: new Int32Array(RANKS + 1).fill(REGISTERS, 0, 1) };

  constructor(private readonly undo: UndoLog) {}

  get count(): number {
    const { cells } = this.tally;
    let room = 0;
    for (let rank = RANKS; rank >= 0; rank--) room = room / 2 + cells[rank];
    return Math.round(estimateFrom(room, cells[0]));
  }

  add(x: number, tile: number): void {
    const mark = markOf(x);
    this.mark(mark % REGISTERS, Math.min(RANKS, Math.floor(mark / REGISTERS)), tile);
  }

  /** The tiles before this one have left. */
  expire(oldest: number): void {
    const ranks = this.registers.cells;
    for (let register = 0; register < REGISTERS; register++) {
      let rank = ranks[register];
      while (rank > 0 && this.cells[rank * REGISTERS + register] < oldest) rank--;
      if (rank < ranks[register]) this.setRank(register, rank);
    }
  }

  save(oldest: number): SavedSlidingDistinct {
    const marks: number[] = [];
    for (let register = 0; register < REGISTERS; register++) {
      for (let mark = RANKS * REGISTERS + register, latest = oldest - 1; mark >= REGISTERS; mark -= REGISTERS) {
        if (this.cells[mark] > latest) marks.push(mark);
        latest = Math.max(latest, this.cells[mark]);
      }
    }
    return { marks: Int32Array.from(marks), tiles: Int32Array.from(marks, (mark) => this.cells[mark] - oldest + 1) };
  }

  /** The oldest tile is then number 1. */
  load(saved: SavedSlidingDistinct): void {
    checkShape("a distinct count", saved, {
      marks: is.vector(is.indexInto(this.cells.length)),
      tiles: is.vector(is.count, saved?.marks?.length),
    });
    for (const [i, mark] of saved.marks.entries())
      this.mark(mark % REGISTERS, Math.floor(mark / REGISTERS), saved.tiles[i]);
  }

  private mark(register: number, rank: number, tile: number): void {
    if (this.undo.isActive) this.undo.keep(this, rank * REGISTERS + register, 1);
    this.cells[rank * REGISTERS + register] = tile;
    if (rank > this.registers.cells[register]) this.setRank(register, rank);
  }

  private setRank(register: number, rank: number): void {
    const { registers, tally, undo } = this;
    if (undo.isActive) {
      undo.keep(registers, register, 1);
      undo.keep(tally, 0, RANKS + 1);
    }
    tally.cells[registers.cells[register]]--;
    tally.cells[rank]++;
    registers.cells[register] = rank;
  }
}
