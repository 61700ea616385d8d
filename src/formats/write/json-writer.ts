import type { Batch } from "../../core/data/batch.js";
import { type Cell, cellText } from "../../core/data/cell.js";
import type { Layout, OutputColumn } from "../../core/data/layout.js";
import type { Nesting } from "../../core/data/objects.js";
import { VectorOutput } from "../../core/data/vector.js";
import { COMMA, LEFT_BRACE, LF, RIGHT_BRACE } from "../ascii.js";
import { isByteBatch } from "../spans/byte-batch.js";
import { BufferedWriter } from "./buffered-writer.js";
import { Literal } from "./byte-buffer.js";
import { ColumnSource } from "./column-source.js";
import { copyJsonRows, type FlatMember } from "./json-copy.js";
import { JsonSpans } from "./json-spans.js";
import { type NumberFormat, NumberWriter } from "./number-writer.js";
import { VectorWriter } from "./vector-writer.js";

/** A field of the output object, which holds an output column's value or else other members. */
interface Member {
  /** `,"name":` */
  readonly key: Literal;
  readonly column: ColumnSource | undefined;
  /** The numbers that a step wrote, if they are written as numbers, or its vectors. */
  readonly numbers: NumberWriter | VectorWriter | undefined;
  readonly members: readonly Member[];
}

/** Fewer rows than this are not worth a look at whether they can be copied. */
const MANY_ROWS = 4;

const MOST_KEYS = 20_000;
const LONGEST_KEPT = 100;
const keys = new Map<string, Literal>();

/** Sparse rows have a plan each, from the same few thousand names. */
function keyOf(name: string): Literal {
  let key = keys.get(name);
  if (key !== undefined) return key;
  key = new Literal(`,${JSON.stringify(name)}:`);
  if (keys.size === MOST_KEYS) keys.clear();
  if (name.length <= LONGEST_KEPT) keys.set(name, key);
  return key;
}

function membersOf(nesting: Nesting, outputColumns: readonly OutputColumn[], format: NumberFormat): Member[] {
  return Array.from(nesting, ([name, field]): Member => {
    const key = keyOf(name);
    if (typeof field !== "number")
      return { key, column: undefined, numbers: undefined, members: membersOf(field, outputColumns, format) };
    const outputColumn = outputColumns[field];
    const { output } = outputColumn;
    const numbers =
      output instanceof VectorOutput ? new VectorWriter(output, format.precision) : format.writerOf(outputColumn);
    return { key, column: new ColumnSource(outputColumn), numbers, members: [] };
  });
}

function isFlat(member: Member): member is Member & FlatMember {
  return member.column !== undefined && (member.column.isUntouched || member.numbers instanceof NumberWriter);
}

function jsonText(cell: Exclude<Cell, undefined>): string {
  if (cell === null) return "null";
  if (typeof cell === "bigint" || (typeof cell === "object" && !(cell instanceof Date))) return cellText(cell);
  return JSON.stringify(cell) ?? "null";
}

/** In a format with a schema, a row lacks the fields of a struct only if that is null. */
function isNullStruct(members: readonly Member[], batch: Batch, row: number): boolean {
  return members.every(({ column, members: inner }) =>
    column === undefined
      ? isNullStruct(inner, batch, row)
      : column.keepsInput(row) && batch.cell(column.at, row) === undefined,
  );
}

/** Writes one object a line: bare for NDJSON, and within an array for JSON. */
export class JsonWriter extends BufferedWriter {
  readonly escapedFormulas = 0;
  private readonly plans = new WeakMap<Layout, readonly Member[]>();
  private readonly isArray: boolean;

  constructor(
    format: "json" | "ndjson",
    private readonly numbers: NumberFormat,
  ) {
    super(format);
    this.isArray = format === "json";
  }

  write(layout: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    const { out, isArray } = this;
    let members = this.plans.get(layout);
    if (members === undefined) {
      members = membersOf(layout.nesting, layout.outputColumns, this.numbers);
      this.plans.set(layout, members);
    }
    const hasNullValues = layout.reader.nullValues.length > 0;
    const spans = isByteBatch(batch) ? new JsonSpans(out, batch, hasNullValues) : undefined;
    const copies = count >= MANY_ROWS && !isArray && batch.shape.dialect.typed && members.length > 0;
    const flat = copies && members.every(isFlat) ? members : undefined;
    const json = isByteBatch(batch) && batch.separator === undefined ? batch : undefined;
    for (let i = 0; i < count; i++) {
      if (flat !== undefined && json !== undefined) i = copyJsonRows(out, flat, json, rows, i, count);
      if (i === count) break;
      if (isArray) {
        out.text(this.started ? ",\n" : "[\n");
        this.started = true;
      }
      this.writeObject(members, layout, batch, spans, rows[i]);
      if (!isArray) out.byte(LF);
    }
  }

  override end(): void {
    if (this.isArray) this.out.text(this.started ? "\n]\n" : "[]\n");
  }

  private writeObject(
    members: readonly Member[],
    layout: Layout,
    batch: Batch,
    spans: JsonSpans | undefined,
    row: number,
  ): void {
    const { out } = this;
    const start = out.size;
    for (let m = 0; m < members.length; m++) {
      const { key, column, numbers, members: inner } = members[m];
      out.literal(key);
      if (column === undefined) {
        if (batch.shape.dialect.types !== undefined && isNullStruct(inner, batch, row)) out.text("null");
        else this.writeObject(inner, layout, batch, spans, row);
        continue;
      }
      if (column.keepsInput(row) ? spans?.copy(column, row) : numbers?.write(out, row)) continue;
      const cell = layout.typedCell(column.outputColumn, batch, row);
      if (cell === undefined) out.size -= key.length;
      else out.text(jsonText(cell));
    }
    // The brace takes the place of the first member's comma.
    if (out.size === start) out.byte(COMMA);
    out.bytes[start] = LEFT_BRACE;
    out.byte(RIGHT_BRACE);
  }
}
