import { LEFT_BRACE, LF, RIGHT_BRACE } from "../ascii.js";
import { type ByteBatch, OPAQUE, TEXT, viewOf } from "../spans/byte-batch.js";
import { type ByteBuffer, type Literal, move } from "./byte-buffer.js";
import type { ColumnSource } from "./column-source.js";
import { NUMBER_ROOM, type NumberWriter } from "./number-writer.js";

/** A field of an object without nesting: a cell that no step wrote, or else numbers. */
export interface FlatMember {
  /** `,"name":` */
  readonly key: Literal;
  readonly column: ColumnSource;
  readonly numbers: NumberWriter | undefined;
}

/**
 * Writes lines of NDJSON from typed JSON, from `rows[from]` on, with the position in a local. It stops before a row
 * that has a cell to decode or a gap that a step wrote, or that does not fit, and returns that row's place in `rows`.
 */
export function copyJsonRows(
  out: ByteBuffer,
  members: readonly FlatMember[],
  batch: ByteBatch,
  rows: Readonly<Int32Array>,
  from: number,
  count: number,
): number {
  const { starts, ends, kinds } = batch;
  const { view } = out;
  const width = batch.width | 0;
  const source = viewOf(batch.bytes);
  const limit = (out.limit - NUMBER_ROOM) | 0;
  for (let i = from; i < count; i++) {
    const row = rows[i];
    const lineStart = out.size | 0;
    let at = lineStart;
    for (let m = 0; m < members.length; m++) {
      const { key, column, numbers } = members[m];
      const { words, length } = key;
      if (at + length > limit) return i;
      for (let w = 0; w < words.length; w++) view.setFloat64(at + 8 * w, words[w], true);
      at += length;
      if (numbers !== undefined && !column.keepsInput(row)) {
        at = numbers.put(out, at, row) | 0;
        if (at < 0) return i;
        continue;
      }
      const cell = row * width + column.at;
      const quotes = +(kinds[cell] === TEXT);
      const start = starts[cell] - quotes;
      const size = ends[cell] + quotes - start;
      // Text that a step has read as a number is written as one.
      if (kinds[cell] === OPAQUE || (quotes === 1 && numbers !== undefined)) return i;
      if (size === 2 * quotes || at + size > limit) return i;
      move(view, at, source, start, size);
      at += size;
    }
    // The brace takes the place of the first member's comma.
    view.setUint8(lineStart, LEFT_BRACE);
    view.setUint16(at, (RIGHT_BRACE << 8) | LF);
    out.size = at + 2;
  }
  return count;
}
