// The rows that wait to be written, a column at a time. Each holds distinct values once, and a slot for each row.
import { type Cell, cellText } from "../../../core/data/cell.js";
import { DataError, quote } from "../../../core/errors.js";
import { ownText } from "../../../stats/own-text.js";
import { type Field, isList, isLong, isWord, type ListType, type ScalarType, typeName } from "../types.js";
import { ABSENT, NULL, setLong, type Values, Words } from "../values.js";
import { contentOf, type Fitted, fieldIn, fit, isRecord, itemsOf, type Present } from "./fit.js";

/** With more distinct values than this, a column is not worth a dictionary. */
export const MOST_DISTINCT = 2 ** 15;
const UNSEEN = -1;

/** A list of integers that grows. */
export class Integers {
  items = new Int32Array(64);
  length = 0;

  push(n: number): void {
    if (this.length === this.items.length) this.reserve(1);
    this.items[this.length++] = n;
  }

  reserve(count: number): void {
    if (this.length + count <= this.items.length) return;
    const items = new Int32Array(Math.max(2 * this.length, this.length + count));
    items.set(this.items);
    this.items = items;
  }

  view(from: number = 0, to: number = this.length): Int32Array {
    return this.items.subarray(from, to);
  }
}

export abstract class Builder {
  /** NULL or ABSENT where a row has no value. */
  readonly slots = new Integers();
  readonly children: readonly Builder[] = [];

  constructor(readonly field: Field) {}

  /** Roughly the memory that it holds. */
  get bytes(): number {
    return this.children.reduce((total, child) => total + child.bytes, 4 * this.slots.length);
  }

  add(cell: Cell): void {
    if (cell === null || cell === undefined) this.addGap(cell === null ? NULL : ABSENT);
    else this.slots.push(this.store(cell) ?? this.refuse(cell));
  }

  /** Adds a row of an input column of this very type. */
  addFrom(values: Values, slot: number): void {
    this.add(values.cell(slot));
  }

  clear(): void {
    this.slots.length = 0;
    for (const child of this.children) child.clear();
  }

  protected addGap(slot: number): void {
    this.slots.push(slot);
  }

  /** Returns the value's slot. */
  protected abstract store(cell: Present): number | undefined;

  /** Rows are screened, so only an input that breaks its own schema gets this far. */
  private refuse(cell: Present): never {
    const { name, type } = this.field;
    throw new DataError(
      `column ${quote(name)} holds ${quote(cellText(cell))}, which is no ${typeName(type)}. Write CSV or NDJSON.`,
    );
  }
}

export abstract class ScalarBuilder extends Builder {
  readonly type = this.field.type as ScalarType;
  /** How many values it holds. Up to MOST_DISTINCT, no two are equal. */
  count = 0;
  /** An input's dictionary, and the slot here of each of its values. */
  private dictionary: Values | undefined;
  private translation = new Int32Array(0);

  override addFrom(values: Values, slot: number): void {
    if (slot < 0 || !values.isDictionary) {
      this.slots.push(slot < 0 ? slot : this.copy(values, slot));
      return;
    }
    if (values !== this.dictionary)
      [this.dictionary, this.translation] = [values, new Int32Array(values.length).fill(UNSEEN)];
    if (this.translation[slot] === UNSEEN) this.translation[slot] = this.copy(values, slot);
    this.slots.push(this.translation[slot]);
  }

  override clear(): void {
    super.clear();
    [this.count, this.dictionary] = [0, undefined];
  }

  protected store(cell: Present): number | undefined {
    const value = fit(this.type, cell);
    return value === undefined ? undefined : this.intern(value);
  }

  protected copy(values: Values, slot: number): number {
    this.add(values.cell(slot));
    return this.slots.items[--this.slots.length];
  }

  protected abstract intern(value: Fitted): number;
}

const scratch = /* @__PURE__ */ new Float64Array(1);
const scratchHalves = /* @__PURE__ */ new Int32Array(scratch.buffer);

function hash(low: number, high: number): number {
  const mixed = Math.imul(low ^ Math.imul(high ^ (high >>> 16), 0x9e3779b1), 0x85ebca6b);
  return mixed ^ (mixed >>> 15);
}

/** Doubles, or 64-bit integers if the type `isLong`. */
export class WordBuilder extends ScalarBuilder {
  /** Two for each value. */
  readonly halves = new Integers();
  private readonly isLong = isLong(this.type);
  /** Open addressing, at most half full. */
  private table = new Int32Array(64).fill(UNSEEN);

  get doubles(): Float64Array {
    return new Float64Array(this.halves.items.buffer, 0, this.count);
  }

  override get bytes(): number {
    return 4 * (this.slots.length + this.halves.length);
  }

  /** Adds some rows of a buffer of doubles, in which NaN is a gap. */
  addDoubles(numbers: Float64Array, rows: Readonly<Int32Array>, count: number): void {
    const halves = new Int32Array(numbers.buffer, numbers.byteOffset, 2 * numbers.length);
    this.slots.reserve(count);
    const { items, length } = this.slots;
    for (let i = 0; i < count; i++) {
      const row = rows[i];
      items[length + i] = Number.isNaN(numbers[row]) ? NULL : this.find(halves[2 * row], halves[2 * row + 1]);
    }
    this.slots.length += count;
  }

  /** Adds a value that is known to fit. */
  addWord(value: Fitted): void {
    this.slots.push(this.intern(value));
  }

  override clear(): void {
    super.clear();
    this.halves.length = 0;
    this.table.fill(UNSEEN);
  }

  protected override copy(values: Values, slot: number): number {
    return values instanceof Words
      ? this.find(values.halves[2 * slot], values.halves[2 * slot + 1])
      : super.copy(values, slot);
  }

  protected intern(value: Fitted): number {
    if (this.isLong) setLong(scratchHalves, 0, value as number | bigint);
    else scratch[0] = Number(value);
    return this.find(scratchHalves[0], scratchHalves[1]);
  }

  private find(low: number, high: number): number {
    if (this.count <= MOST_DISTINCT) {
      const place = this.placeOf(low, high);
      if (this.table[place] !== UNSEEN) return this.table[place];
      this.table[place] = this.count;
    }
    this.halves.push(low);
    this.halves.push(high);
    if (++this.count <= MOST_DISTINCT && 2 * this.count > this.table.length) this.rehash();
    return this.count - 1;
  }

  private placeOf(low: number, high: number): number {
    const { table } = this;
    const { items } = this.halves;
    const mask = table.length - 1;
    for (let place = hash(low, high) & mask; ; place = (place + 1) & mask) {
      const slot = table[place];
      if (slot === UNSEEN || (items[2 * slot] === low && items[2 * slot + 1] === high)) return place;
    }
  }

  private rehash(): void {
    const { items } = this.halves;
    this.table = new Int32Array(2 * this.table.length).fill(UNSEEN);
    for (let slot = 0; slot < this.count; slot++) this.table[this.placeOf(items[2 * slot], items[2 * slot + 1])] = slot;
  }
}

/** What a string costs besides its characters. */
const STRING_BYTES = 32;

export class TextBuilder extends ScalarBuilder {
  texts: string[] = [];
  private readonly known = new Map<string, number>();
  private size = 0;

  /** A text counts for every row that has it, since it may be written out for each. */
  override get bytes(): number {
    const { length } = this.slots;
    return (4 + this.size / Math.max(1, this.count)) * length + STRING_BYTES * this.count;
  }

  override clear(): void {
    super.clear();
    [this.texts, this.size] = [[], 0];
    this.known.clear();
  }

  protected intern(value: Fitted): number {
    const slot = this.count <= MOST_DISTINCT ? this.known.get(value as string) : undefined;
    if (slot !== undefined) return slot;
    const text = ownText(value as string);
    if (this.count <= MOST_DISTINCT) this.known.set(text, this.count);
    this.texts.push(text);
    this.size += text.length;
    return this.count++;
  }
}

export class ListBuilder extends Builder {
  override readonly children: readonly Builder[] = [builderOf((this.field.type as ListType).item)];
  /** Where each row's items end. */
  readonly ends = new Integers();

  override clear(): void {
    super.clear();
    this.ends.length = 0;
  }

  protected override addGap(slot: number): void {
    this.slots.push(slot);
    this.ends.push(this.children[0].slots.length);
  }

  protected store(cell: Present): number | undefined {
    const items = itemsOf(this.field.type as ListType, cell);
    for (const item of items ?? []) this.children[0].add(item ?? null);
    this.ends.push(this.children[0].slots.length);
    return items && 0;
  }
}

export class StructBuilder extends Builder {
  constructor(
    field: Field,
    override readonly children: readonly Builder[],
  ) {
    super(field);
  }

  /** Outside a list, its fields are filled as columns. It is then there in the rows in which any of them is. */
  catchUp(): void {
    for (const child of this.children) if (child instanceof StructBuilder) child.catchUp();
    for (let row = this.slots.length; row < this.children[0].slots.length; row++)
      this.slots.push(this.children.some(({ slots }) => slots.items[row] !== ABSENT) ? 0 : ABSENT);
  }

  protected override addGap(slot: number): void {
    this.slots.push(slot);
    for (const child of this.children) child.add(undefined);
  }

  protected store(cell: Present): number | undefined {
    const record = contentOf(cell);
    if (!isRecord(record)) return undefined;
    for (const child of this.children) child.add(fieldIn(record, child.field.name));
    return 0;
  }
}

export function builderOf(field: Field): Builder {
  const { type } = field;
  if (type.kind === "struct") return new StructBuilder(field, type.fields.map(builderOf));
  if (isList(type)) return new ListBuilder(field);
  return isWord(type) ? new WordBuilder(field) : new TextBuilder(field);
}

/** The builders of the flattened fields. */
export function columnBuilders(builder: Builder): Builder[] {
  return builder instanceof StructBuilder ? builder.children.flatMap(columnBuilders) : [builder];
}
