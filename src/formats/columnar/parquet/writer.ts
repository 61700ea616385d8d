import type { Batch } from "../../../core/data/batch.js";
import type { Layout } from "../../../core/data/layout.js";
import { manifest } from "../../../lazy-imports/packages.js";
import { arrowFields, encodeMessages } from "../arrow/schema.js";
import { childrenOf, type DataType, type Field, isList } from "../types.js";
import type { Builder } from "../write/builders.js";
import type { Columns } from "../write/columns.js";
import { TableWriter, type TableWriterOptions } from "../write/table-writer.js";
import { ChunkWriter } from "./chunk-writer.js";
import { elementsOf, INNER_NAMES } from "./elements.js";
import { parquetFiles } from "./file.js";
import { ARROW_SCHEMA, type Chunk, FOOTER, type GroupMetadata, MAGIC } from "./metadata.js";
import { startOf } from "./pages.js";
import { type Copy, Relay } from "./relay.js";
import { type Schema, schemaOf } from "./schema.js";
import { writeStruct } from "./thrift.js";

const GROUP_ROWS = 2 ** 18;

interface Route {
  /** From a root down to a leaf. */
  readonly chain: readonly Builder[];
  readonly path: string[];
}

function routesOf(builder: Builder, names: readonly string[] = [builder.field.name]): Route[] {
  const { type } = builder.field;
  if (builder.children.length === 0) return [{ chain: [builder], path: [...names] }];
  return builder.children
    .flatMap((child) => routesOf(child, isList(type) ? INNER_NAMES[type.kind] : undefined))
    .map(({ chain, path }) => ({ chain: [builder, ...chain], path: [...names, ...path] }));
}

/** Whether it has anything that only Arrow's schema can say. */
function needsArrow({ type, arrow }: Field): boolean {
  const hasZone = type.kind === "timestamp" && (type.zone ?? "UTC") !== "UTC";
  return arrow !== undefined || hasZone || type.kind === "duration" || childrenOf(type).some(needsArrow);
}

export class ParquetWriter extends TableWriter {
  readonly hasFooter = true;
  private readonly chunks = new ChunkWriter(this.out);
  private readonly groups: GroupMetadata[] = [];
  private known: Schema | undefined;
  private relay: Relay | undefined;
  /** Once rows have been dropped or moved, there is no use in trying again. */
  private mayRelay: boolean;

  constructor(options: TableWriterOptions) {
    super("parquet", GROUP_ROWS, options);
    this.mayRelay = !options.isPart;
  }

  override write(layout: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    const table = this.columnsFor(layout, batch);
    if (count === 0) return;
    if (this.relay === undefined) this.startRelay(table, layout, batch, batch.line(rows[0]));
    if (!this.relay?.takes(layout, batch, rows, count)) {
      this.stopRelay();
      super.write(layout, batch, rows, count);
      return;
    }
    table.add(layout, batch, rows, count, this.relay.targets);
    this.rows += count;
    if (!this.relay.isComplete) return;
    this.flush();
    this.relay = undefined;
  }

  override end(): void {
    const { out, groups } = this;
    this.stopRelay();
    this.flush();
    this.begin();
    const fields = this.table?.builders.map(({ field }) => field) ?? [];
    const schema = elementsOf(fields);
    const arrow = fields.some(needsArrow) ? encodeMessages(arrowFields(fields, (field) => field.arrow)) : undefined;
    const start = out.size;
    writeStruct(out, FOOTER, {
      version: 2,
      schema,
      rows: groups.reduce((total, { rows }) => total + rows, 0),
      groups,
      notes: arrow && [{ key: ARROW_SCHEMA, value: Buffer.from(arrow.toString("base64")) }],
      createdBy: `fe-stream version ${manifest().version}`,
      columnOrders: schemaOf(fields, schema).leaves.map(() => ({ byType: {} })),
    });
    out.append(new Uint8Array(Uint32Array.of(out.size - start).buffer));
    out.text(MAGIC);
  }

  /** Parquet counts no whole seconds, and has no decimals with zeros left off. */
  protected override storable(type: DataType): DataType {
    if ((type.kind === "timestamp" || type.kind === "time") && type.digits === 0) return { ...type, digits: 3 };
    if (type.kind !== "decimal" || (type.scale >= 0 && type.scale <= type.precision)) return type;
    return { ...type, precision: Math.max(type.precision - type.scale, type.scale), scale: Math.max(0, type.scale) };
  }

  protected writeGroup(builders: readonly Builder[]): void {
    this.begin();
    const { leaves } = this.schemaOf(builders);
    const columns = builders
      .flatMap((builder) => routesOf(builder))
      .map(({ chain, path }, leaf) => {
        const copy = this.relay?.copies.get(leaf);
        const chunk = copy === undefined ? this.chunks.write(chain, leaves[leaf], this.position) : this.passOn(copy);
        return { offset: 0, chunk: { ...chunk, path } };
      });
    const uncompressedSize = columns.reduce((total, { chunk }) => total + chunk.uncompressedSize, 0);
    this.groups.push({ columns, uncompressedSize, rows: this.rows });
  }

  private passOn({ bytes, chunk }: Copy): Chunk {
    const shift = this.position - startOf(chunk);
    const dictionaryOffset = startOf(chunk) === chunk.dataOffset ? undefined : this.position;
    this.out.append(bytes);
    // The bounds are copied, since they would otherwise keep their whole footer in memory.
    const { nulls, min, max } = chunk.statistics ?? {};
    const statistics = { nulls, min: min && Uint8Array.from(min), max: max && Uint8Array.from(max) };
    return { ...chunk, dataOffset: Math.max(chunk.dataOffset, startOf(chunk)) + shift, dictionaryOffset, statistics };
  }

  private begin(): void {
    if (this.position === 0) this.out.text(MAGIC);
  }

  private schemaOf(builders: readonly Builder[]): Schema {
    const fields = builders.map(({ field }) => field);
    this.known ??= schemaOf(fields, elementsOf(fields));
    return this.known;
  }

  private startRelay(table: Columns, layout: Layout, batch: Batch, line: number): void {
    const file = this.mayRelay && table.areTypesKnown ? parquetFiles.get(batch.shape) : undefined;
    const relay = file && Relay.startingAt(line, file, layout, batch, table, () => this.schemaOf(table.builders));
    if (relay !== undefined) this.flush();
    this.relay = relay;
  }

  private stopRelay(): void {
    if (this.relay === undefined) return;
    this.relay.unwind();
    [this.relay, this.mayRelay] = [undefined, false];
  }
}
