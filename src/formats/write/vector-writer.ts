import type { VectorOutput } from "../../core/data/vector.js";
import { COMMA } from "../ascii.js";
import { type ByteBuffer, Literal } from "./byte-buffer.js";
import { NUMBER_ROOM, NumberFormat, NumberWriter } from "./number-writer.js";

/** Writes numbers that are in no column's buffer, always with a point. */
export class LooseNumbers {
  private readonly number = new Float64Array(1);
  private readonly writer: NumberWriter;

  constructor(precision: number | undefined) {
    this.writer = new NumberWriter(this.number, new NumberFormat(precision, "."));
  }

  /** Writes one byte, and then a finite number. */
  after(out: ByteBuffer, mark: number, x: number): void {
    out.reserve(1 + NUMBER_ROOM);
    out.bytes[out.size] = mark;
    this.number[0] = x;
    out.size = this.writer.put(out, out.size + 1, 0);
  }

  write(out: ByteBuffer, x: number): void {
    this.number[0] = x;
    this.writer.write(out, 0);
  }
}

/** Writes the vectors of one output as JSON, straight to bytes. */
export class VectorWriter {
  private readonly numbers: LooseNumbers;
  private readonly words: readonly Literal[];

  /** In a cell of CSV, the whole is put in quotes, and those within it are doubled. */
  constructor(
    private readonly output: VectorOutput,
    precision: number | undefined,
    isCell: boolean = false,
  ) {
    const text = `{"size":${output.size},"indices":[ ],"values":[ ]}`;
    this.numbers = new LooseNumbers(precision);
    this.words = (isCell ? `"${text.replaceAll('"', '""')}"` : text).split(" ").map((word) => new Literal(word));
  }

  /** Returns false if the row has a gap. */
  write(out: ByteBuffer, row: number): boolean {
    const vector = this.output.vectors[row];
    if (vector === undefined) return false;
    out.literal(this.words[0]);
    this.list(out, vector.indices);
    out.literal(this.words[1]);
    this.list(out, vector.values);
    out.literal(this.words[2]);
    return true;
  }

  private list(out: ByteBuffer, items: readonly number[]): void {
    if (items.length > 0) this.numbers.write(out, items[0]);
    for (let i = 1; i < items.length; i++) this.numbers.after(out, COMMA, items[i]);
  }
}
