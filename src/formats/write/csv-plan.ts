import type { Batch, Dialect } from "../../core/data/batch.js";
import type { Cell } from "../../core/data/cell.js";
import type { OutputColumn } from "../../core/data/layout.js";
import { VectorOutput } from "../../core/data/vector.js";
import { type ByteBuffer, Literal } from "./byte-buffer.js";
import { ColumnSource } from "./column-source.js";
import type { CsvText } from "./csv-text.js";
import type { NumberWriter } from "./number-writer.js";
import { VectorWriter } from "./vector-writer.js";

const REPEATS = 8;

const ABSENT: OutputColumn = { name: "", path: [], type: "text", output: undefined, at: -1, late: false };

/** A column of the header, for rows of one layout. */
export class CsvField extends ColumnSource {
  /** There if a step wrote numbers or booleans, and none can hold the separator. */
  readonly numbers: NumberWriter | undefined;
  /** The input's cells need no other decimal mark. */
  readonly copies: boolean;
  /** How many of the fields that follow are untouched, and follow this one in the input too. */
  run = 0;
  /** If it is untouched and copies, how many fields it stands for: itself and its run. */
  span = 0;
  private previous = "";
  private repeats = 0;
  private latest: { readonly value: string; readonly bytes: Literal } | undefined;
  private readonly vectors: VectorWriter | undefined;

  constructor(
    outputColumn: OutputColumn,
    dialect: Dialect,
    private readonly text: CsvText,
  ) {
    super(outputColumn);
    this.numbers = text.splitsNumbers ? undefined : text.numbers.writerOf(outputColumn);
    this.vectors =
      outputColumn.output instanceof VectorOutput
        ? new VectorWriter(outputColumn.output, text.numbers.precision, true)
        : undefined;
    this.copies = !text.respells(this, dialect);
  }

  /** Writes a row's cell, whatever it holds. */
  write(out: ByteBuffer, batch: Batch, row: number): void {
    const { text } = this;
    if (this.vectors?.write(out, row)) return;
    const isWritten = this.keepsInput(row)
      ? this.writePlain(out, batch.cell(this.at, row))
      : this.numbers?.write(out, row);
    if (isWritten) return;
    const value = text.value(this, batch, row);
    if (this.traits.isTime && value === this.latest?.value) out.literal(this.latest.bytes);
    else if (!text.writeBare(out, value)) out.text(text.encode(value));
    else if (this.traits.isTime) this.noteTime(value);
  }

  /** Windows that close together have the same edges. To encode one costs more than to write it, so it waits for a few. */
  private noteTime(value: string): void {
    this.repeats = value === this.previous ? this.repeats + 1 : 0;
    if (this.repeats === REPEATS) this.latest = { value, bytes: new Literal(value) };
    this.previous = value;
  }

  /** A faster way with the commonest cells of objects. Returns false, having written nothing, for any other. */
  private writePlain(out: ByteBuffer, cell: Cell): boolean {
    if (typeof cell === "string") return this.copies && this.text.writeBare(out, cell);
    return typeof cell === "number" && Number.isFinite(cell) && this.text.writeNumber(out, cell, this.readsNumbers);
  }
}

export interface CsvPlan {
  readonly fields: readonly CsvField[];
  /** The fields that are not in the `span` of an earlier one. */
  readonly leaders: readonly CsvField[];
  /** The columns that the header lacks. */
  readonly extras: readonly ColumnSource[];
}

/** Puts each output column under the column of its name. */
export function planCsv(
  columns: readonly string[],
  outputColumns: readonly OutputColumn[],
  dialect: Dialect,
  text: CsvText,
): CsvPlan {
  // Two output columns can share a name: a field called `a.b`, and `b` within `a`.
  const unplaced = new Map<string, OutputColumn[]>();
  for (const outputColumn of outputColumns)
    unplaced.set(outputColumn.name, [...(unplaced.get(outputColumn.name) ?? []), outputColumn]);

  // Sparse rows lack most of the header's columns, and have a plan each.
  const absent = new CsvField(ABSENT, dialect, text);
  const fields = columns.map((name) => {
    const outputColumn = unplaced.get(name)?.shift();
    return outputColumn === undefined ? absent : new CsvField(outputColumn, dialect, text);
  });
  for (let f = fields.length - 1; f > 0; f--) {
    const { outputColumn, copies, run } = fields[f];
    if (
      fields[f - 1] !== absent &&
      copies &&
      outputColumn.output === undefined &&
      outputColumn.at === fields[f - 1].outputColumn.at + 1
    )
      fields[f - 1].run = run + 1;
  }
  const leaders: CsvField[] = [];
  for (let f = 0; f < fields.length; f += Math.max(1, fields[f].span)) {
    const field = fields[f];
    if (field.isUntouched && field.copies) field.span = 1 + field.run;
    leaders.push(field);
  }
  return {
    fields,
    leaders,
    extras: [...unplaced.values()].flat().map((outputColumn) => new ColumnSource(outputColumn)),
  };
}
