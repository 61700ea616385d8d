import * as is from "../../stats/forms.js";
import type { Typing } from "../contract/context.js";
import type { Dialect } from "../data/batch.js";
import type { Cell } from "../data/cell.js";
import type { CellReader } from "../data/cell-reader.js";
import type { ColumnType, Value } from "../data/column.js";
import { holdsText, isUntyped, TRAITS } from "../data/column-types.js";
import { Box } from "../state/box.js";
import type { TimeNotation, TimeParser } from "../time/parser.js";
import { evidentDateParser } from "./dates.js";

/** A column is of a type when this share of its values is. */
const MAJORITY = 0.9;
const PLAIN_TEXT: Dialect = { typed: false, fixed: true, unit: "row" };

/** The types that a value can show by itself. */
export type Kind = "number" | "boolean" | "datetime" | "text";
export type KindCounts = Record<Kind, number>;

export const areKindCounts = is.record<KindCounts>({
  number: is.count,
  boolean: is.count,
  datetime: is.count,
  text: is.count,
});

export function noKinds(): KindCounts {
  return { number: 0, boolean: 0, datetime: 0, text: 0 };
}

/** Undefined for a gap. */
export function kindOf(cell: Cell, dialect: Dialect, reader: CellReader, parseTime: TimeParser): Kind | undefined {
  const x = reader.number(cell, dialect);
  if (x !== undefined) return Number.isNaN(x) ? undefined : "number";
  if (reader.boolean(cell) !== undefined) return "boolean";
  return reader.time(cell, parseTime) === undefined ? "text" : "datetime";
}

/** The same in a column whose type is declared: a value is of that type, or else text. */
export function declaredKindOf(type: ColumnType): typeof kindOf {
  const kind = (["number", "boolean", "datetime"] as const).find((known) => known === type);
  if (kind === undefined) return (cell, _, reader) => (reader.text(cell) === undefined ? undefined : "text");
  return (cell, dialect, reader, parseTime) => {
    const x = TRAITS[kind].read(reader, cell, dialect, parseTime);
    return x === undefined ? "text" : Number.isNaN(x) ? undefined : kind;
  };
}

export function majorityType(counts: KindCounts): ColumnType {
  const present = counts.number + counts.boolean + counts.datetime + counts.text;
  if (present === 0) return "empty";
  return (["number", "boolean", "datetime"] as const).find((kind) => counts[kind] / present >= MAJORITY) ?? "text";
}

/** Types the texts that a step cuts out of a column, by the rules for the input's columns. Its state is the evidence. */
export class TextTyping extends Box<KindCounts> implements Typing {
  private readonly parseTime: TimeParser;
  private settled: ColumnType | undefined;

  constructor(
    private readonly reader: CellReader,
    { format, timezone }: TimeNotation,
  ) {
    super(noKinds(), areKindCounts);
    this.parseTime = evidentDateParser({ format }, timezone);
  }

  see(text: string | undefined): void {
    const kind = kindOf(text, PLAIN_TEXT, this.reader, this.parseTime);
    if (kind !== undefined) this.value[kind]++;
  }

  get type(): ColumnType {
    this.settled ??= majorityType(this.value);
    return this.settled;
  }

  read(text: string | undefined): Value {
    const { reader, type } = this;
    if (holdsText(type)) return reader.text(text);
    const x = TRAITS[type].read(reader, text, PLAIN_TEXT, this.parseTime);
    return isUntyped(type) && Number.isNaN(x) ? reader.text(text) : (x ?? text);
  }
}
