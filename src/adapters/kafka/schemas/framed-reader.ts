import { BATCH_ROWS, type Batch, type Receiver, Shape } from "../../../core/data/batch.js";
import type { Cell } from "../../../core/data/cell.js";
import { BadRow } from "../../../core/errors.js";
import { declaredTypeOf, type Field, flatten, isList, type StoredDialect } from "../../../formats/columnar/types.js";
import { repeatedField, tooManyFields } from "../../../formats/spans/span-rows.js";
import type { InMessage } from "../client.js";
import { partOf } from "../message-columns.js";
import { type MessageOptions, MessageReader } from "../messages.js";
import { rawOf } from "../sources.js";
import type { AvroInput } from "./avro-input.js";
import { HEADER_BYTES } from "./framing.js";
import type { InputSchema, Schemas } from "./schemas.js";

type Read = (messages: readonly InMessage[]) => void;

class AvroBatch implements Batch {
  readonly rows: Cell[][] = [];
  readonly messages: InMessage[] = [];

  constructor(readonly shape: Shape) {}

  get length(): number {
    return this.rows.length;
  }

  cell(column: number, row: number): Cell {
    return this.rows[row][column];
  }

  line(row: number): number {
    return Number(this.messages[row].offset);
  }

  raw(row: number): string {
    return rawOf(this.messages[row]);
  }
}

/** The columns may differ from one version of a schema to the next, so they are not `fixed`. */
function dialectOf(source: string, fields: readonly Field[]): StoredDialect {
  const types = flatten(fields).flatMap(({ path, field: { type } }) => {
    const declared = isList(type) || type.kind === "json" ? undefined : declaredTypeOf(type);
    return declared === undefined ? [] : [[path.join("."), declared] as const];
  });
  return { typed: true, fixed: false, unit: "offset", source, types: Object.fromEntries(types), fields };
}

/** Reads messages in Confluent's framing, each by the schema that it was written with. `schemas` has fetched those. */
export class FramedReader {
  private readonly plain: MessageReader;
  private readonly readers = new WeakMap<InputSchema, Read>();

  constructor(
    private readonly source: string,
    private readonly options: MessageOptions,
    private readonly receiver: Receiver,
    private readonly schemas: Schemas,
  ) {
    this.plain = new MessageReader(source, options, receiver);
  }

  get tombstones(): number {
    return this.plain.tombstones;
  }

  read(messages: readonly InMessage[]): void {
    const schemas = messages.map(({ value }) => value && this.schemas.writerOf(value));
    for (let start = 0, end = 0; start < messages.length; start = end) {
      const schema = schemas[start];
      while (end < messages.length && schemas[end] === schema) end++;
      const run = messages.slice(start, end);
      if (schema === null) this.plain.read(run);
      else if (schema instanceof BadRow) this.rejectAll(run, schema);
      else this.readerFor(schema)(run);
    }
  }

  /** Of the parts of a message, only its timestamp has a type. */
  private get timeFields(): Field[] {
    const columns = Object.entries(this.options.columns ?? {}).filter(([, part]) => part === "timestamp");
    return columns.map(([name]) => ({ name, type: { kind: "timestamp", digits: 3, zone: "UTC" }, nullable: true }));
  }

  private rejectAll(messages: readonly InMessage[], fault: BadRow): void {
    for (const message of messages) this.plain.reject(message, fault);
  }

  private readerFor(schema: InputSchema): Read {
    let read = this.readers.get(schema);
    if (read === undefined) {
      const dialect = dialectOf(this.source, [...this.timeFields, ...schema.fields]);
      read = "read" in schema ? this.avroReader(schema, dialect) : this.jsonReader(dialect);
      this.readers.set(schema, read);
    }
    return read;
  }

  private jsonReader(dialect: StoredDialect): Read {
    const reader = new MessageReader(this.source, { ...this.options, dialect, skip: HEADER_BYTES }, this.receiver);
    return (messages) => reader.read(messages);
  }

  private avroReader(schema: AvroInput, dialect: StoredDialect): Read {
    const { columns = {}, maxColumns } = this.options;
    const parts = Object.values(columns);
    const paths = [...Object.keys(columns).map((name) => [name]), ...flatten(schema.fields).map(({ path }) => path)];
    const shape = new Shape(paths, dialect);
    const twice = shape.names.find((name, i) => shape.names.indexOf(name) < i);
    if (twice !== undefined) return (messages) => this.rejectAll(messages, repeatedField(twice));
    if (paths.length > maxColumns) return (messages) => this.rejectAll(messages, tooManyFields(maxColumns));
    const cellsOf = (message: InMessage): Cell[] | BadRow => {
      try {
        const cells = schema.read((message.value as Buffer).subarray(HEADER_BYTES));
        return parts.length === 0 ? cells : [...parts.map((part) => partOf(message, part)), ...cells];
      } catch (error) {
        if (error instanceof BadRow) return error;
        throw error;
      }
    };
    return (messages) => {
      let batch = new AvroBatch(shape);
      const flush = (): void => {
        if (batch.length > 0) this.receiver.push(batch);
        batch = new AvroBatch(shape);
      };
      for (const message of messages) {
        const cells = cellsOf(message);
        if (cells instanceof BadRow) {
          flush();
          this.plain.reject(message, cells);
          continue;
        }
        batch.messages.push(message);
        if (batch.rows.push(cells) === BATCH_ROWS) flush();
      }
      flush();
    };
  }
}
