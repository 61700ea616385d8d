import * as is from "../forms.js";
import type { Sampling, Saveable } from "../saveable.js";
import { checkShape, damaged } from "../shape.js";
import { SampleSlots, type SavedSlots } from "./sample-slots.js";

abstract class Sample {
  protected readonly slots: SampleSlots;

  constructor(capacity: number, seed: number) {
    this.slots = new SampleSlots(capacity, seed);
  }

  /** How many are held. */
  get size(): number {
    return this.slots.size;
  }

  /** How many were added. */
  get seen(): number {
    return this.slots.seen;
  }

  get sampling(): Sampling {
    return this.slots;
  }
}

export interface SavedReservoir extends SavedSlots {
  cells: Float64Array;
}

/** A seeded uniform sample of at most `capacity` rows, each of `width` numbers. NaN is kept like any other. */
export class Reservoir extends Sample implements Saveable<SavedReservoir> {
  /** One row after another, by slot. */
  private cells = new Float64Array(0);

  constructor(
    capacity: number,
    readonly width: number,
    seed: number,
  ) {
    super(capacity, seed);
  }

  /** Copies the row, if it is sampled. */
  add(row: ArrayLike<number>): void {
    const slot = this.slots.next();
    if (slot < 0) return;
    const start = slot * this.width;
    if (start === this.cells.length) this.grow();
    for (let column = 0; column < this.width; column++) this.cells[start + column] = row[column];
  }

  /** A copy of each column, with the rows in the order in which they came. */
  columns(): Float64Array[] {
    const order = this.slots.inArrivalOrder();
    return Array.from({ length: this.width }, (_, column) => {
      const values = new Float64Array(order.length);
      for (let i = 0; i < order.length; i++) values[i] = this.cells[order[i] * this.width + column];
      return values;
    });
  }

  merge(other: Reservoir): void {
    const { ours, theirs } = this.slots.merge(other.slots);
    const rows = [...ours.map((slot) => this.row(slot)), ...theirs.map((slot) => other.row(slot))];
    this.cells = new Float64Array(rows.length * this.width);
    for (const [slot, row] of rows.entries()) this.cells.set(row, slot * this.width);
  }

  save(): SavedReservoir {
    return { ...this.slots.save(), cells: this.cells.slice(0, this.size * this.width) };
  }

  load(saved: SavedReservoir): void {
    checkShape("a sample", saved, { arrivals: "numbers", cells: is.vector(is.finiteOrGap) });
    if (saved.cells.length !== saved.arrivals.length * this.width) throw damaged("a sample", "cells");
    this.slots.load(saved);
    this.cells = saved.cells.slice();
  }

  private row(slot: number): Float64Array {
    return this.cells.subarray(slot * this.width, (slot + 1) * this.width);
  }

  private grow(): void {
    const cells = new Float64Array(Math.min(2 * this.size, this.slots.capacity) * this.width);
    cells.set(this.cells);
    this.cells = cells;
  }
}

interface SavedItemReservoir<Item> extends SavedSlots {
  items: Item[];
}

/** A seeded uniform sample of at most `capacity` items of plain data. It holds the items themselves: do not change them. */
export class ItemReservoir<Item> extends Sample implements Saveable<SavedItemReservoir<Item>> {
  private held: Item[] = [];

  /** `form` is what a saved item must look like. */
  constructor(
    capacity: number,
    seed: number,
    private readonly form: is.Form = is.anything,
  ) {
    super(capacity, seed);
  }

  add(item: Item): void {
    const slot = this.slots.next();
    if (slot >= 0) this.held[slot] = item;
  }

  /** The sample, in the order in which it came. */
  items(): Item[] {
    return this.slots.inArrivalOrder().map((slot) => this.held[slot]);
  }

  merge(other: ItemReservoir<Item>): void {
    const { ours, theirs } = this.slots.merge(other.slots);
    this.held = [...ours.map((slot) => this.held[slot]), ...theirs.map((slot) => other.held[slot])];
  }

  save(): SavedItemReservoir<Item> {
    return { ...this.slots.save(), items: structuredClone(this.held) };
  }

  load(saved: SavedItemReservoir<Item>): void {
    checkShape("a sample", saved, { arrivals: "numbers", items: is.list(this.form) });
    if (saved.items.length !== saved.arrivals.length) throw damaged("a sample", "items");
    this.slots.load(saved);
    this.held = structuredClone(saved.items);
  }
}
