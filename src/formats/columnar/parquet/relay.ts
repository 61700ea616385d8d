import { BATCH_ROWS, type Batch } from "../../../core/data/batch.js";
import type { Layout } from "../../../core/data/layout.js";
import { quote } from "../../../core/errors.js";
import { heldRange } from "../byte-range.js";
import { decoding } from "../faults.js";
import { isSameType } from "../types.js";
import type { Columns } from "../write/columns.js";
import { StoredFeed } from "../write/feeds.js";
import { columnNodes, columnReader } from "./columns.js";
import type { ParquetFile, ParquetGroup } from "./file.js";
import { type Chunk, HADOOP_LZ4 } from "./metadata.js";
import { Pages, startOf } from "./pages.js";
import type { Schema, SchemaNode } from "./schema.js";

/** Smaller row groups are better joined, and larger chunks would take too much memory. */
const FEWEST_ROWS = 2 ** 13;
const MOST_BYTES = 2 ** 26;
/** What a value of a column that has to be built may take meanwhile. */
const VALUE_BYTES = 12;

export interface Copy {
  readonly bytes: Buffer;
  /** As the input had it. */
  readonly chunk: Chunk;
}

/**
 * A row group of the input whose untouched fields go to the output as their bytes, neither decoded nor encoded.
 * That holds as long as every row comes out, in order. If one does not, those that did are decoded after all.
 */
export class Relay {
  /** By the output's leaf. */
  readonly copies = new Map<number, Copy>();
  /** The output's columns that need no rows. */
  readonly targets = new Set<number>();
  private readonly held = new Map<number, Buffer>();
  private done = 0;

  /** `sources` has the input's field for each of the output's roots that is copied. */
  private constructor(
    private readonly file: ParquetFile,
    private readonly group: ParquetGroup,
    private readonly layout: Layout,
    private readonly table: Columns,
    private readonly sources: ReadonlyMap<number, SchemaNode>,
    { nodes }: Schema,
  ) {
    for (const [root, { leaves, field }] of sources) {
      for (const target of table.roots[root].targets) this.targets.add(target);
      for (const [i, leaf] of leaves.entries()) {
        const chunk = group.chunks[leaf];
        const bytes = file.bytes.read(startOf(chunk), chunk.size);
        this.held.set(leaf, bytes);
        decoding(this.subject(field.name), () => this.pagesOf(leaf).verify());
        const statistics = file.isOrdered[leaf] ? chunk.statistics : { nulls: chunk.statistics?.nulls };
        this.copies.set(nodes[root].leaves[i], { bytes, chunk: { ...chunk, statistics } });
      }
    }
  }

  /** If `line` starts a row group that has anything to copy. */
  static startingAt(
    line: number,
    file: ParquetFile,
    layout: Layout,
    batch: Batch,
    table: Columns,
    schemaOf: () => Schema,
  ): Relay | undefined {
    const group = file.groupAt(line);
    if (group === undefined || group.rows < FEWEST_ROWS || !file.bytes.isOpen) return undefined;
    const [feeds, schema] = [table.feeds(layout, batch), schemaOf()];
    const owners = file.schema.nodes.flatMap((node) => columnNodes([node]).map((_, place) => ({ node, place })));
    const sources = new Map<number, SchemaNode>();
    let bytes = 0;
    for (const [root, { targets }] of table.roots.entries()) {
      const own = targets
        .map((target) => feeds[target])
        .map((feed) => (feed instanceof StoredFeed ? owners[feed.at] : undefined));
      const [node, { field, leaves }] = [own[0]?.node, schema.nodes[root]];
      const isAlike = (leaf: number, i: number): boolean => {
        const [theirs, ours] = [file.schema.leaves[leaf], schema.leaves[leaves[i]]];
        return (
          theirs.physical === ours.physical && theirs.width === ours.width && group.chunks[leaf].codec !== HADOOP_LZ4
        );
      };
      const isCopied =
        node !== undefined &&
        own.every((owner, place) => owner?.node === node && owner.place === place) &&
        node.field.nullable === field.nullable &&
        isSameType(node.field.type, field.type) &&
        node.leaves.every(isAlike);
      if (isCopied) sources.set(root, node);
      bytes += isCopied
        ? node.leaves.reduce((total, leaf) => total + group.chunks[leaf].size, 0)
        : VALUE_BYTES * leaves.length * group.rows;
    }
    return sources.size === 0 || bytes > MOST_BYTES
      ? undefined
      : new Relay(file, group, layout, table, sources, schema);
  }

  get isComplete(): boolean {
    return this.done === this.group.rows;
  }

  /** Counts these rows, if they are the next of the group. */
  takes(layout: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number): boolean {
    if (layout !== this.layout || this.done + count > this.group.rows) return false;
    const next = this.group.firstLine + this.done;
    for (let i = 0; i < count; i++) if (batch.line(rows[i]) !== next + i) return false;
    this.done += count;
    return true;
  }

  /** Gives up: puts the rows that it has counted into the builders. */
  unwind(): void {
    this.copies.clear();
    for (const [root, source] of this.sources) {
      for (const [i, node] of columnNodes([source]).entries()) {
        const builder = this.table.builderAt(this.table.roots[root].targets[i]);
        const read = columnReader(node, (leaf) => this.pagesOf(leaf));
        for (let start = 0; start < this.done; start += BATCH_ROWS) {
          const pieces = decoding(this.subject(source.field.name), () =>
            read(start, Math.min(BATCH_ROWS, this.done - start)),
          );
          for (const { values, slots } of pieces) for (const slot of slots) builder?.addFrom(values, slot);
        }
      }
    }
  }

  private subject(column: string): string {
    return `${this.file.subject}, in column ${quote(column)},`;
  }

  /** From memory, since the file may be closed by now. */
  private pagesOf(leaf: number): Pages {
    const chunk = this.group.chunks[leaf];
    return new Pages(heldRange(this.held.get(leaf) as Buffer, startOf(chunk)), this.file.schema.leaves[leaf], chunk);
  }
}
