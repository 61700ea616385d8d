import type { TimeParser } from "../time/parser.js";
import type { Dialect } from "./batch.js";
import type { Cell } from "./cell.js";
import { CellReader, plainDecimal } from "./cell-reader.js";
import type { ColumnType } from "./column-types.js";

export interface Declaration {
  readonly type: ColumnType;
  /** What its values must be, for a message, where that is more than the type says. */
  readonly expected?: string;
  readonly isWhole?: boolean;
  /** For times that are written as a count since 1970: a unit is 10 to this power of a millisecond. */
  readonly epochPower?: number;
}

const TABLE = {
  number: { type: "number" },
  integer: { type: "number", expected: "a whole number of at most 2^53", isWhole: true },
  boolean: { type: "boolean" },
  text: { type: "text" },
  datetime: { type: "datetime" },
  epoch_s: { type: "datetime", expected: "seconds since 1970", epochPower: 3 },
  epoch_ms: { type: "datetime", expected: "milliseconds since 1970", epochPower: 0 },
  epoch_us: { type: "datetime", expected: "microseconds since 1970", epochPower: -3 },
  epoch_ns: { type: "datetime", expected: "nanoseconds since 1970", epochPower: -6 },
} satisfies Record<string, Declaration>;

/** What `types`, or a format that has types, can say of a column. */
export type DeclaredType = keyof typeof TABLE;
export type DeclaredTypes = Readonly<Record<string, DeclaredType>>;
export const DECLARATIONS: Readonly<Record<DeclaredType, Declaration>> = TABLE;

export const BOOLEAN_SPELLINGS: ReadonlyMap<string, boolean> = new Map([
  ...["true", "yes", "y", "on", "1"].map((spelling) => [spelling, true] as const),
  ...["false", "no", "n", "off", "0"].map((spelling) => [spelling, false] as const),
]);

/** The furthest that a Date reaches from 1970. */
const LAST_INSTANT = 8.64e15;

export function declarationOf({ declared }: { readonly declared?: DeclaredType | undefined }): Partial<Declaration> {
  return declared === undefined ? {} : DECLARATIONS[declared];
}

export function isEpoch(column: { readonly declared?: DeclaredType | undefined }): boolean {
  return declarationOf(column).epochPower !== undefined;
}

/** Reads the cells of a declared column. With no type to guess, `007` is 7 and `yes` is true. */
class DeclaredReader extends CellReader {
  constructor(
    nullValues: readonly string[],
    private readonly declaration: Declaration,
  ) {
    super(nullValues);
  }

  override get takesPlainNumbers(): boolean {
    return super.takesPlainNumbers && !this.declaration.isWhole;
  }

  override number(cell: Cell, dialect: Partial<Dialect>): number | undefined {
    const x = super.number(cell, dialect) ?? this.decimal(cell, dialect, 0);
    return this.declaration.isWhole && !Number.isSafeInteger(x) && !Number.isNaN(x) ? undefined : x;
  }

  override boolean(cell: Cell): number | undefined {
    const truth = BOOLEAN_SPELLINGS.get(this.text(cell)?.toLowerCase() ?? "");
    return truth === undefined ? super.boolean(cell) : Number(truth);
  }

  override time(cell: Cell, parse: TimeParser, dialect: Partial<Dialect> = {}): number | undefined {
    const { epochPower } = this.declaration;
    if (epochPower === undefined || cell instanceof Date) return super.time(cell, parse);
    if (this.isGap(cell)) return Number.NaN;
    const time = this.decimal(cell, dialect, epochPower);
    return time !== undefined && Math.abs(time) <= LAST_INSTANT ? time : undefined;
  }

  /** The cell times 10 to a power. That is done on its digits, since nanoseconds have more than a double holds. */
  private decimal(cell: Cell, dialect: Partial<Dialect>, power: number): number | undefined {
    const plain = plainDecimal(this.text(cell) ?? "", typeof cell === "string" ? dialect : {});
    if (plain === undefined) return undefined;
    const x = /e/i.test(plain) ? Number(plain) * 10 ** power : Number(`${plain}e${power}`);
    return Number.isFinite(x) ? x : undefined;
  }
}

const readers = new WeakMap<CellReader, Partial<Record<DeclaredType, CellReader>>>();

/** The reader for a column: the pipeline's own, unless the column is declared. */
export function readerFor(reader: CellReader, declared: DeclaredType | undefined): CellReader {
  if (declared === undefined) return reader;
  const known = readers.get(reader) ?? {};
  readers.set(reader, known);
  known[declared] ??= new DeclaredReader(reader.nullValues, DECLARATIONS[declared]);
  return known[declared];
}
