import * as is from "../forms.js";
import type { UndoLog } from "../keyed/undo-log.js";
import { scramble } from "../sampling/random.js";
import type { Saveable } from "../saveable.js";
import { countBelow } from "../search.js";
import { checkShape } from "../shape.js";

/** The values that are kept as they are. They take as much room as the registers that replace them. */
const EXACT_VALUES = 2048;
export const REGISTERS = 2 ** 14;

const double = new DataView(new ArrayBuffer(8));

/** `rank * REGISTERS + register`. */
export function markOf(x: number): number {
  // Adding 0 turns -0 into 0, which would otherwise hash apart.
  double.setFloat64(0, x + 0);
  const high = double.getInt32(0);
  const first = scramble(double.getInt32(4) ^ scramble(high + 0x9e3779b9));
  return (Math.clz32(scramble(first + high)) + 1) * REGISTERS + (first & (REGISTERS - 1));
}

/** From the sum of 2^-rank over the registers, and how many of them are 0 (Flajolet and others, 2007). */
export function estimateFrom(room: number, unused: number): number {
  const harmonic = (0.7213 * REGISTERS ** 2) / room;
  return unused > 0 && harmonic <= 3 * REGISTERS ? REGISTERS * Math.log(REGISTERS / unused) : harmonic;
}

function roomIn(registers: Uint8Array): number {
  return registers.reduce((room, rank) => room + 2 ** -rank, 0);
}

export interface SavedDistinct {
  count: number;
  values: number[];
  registers: number[];
}

/**
 * How many different numbers there have been: exactly up to 2,048, and then by HyperLogLog in 16 KiB, with a standard
 * error of 0.7%. It uses the martingale estimator (Ting, 2014), which costs nothing to read and never falls.
 */
export class DistinctCount implements Saveable<SavedDistinct> {
  private estimate = 0;
  /** Rising. */
  private values: number[] = [];
  private registers: Uint8Array | undefined;
  /** The chance that a new value raises a register, times the number of registers. The sum is exact. */
  private room = REGISTERS;

  /** `exactUpTo` is 0 for a caller that has the first values in a table of its own. */
  constructor(private readonly exactUpTo: number = EXACT_VALUES) {}

  get count(): number {
    return Math.round(this.estimate);
  }

  add(x: number, undo?: UndoLog): void {
    if (undo) this.noteAdding(x, undo);
    if (this.registers !== undefined) {
      const { room } = this;
      if (this.mark(this.registers, x)) this.estimate += REGISTERS / room;
      return;
    }
    const place = countBelow(this.values, x);
    if (this.values[place] === x) return;
    this.values.splice(place, 0, x);
    if (++this.estimate > this.exactUpTo) this.toRegisters();
  }

  /** A martingale has no union, so the count starts again from the registers. */
  merge(other: DistinctCount): void {
    for (const value of other.values) this.add(value);
    const { registers: theirs } = other;
    if (theirs === undefined) return;
    const registers = this.toRegisters().map((rank, i) => Math.max(rank, theirs[i]));
    this.registers = registers;
    this.room = roomIn(registers);
    this.estimate = estimateFrom(this.room, registers.filter((rank) => rank === 0).length);
  }

  save(): SavedDistinct {
    return { count: this.estimate, values: [...this.values], registers: Array.from(this.registers ?? []) };
  }

  load(saved: SavedDistinct): void {
    checkShape("a distinct count", saved, {
      count: is.amount,
      values: is.list(is.finite),
      registers: is.list(is.indexInto(256), saved?.registers?.length > 0 ? REGISTERS : 0),
    });
    this.estimate = saved.count;
    this.values = [...saved.values];
    this.registers = saved.registers.length > 0 ? Uint8Array.from(saved.registers) : undefined;
    this.room = this.registers === undefined ? REGISTERS : roomIn(this.registers);
  }

  private noteAdding(x: number, undo: UndoLog): void {
    const { estimate, values, registers, room } = this;
    const [register, size] = [markOf(x) % REGISTERS, values.length];
    const rank = registers?.[register] ?? 0;
    undo.add(() => {
      [this.estimate, this.values, this.registers, this.room] = [estimate, values, registers, room];
      if (registers) registers[register] = rank;
      if (values.length > size) values.splice(countBelow(values, x), 1);
    });
  }

  private toRegisters(): Uint8Array {
    this.registers ??= new Uint8Array(REGISTERS);
    for (const value of this.values) this.mark(this.registers, value);
    this.values = [];
    return this.registers;
  }

  /** Returns whether a register rose. */
  private mark(registers: Uint8Array, x: number): boolean {
    const mark = markOf(x);
    const register = mark % REGISTERS;
    const rank = Math.floor(mark / REGISTERS);
    if (rank <= registers[register]) return false;
    this.room += 2 ** -rank - 2 ** -registers[register];
    registers[register] = rank;
    return true;
  }
}
