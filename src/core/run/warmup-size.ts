import type { InputRow } from "../data/batch.js";
import { Verbatim } from "../data/cell.js";

const MEBIBYTE = 2 ** 20;
const MOST_BYTES = 64 * MEBIBYTE;
/** Whoever asks for very many ordinary rows gets them. */
const BYTES_A_ROW = 1024;

/** The length of a row's texts. */
export function sizeOf({ cells }: InputRow): number {
  let size = 0;
  for (const cell of cells)
    size += typeof cell === "string" ? cell.length : cell instanceof Verbatim ? cell.json.length : 0;
  return size;
}

/** How much text a warm-up of so many rows may hold. */
export function warmupCap(rows: number): number {
  return Math.max(MOST_BYTES, rows * BYTES_A_ROW);
}

export function cutShortWarning(held: number, wanted: number): string {
  return (
    `the warm-up ends after ${held} of its ${wanted} rows, since they hold ${Math.round(warmupCap(wanted) / MEBIBYTE)} MiB of text. ` +
    "To learn from more rows first, fit a model, which holds none."
  );
}
