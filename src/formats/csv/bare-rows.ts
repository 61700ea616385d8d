import { CR, LF, QUOTE, SPACE } from "../ascii.js";
import type { InputBuffer } from "../input/input-buffer.js";
import { TEXT } from "../spans/byte-batch.js";
import type { SpanBatch } from "../spans/spans.js";

const ONES = 0x01010101;
const HIGH_BITS = 0x80808080 | 0;
/** Line ends, blanks and the quote all lie below this, and digits, signs and letters above. */
const FIRST_ORDINARY = (QUOTE + 1) * ONES;

/** Multiplying by this gathers the lowest bit of each byte into the highest byte. */
const GATHER = 0x01020408;
const BLOCK = 32;

/**
 * A bit for each of four bytes that may be a separator, a line end, a blank or a quote, by the test for a zero byte
 * in Warren's Hacker's Delight (6-1). A borrow may mark a byte too many.
 */
function marksOf(four: number, separators: number): number {
  const unlike = four ^ separators;
  const found = ((((unlike - ONES) | 0) & ~unlike) | (((four - FIRST_ORDINARY) | 0) & ~four)) & HIGH_BITS;
  return Math.imul(found >>> 7, GATHER) >>> 24;
}

/** The same for a block. Half is done in each round, since V8 checks the view again in every one. */
function marksIn(view: DataView, block: number, separators: number): number {
  let marks = 0;
  for (let at = block + BLOCK / 2; at >= block; at -= BLOCK / 2) {
    marks = (marks << 4) | marksOf(view.getInt32(at + 12, true), separators);
    marks = (marks << 4) | marksOf(view.getInt32(at + 8, true), separators);
    marks = (marks << 4) | marksOf(view.getInt32(at + 4, true), separators);
    marks = (marks << 4) | marksOf(view.getInt32(at, true), separators);
  }
  return marks;
}

/**
 * The hottest loop: adds rows from `from` on to the batch while they have the right number of cells, no quotes and
 * nothing to trim. It stops before any other row, at `limit` or when the batch is full, and returns where.
 */
export function addBareRows(
  batch: SpanBatch,
  { bytes, view }: InputBuffer,
  from: number,
  limit: number,
  firstLine: number,
  commentStart: number,
): number {
  const { starts, ends, kinds, width, capacity } = batch;
  const separator = (batch.separator ?? 0) | 0;
  const separators = Math.imul(separator, ONES);
  let line = firstLine;
  // With `| 0`, V8 keeps these as integers in registers.
  let rowStart = from | 0;
  let start = rowStart;
  let cell = (batch.length * width) | 0;
  let lastCell = cell + width - 1;
  for (let block = start; block < limit; block += BLOCK) {
    for (let marks = marksIn(view, block, separators); marks !== 0; marks &= (marks - 1) | 0) {
      const at = block + 31 - Math.clz32(marks & (-marks | 0));
      const byte = bytes[at];
      if (byte === separator) {
        if (cell === lastCell) return rowStart;
        starts[cell] = start;
        ends[cell] = at;
        kinds[cell++] = TEXT;
        start = at + 1;
      } else if (byte === LF || byte === CR) {
        // The LF of a CRLF has been stepped over.
        if (at < start) continue;
        if (cell !== lastCell || at - rowStart < width || bytes[rowStart] === commentStart) return rowStart;
        starts[cell] = start;
        ends[cell] = at;
        kinds[cell++] = TEXT;
        batch.addRow(line++, rowStart, at);
        start = nextLine(bytes, at, limit);
        rowStart = start;
        lastCell += width;
        if (start === limit || batch.length === capacity) return start;
      } else if (byte <= SPACE) {
        const next = bytes[at + 1];
        if (at === start || next === separator || next === LF || next === CR) return rowStart;
      } else if (byte === QUOTE) {
        return rowStart;
      }
    }
  }
  return rowStart;
}

/** Where the next line starts, given the place of a line end. */
export function nextLine(bytes: Buffer, end: number, limit: number): number {
  return bytes[end] === CR && end + 1 < limit && bytes[end + 1] === LF ? end + 2 : end + 1;
}
