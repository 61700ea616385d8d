import { CR, LF } from "../ascii.js";
import { InputBuffer } from "./input-buffer.js";

const FIRST_LINES = 1000;
const FIRST_BYTES = 2 ** 16;
const MOST_LINES = 100_000;
/** Up to this size, a head of long lines is worth extending for the sake of more rows. */
const AMPLE_BYTES = 2 ** 20;
const AMPLE_ROWS = 20;

/** The start of the input as text, for detection. */
export interface Sample {
  /** The lines that are whole. */
  readonly lines: readonly string[];
  /** All of the text, with a last line that may be cut short. */
  readonly text: string;
  /** Some bytes were not valid in their encoding, and show as U+FFFD. */
  readonly damaged: boolean;
  /** The input holds no more than this. */
  readonly ended: boolean;
  /** How many rows a decision should rest on. With fewer, wait; at 0 there is no more to wait for. */
  readonly rowsWanted: number;
  /** It is so long that a line which has not ended is no ordinary record. */
  readonly isAmple: boolean;
}

/** The first bytes of the input. It is full at a place that the content alone fixes, however that was cut. */
export class Head {
  private readonly input = new InputBuffer();
  private lines = 0;
  private previous = 0;
  private lineLimit = FIRST_LINES;
  private byteLimit = FIRST_BYTES;
  private linesAtPause = 0;

  constructor(
    private readonly maxRecordSize: number,
    private readonly skipRows: number,
  ) {}

  get bytes(): Buffer {
    return this.input.bytes.subarray(0, this.input.length);
  }

  get isFull(): boolean {
    return this.lines >= this.lineLimit || this.input.length >= this.byteLimit;
  }

  get isAmple(): boolean {
    return this.input.length >= AMPLE_BYTES;
  }

  /** What a decision on the full head should rest on: see `Sample`. */
  get rowsWanted(): number {
    if (!this.isAmple && this.lines < MOST_LINES) return AMPLE_ROWS;
    return this.input.length > this.maxRecordSize || this.lines >= MOST_LINES + this.skipRows ? 0 : 1;
  }

  /** At a pause. To look again each time at one long line that is still coming would take quadratic time. */
  hasNews(): boolean {
    const hasGrown = this.lines > this.linesAtPause;
    this.linesAtPause = this.lines;
    return hasGrown || this.input.length <= FIRST_BYTES;
  }

  /** Takes bytes until it is full, and returns the rest. */
  fill(bytes: Uint8Array): Uint8Array {
    const room = Math.min(bytes.length, this.byteLimit - this.input.length);
    let taken = 0;
    for (; taken < room && this.lines < this.lineLimit; taken++) {
      const byte = bytes[taken];
      if (byte === CR || (byte === LF && this.previous !== CR)) this.lines++;
      this.previous = byte;
    }
    this.input.append(bytes.subarray(0, taken));
    return bytes.subarray(taken);
  }

  /** Makes room for more, when a full head did not settle the matter. */
  extend(): void {
    if (this.lines >= this.lineLimit) this.lineLimit *= 2;
    else this.byteLimit = Math.min(2 * this.byteLimit, Math.max(AMPLE_BYTES, this.maxRecordSize + 1));
  }
}

export function splitLines(text: string, ended: boolean): string[] {
  const lines = text.split(/\r\n|\n|\r/);
  if (!ended || lines.at(-1) === "") lines.pop();
  return lines;
}
