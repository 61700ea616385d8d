import type { Batch } from "../../core/data/batch.js";

/** The cell's bytes are not its value as they stand: it has quotes to undo or escapes, or is a JSON array. Ask `cell`. */
export const OPAQUE = 0;
/** The bytes are the cell's text in UTF-8, without spaces at either end. An empty span is an empty cell. */
export const TEXT = 1;
/** The bytes are a JSON number, `true`, `false` or `null`. */
export const LITERAL = 2;

/**
 * A batch whose cells are still spans of the input, so that a writer can copy what no step changed.
 * Cell `column` of `row` is at index `row * width + column` of `starts`, `ends` and `kinds`.
 */
export interface ByteBatch extends Batch {
  readonly bytes: Uint8Array;
  readonly width: number;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly kinds: Uint8Array;
  /**
   * From CSV, the separator: no TEXT cell holds it, a double quote or a line end.
   * From JSON, undefined: a TEXT cell lies between double quotes, and holds no escape or control character.
   */
  readonly separator: number | undefined;
  /** From CSV: nothing but one separator lies between neighbouring cells. */
  readonly isBare?: boolean;
}

export function isByteBatch(batch: Batch): batch is ByteBatch {
  return "bytes" in batch;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
