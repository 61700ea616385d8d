import type { Shape } from "../../../core/data/batch.js";
import { decodeSchema } from "../arrow/schema.js";
import type { RowGroup } from "../batch.js";
import type { FileRange } from "../byte-range.js";
import { bufferOf } from "../codecs.js";
import { checkClaim, cutShort, damaged, LIMITS, unreadable } from "../faults.js";
import type { Field } from "../types.js";
import { columnNodes, columnReader } from "./columns.js";
import { ARROW_SCHEMA, type Chunk, FOOTER, type Footer, type GroupMetadata, MAGIC } from "./metadata.js";
import { Pages, startOf } from "./pages.js";
import { fieldsOf, type Schema, schemaOf } from "./schema.js";
import { ByteReader, readStruct } from "./thrift.js";

const ENCRYPTED_MAGIC = "PARE";
/** The footer's length, and the magic. */
const TAIL = 8;

function encrypted(): never {
  return unreadable("is encrypted. Decrypt it with the program that wrote it.");
}

function footerOf(file: FileRange): Buffer {
  const [head, tail] = [file.read(0, MAGIC.length).toString(), file.read(file.size - TAIL, TAIL)];
  if (head === ENCRYPTED_MAGIC) encrypted();
  if (head !== MAGIC) unreadable("does not start as Parquet does. Leave out --from, so that its format is detected.");
  if (tail.toString("latin1", 4) !== MAGIC) cutShort();
  const length = tail.readUInt32LE();
  checkClaim("a footer", length, LIMITS.footerBytes);
  if (length > file.size - TAIL - MAGIC.length) damaged("its footer is longer than the file");
  return file.read(file.size - TAIL - length, length);
}

/** The file can be read without them, so a record that is of no use is no fault. */
function arrowHints({ notes = [] }: Footer, maxDepth: number): Field[] {
  const note = notes.find(({ key }) => key === ARROW_SCHEMA)?.value;
  try {
    return note === undefined ? [] : decodeSchema(Buffer.from(bufferOf(note).toString(), "base64"), maxDepth);
  } catch {
    return [];
  }
}

export interface ParquetGroup extends RowGroup {
  readonly firstLine: number;
  /** By leaf. */
  readonly chunks: readonly Chunk[];
}

/** The file that rows of a shape came from, for a writer that can pass its bytes on. */
export const parquetFiles = /* @__PURE__ */ new WeakMap<Shape, ParquetFile>();

/** A Parquet file whose footer has been read. */
export class ParquetFile {
  readonly fields: readonly Field[];
  readonly schema: Schema;
  readonly groups: readonly ParquetGroup[];
  /** Whether each leaf's statistics follow the order of its type. */
  readonly isOrdered: readonly boolean[];
  private readonly starts: ReadonlyMap<number, ParquetGroup>;

  constructor(
    readonly bytes: FileRange,
    readonly subject: string,
    maxDepth: number,
  ) {
    const footer = readStruct(new ByteReader(footerOf(bytes)), FOOTER);
    if (footer.encryption !== undefined) encrypted();
    this.fields = fieldsOf(footer.schema, arrowHints(footer, maxDepth), maxDepth);
    this.schema = schemaOf(this.fields, footer.schema);
    this.isOrdered = footer.columnOrders?.map(({ byType }) => byType !== undefined) ?? [];
    const columns = columnNodes(this.schema.nodes);
    let line = 1;
    this.groups = footer.groups
      .filter(({ rows }) => rows !== 0 && columns.length > 0)
      .map((group) => {
        const chunks = this.chunksOf(group);
        const pagesOf = (leaf: number): Pages => new Pages(bytes, this.schema.leaves[leaf], chunks[leaf]);
        const size = chunks.reduce((total, chunk) => total + chunk.size, 0);
        line += group.rows;
        return {
          firstLine: line - group.rows,
          rows: group.rows,
          bytes: size,
          chunks,
          open: (column) => columnReader(columns[column], pagesOf),
        };
      });
    this.starts = new Map(this.groups.map((group) => [group.firstLine, group]));
  }

  /** The row group that starts with this row, counted from 1. */
  groupAt(line: number): ParquetGroup | undefined {
    return this.starts.get(line);
  }

  private chunksOf({ columns, rows }: GroupMetadata): Chunk[] {
    const { leaves } = this.schema;
    if (columns.length !== leaves.length || rows < 0) damaged("a row group does not fit the schema");
    return columns.map(({ file, chunk, encryption }, leaf) => {
      if (encryption !== undefined) encrypted();
      if (file) unreadable("only describes other files. Name their folder.");
      if (chunk?.physical !== leaves[leaf].physical) damaged("a column does not fit the schema");
      if (leaves[leaf].maxRepetition === 0 ? chunk.values !== rows : chunk.values < rows)
        damaged("a column has not as many values as rows");
      if (startOf(chunk) < MAGIC.length || chunk.size < 0 || startOf(chunk) + chunk.size > this.bytes.size)
        damaged("a column lies outside the file");
      return chunk;
    });
  }
}
