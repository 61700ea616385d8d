import type { Shape } from "../../core/data/batch.js";
import { QUOTE, SPACE } from "../ascii.js";
import { type ByteBatch, LITERAL, OPAQUE } from "../spans/byte-batch.js";

const OPENS_FORMULA = 1;
const ARMS_FORMULA = 2;
const NEEDS_QUOTES = 4;

/** Every formula holds one of these. */
const ARMING = Buffer.from("=(|!");
const NULL_INITIAL = 0x6e;

/** Below this many cells, a search of the whole batch costs more than it saves. */
const FEW_CELLS = 64;

/** Tells from their bytes which input cells `CsvText` would spell just as they stand. When in doubt it says no. */
export class CsvSpans {
  private readonly classes = new Uint8Array(256);
  /** What `readsQuotes` last found out. */
  private probed: Shape | undefined;
  private unquotes = false;

  constructor(
    readonly separator: number,
    private readonly escapesFormulas: boolean,
  ) {
    for (const byte of [...Buffer.from('"\r\n'), separator]) this.classes[byte] |= NEEDS_QUOTES;
    if (!escapesFormulas) return;
    for (const byte of Buffer.from("=+-@")) this.classes[byte] |= OPENS_FORMULA;
    for (const byte of ARMING) this.classes[byte] |= ARMS_FORMULA;
  }

  /** Clears a whole batch with a few native searches. */
  allStand({ bytes, starts, ends, kinds, width, length, separator }: ByteBatch): boolean {
    const cells = width * length;
    if (separator !== this.separator || cells < FEW_CELLS || searchable(kinds, 0, cells).includes(OPAQUE)) return false;
    const text = searchable(bytes, starts[0], ends[cells - 1]);
    return !this.escapesFormulas || (text.length > 0 && !ARMING.some((byte) => text.includes(byte)));
  }

  stands(batch: ByteBatch, cell: number): boolean {
    const { bytes, starts, ends, kinds, separator } = batch;
    const start = starts[cell];
    const end = ends[cell];
    if (kinds[cell] === OPAQUE)
      return separator !== undefined && this.isQuotedWithCause(bytes, start, end) && this.readsQuotes(batch, cell);
    if (start === end) return true;
    if (separator === this.separator && (this.classes[bytes[start]] & OPENS_FORMULA) === 0) return true;
    if (kinds[cell] === LITERAL && bytes[start] === NULL_INITIAL) return false;
    if (bytes[start] <= SPACE || bytes[end - 1] <= SPACE) return false;
    const { classes } = this;
    let found = 0;
    for (let i = start; i < end; i++) found |= classes[bytes[i]];
    const forbidden = classes[bytes[start]] & OPENS_FORMULA ? NEEDS_QUOTES | ARMS_FORMULA : NEEDS_QUOTES;
    return (found & forbidden) === 0;
  }

  /** Some inputs are read with quotes as ordinary characters. The value of one quoted cell shows which. */
  private readsQuotes(batch: ByteBatch, cell: number): boolean {
    if (this.probed !== batch.shape) {
      const value = String(batch.cell(cell % batch.width, Math.floor(cell / batch.width)));
      this.unquotes = Buffer.byteLength(value) < batch.ends[cell] - batch.starts[cell];
      this.probed = batch.shape;
    }
    return this.unquotes;
  }

  /** Whether the span is a regularly quoted cell that needs its quotes, and no escape. */
  private isQuotedWithCause(bytes: Uint8Array, start: number, end: number): boolean {
    const { classes } = this;
    const last = end - 1;
    if (bytes[start] !== QUOTE || bytes[last] !== QUOTE || classes[bytes[start + 1]] & OPENS_FORMULA) return false;
    let found = 0;
    let at = start + 1;
    for (; at < last; at++) {
      found |= classes[bytes[at]];
      if (bytes[at] === QUOTE && bytes[++at] !== QUOTE) return false;
    }
    return at === last && (found & NEEDS_QUOTES) !== 0;
  }
}

/** A Buffer looks for a byte with memchr, which a Uint8Array does not. */
function searchable(bytes: Uint8Array, start: number, end: number): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset + start, Math.max(0, end - start));
}
