import { whereIs } from "../../core/data/batch.js";
import { DataError } from "../../core/errors.js";
import { CR, LF, SPACE, TAB } from "../ascii.js";
import { DEFAULT_LIMITS, type LineCounter, type Parser, type ReadContext, type ReadOptions } from "../reader.js";
import { InputBuffer, PIECE_BYTES } from "./input-buffer.js";

/** Reads the whole lines in `input.bytes[0, end)`, each of which ends in LF, and returns the next line's number. */
type LinesReader = (input: InputBuffer, end: number, firstLine: number) => number;

/** Cuts chunks into blocks of whole lines. Where the first line ends in a lone CR, every CR is a line end. */
export class LineSplitter implements Parser {
  readonly lines: LineCounter = {
    next: () => (this.input.length === 0 && this.lineEnd === LF ? this.line : undefined),
    skip: (count) => {
      this.line += count;
    },
  };
  private readonly input = new InputBuffer();
  private readonly longest: number;
  private line = 1;
  private lineEnd: typeof LF | typeof CR | undefined;

  constructor(
    options: ReadOptions,
    private readonly context: ReadContext,
    private readonly read: LinesReader,
    private readonly remedy: string = "Raise --max-record-size",
  ) {
    this.longest = options.maxRecordSize ?? DEFAULT_LIMITS.maxRecordSize;
  }

  push(bytes: Uint8Array): void {
    // No piece is longer than a line may be, so only the line that was already begun needs measuring.
    const step = Math.max(1, Math.min(PIECE_BYTES, this.longest));
    for (let at = 0; at < bytes.length; at += step) this.take(bytes.subarray(at, at + step));
  }

  end(): void {
    if (this.input.length > 0) this.take(Uint8Array.of(LF));
  }

  private take(piece: Uint8Array): void {
    const { input } = this;
    // One byte back, for a CR whose meaning hung on the byte after it.
    const from = Math.max(0, input.length - 1);
    input.append(piece);
    const fresh = input.bytes.subarray(from, input.length);
    this.lineEnd ??= firstLineEnd(fresh);
    if (this.lineEnd === CR) for (let at = 0; at < fresh.length; at++) if (fresh[at] === CR) fresh[at] = LF;

    const first = fresh.indexOf(LF);
    if (trimCr(input.bytes, first < 0 ? input.length : from + first) > this.longest) {
      const where = whereIs({ source: this.context.source, unit: "line" }, this.line);
      throw new DataError(`${where}: the line is longer than ${this.longest} bytes. ${this.remedy}.`);
    }
    if (first < 0) return;
    const end = from + fresh.lastIndexOf(LF) + 1;
    this.line = this.read(input, end, this.line);
    input.discard(end);
  }
}

function firstLineEnd(bytes: Uint8Array): typeof LF | typeof CR | undefined {
  const at = bytes.findIndex((byte) => byte === LF || byte === CR);
  if (at < 0 || (bytes[at] === CR && at + 1 === bytes.length)) return undefined;
  return bytes[at] === LF || bytes[at + 1] === LF ? LF : CR;
}

/** Where the text of a line ends, given the place of its LF. */
export function trimCr(bytes: Uint8Array, end: number): number {
  return end > 0 && bytes[end - 1] === CR ? end - 1 : end;
}

/** The first place from `start` that holds no space, tab or CR. */
export function skipBlanks(bytes: Uint8Array, start: number): number {
  let at = start;
  while (bytes[at] === SPACE || bytes[at] === TAB || bytes[at] === CR) at++;
  return at;
}
