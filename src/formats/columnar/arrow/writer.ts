import type * as Arrow from "@uwdata/flechette";
import { flechette } from "../../../lazy-imports/packages.js";
import { type ArrowForm, type Field, isLong } from "../types.js";
import { type Builder, ListBuilder, TextBuilder, WordBuilder } from "../write/builders.js";
import { bitmap, EncodedTexts, plainBooleans, plainWords } from "../write/plain.js";
import { TableWriter, type TableWriterOptions } from "../write/table-writer.js";
import { BLOCK_BYTES, CONTINUATION, FlatTable, MAGIC, metadataOf, ROOT, rootTable } from "./messages.js";
import { arrowFields, encodeMessages } from "./schema.js";

const BATCH_ROWS = 2 ** 16;
const NO_BYTES = new Uint8Array(0);

/** Of Arrow's other layouts, those with wide offsets are written. Views and dictionaries become plain columns. */
function writtenForm({ arrow }: Field): ArrowForm | undefined {
  const { LargeUtf8, LargeBinary, LargeList } = flechette().Type;
  const isLarge = [LargeUtf8, LargeBinary, LargeList].some((typeId) => typeId === arrow?.typeId);
  return arrow && isLarge ? { typeId: arrow.typeId } : undefined;
}

function offsetsOf({ field }: Builder, ends: Int32Array): Int32Array {
  const words = writtenForm(field) === undefined ? 1 : 2;
  const offsets = new Int32Array(words * (ends.length + 1));
  for (let i = 0; i < ends.length; i++) offsets[words * (i + 1)] = ends[i];
  return offsets;
}

function wordBytes(builder: WordBuilder, slots: Int32Array): Uint8Array {
  const { type } = builder;
  if (type.kind === "boolean") return plainBooleans(builder, slots);
  const isShort = type.kind === "time" ? type.digits < 6 : !isLong(type);
  return plainWords(builder, slots, "bits" in type ? type.bits / 8 : isShort ? 4 : 8);
}

function textBuffers(builder: TextBuilder, slots: Int32Array, layout: Arrow.DataType): object {
  const width = "bitWidth" in layout ? layout.bitWidth / 8 : "stride" in layout ? layout.stride : undefined;
  const texts = new EncodedTexts(builder, width, true);
  if (width !== undefined) return { values: texts.join(slots, width) };
  const ends = new Int32Array(slots.length);
  for (let i = 0, end = 0; i < slots.length; i++) ends[i] = end += texts.lengthOf(slots[i]);
  return { offsets: offsetsOf(builder, ends), values: texts.join(slots, "own") };
}

/** A builder's rows, as the library takes a column. */
function arrayOf(builder: Builder, type: Arrow.DataType): object {
  const slots = builder.slots.view();
  let nullCount = 0;
  // A required field has gaps only where its struct is null, and they do not count.
  if (builder.field.nullable) for (let i = 0; i < slots.length; i++) if (slots[i] < 0) nullCount++;
  return {
    type,
    length: slots.length,
    nullCount,
    validity: nullCount === 0 ? NO_BYTES : bitmap(slots.length, (i) => slots[i] >= 0),
    children: builder.children.map((child, i) => arrayOf(child, (type as Arrow.StructType).children[i].type)),
    ...(builder instanceof WordBuilder && { values: wordBytes(builder, slots) }),
    ...(builder instanceof TextBuilder && textBuffers(builder, slots, type)),
    ...(builder instanceof ListBuilder && { offsets: offsetsOf(builder, builder.ends.view()) }),
  };
}

const int32s = (...words: number[]): Uint8Array => new Uint8Array(Int32Array.from(words).buffer);

/** Writes Arrow's stream, whose rows go out whenever bytes are taken, or its file, which adds a footer. */
export class ArrowWriter extends TableWriter {
  private schema: { readonly fields: Arrow.Field[]; readonly message: Buffer } | undefined;
  private readonly blocks: Buffer[] = [];

  constructor(
    readonly hasFooter: boolean,
    options: TableWriterOptions,
  ) {
    super("arrow", BATCH_ROWS, options);
  }

  override get size(): number {
    return this.out.size + (this.hasFooter ? 0 : this.rows);
  }

  override take(): Uint8Array {
    if (!this.hasFooter) this.flush();
    return super.take();
  }

  override end(): void {
    this.flush();
    const { message } = this.begin(this.table?.builders ?? []);
    this.out.append(int32s(CONTINUATION, 0));
    if (!this.hasFooter) return;
    const { metadata } = metadataOf(message);
    // After the table come the list of dictionaries, which is empty, that of the record batches, and the schema.
    const [dictionariesAt, batchesAt] = [ROOT.length, ROOT.length + 4];
    const schemaAt = batchesAt + 4 + BLOCK_BYTES * this.blocks.length + (new FlatTable(metadata).table(2)?.at ?? 0);
    const root = rootTable([schemaAt - ROOT.fields[0], dictionariesAt - ROOT.fields[1], batchesAt - ROOT.fields[2]]);
    const footer = Buffer.concat([root, int32s(0, this.blocks.length), ...this.blocks, metadata]);
    for (const bytes of [footer, int32s(footer.length), Buffer.from(MAGIC)]) this.out.append(bytes);
  }

  protected writeGroup(builders: readonly Builder[]): void {
    const { fields, message } = this.begin(builders);
    if (builders.length === 0) return;
    const batch = encodeMessages(
      fields,
      builders.map((builder, i) => arrayOf(builder, fields[i].type)),
    ).subarray(message.length);
    const [block, { end }] = [Buffer.alloc(BLOCK_BYTES), metadataOf(batch)];
    block.writeBigInt64LE(BigInt(this.position), 0);
    block.writeInt32LE(end, 8);
    block.writeBigInt64LE(BigInt(batch.length - end), 16);
    if (this.hasFooter) this.blocks.push(block);
    this.out.append(batch);
  }

  private begin(builders: readonly Builder[]): NonNullable<ArrowWriter["schema"]> {
    if (this.schema === undefined) {
      const fields = arrowFields(
        builders.map(({ field }) => field),
        writtenForm,
      );
      this.schema = { fields, message: encodeMessages(fields) };
      if (this.hasFooter) this.out.text(`${MAGIC}\0\0`);
      this.out.append(this.schema.message);
    }
    return this.schema;
  }
}
