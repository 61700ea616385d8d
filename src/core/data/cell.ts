/** JSON kept as it was written: a number that a double would spell otherwise (`1.50`, `9007199254740993`), or an array. */
export class Verbatim {
  constructor(readonly json: string) {}

  get isNumber(): boolean {
    return this.json.charCodeAt(0) <= 0x39;
  }

  /** The nearest JavaScript value. An integer that a double cannot hold is a bigint. */
  get value(): unknown {
    if (!this.isNumber) return JSON.parse(this.json);
    const x = Number(this.json);
    return Number.isSafeInteger(x) || !/^-?\d+$/.test(this.json) ? x : BigInt(this.json);
  }
}

/**
 * One value as the input has it. `null` is an empty cell and `undefined` a field that the row lacks.
 * An object is a Date, a Verbatim, or something that is only carried along, such as an array.
 */
export type Cell = string | number | boolean | bigint | object | null | undefined;

/** A cell that is present, as text. */
export function cellText(cell: NonNullable<Cell>): string {
  if (typeof cell !== "object") return String(cell);
  if (cell instanceof Verbatim) return cell.json;
  if (cell instanceof Date) return Number.isNaN(cell.getTime()) ? "Invalid Date" : cell.toISOString();
  return JSON.stringify(cell, (_, value) => {
    if (ArrayBuffer.isView(value) && Symbol.iterator in value) return [...(value as Float64Array)];
    return typeof value === "bigint" ? String(value) : value;
  });
}
