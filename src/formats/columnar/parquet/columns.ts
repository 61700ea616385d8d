import type { Cell } from "../../../core/data/cell.js";
import type { ColumnReader } from "../batch.js";
import { checkClaim, damaged, LIMITS } from "../faults.js";
import { isList } from "../types.js";
import { collect, type Piece, pieceOf } from "../values.js";
import type { Page, Pages } from "./pages.js";
import type { SchemaNode } from "./schema.js";

/** A column with one entry a row. Pages of rows that nobody asks for are passed over undecoded. */
function flatReader(pages: Pages): ColumnReader {
  let page: Page | undefined;
  let end = 0;
  return (start, count) => {
    const pieces: Piece[] = [];
    for (let row = start; row < start + count; row = end) {
      while (page === undefined || end <= row) {
        const located = pages.locate();
        end += located.count;
        if (end > row) page = pages.decode(located);
      }
      const first = end - page.slots.length;
      pieces.push({ values: page.values, slots: page.slots.subarray(row - first, start + count - first) });
    }
    return pieces;
  };
}

/** The next entry of a leaf that lies within a list. */
class Entries {
  private page: Page | undefined;
  private at = 0;

  constructor(private readonly pages: Pages) {}

  get definition(): number {
    return this.current().definitions?.[this.at] ?? 0;
  }

  /** The end of the chunk ends its last row. */
  get repetition(): number {
    if (this.pages.left === 0 && this.at === this.page?.slots.length) return 0;
    return this.current().repetitions?.[this.at] ?? 0;
  }

  take(): Cell {
    const { values, slots } = this.current();
    return values.cell(slots[this.at++]);
  }

  private current(): Page {
    if (this.page === undefined || this.at === this.page.slots.length) {
      this.page = this.pages.decode(this.pages.locate());
      this.at = 0;
    }
    return this.page;
  }
}

/** Puts a list's rows together from the levels of its leaves, as Dremel does (Melnik and others, 2010). */
function listReader(list: SchemaNode, pagesOf: (leaf: number) => Pages): ColumnReader {
  const entries: Entries[] = [];
  for (const leaf of list.leaves) entries[leaf] = new Entries(pagesOf(leaf));
  let [row, taken] = [0, 0];

  function read({ field: { type }, definition, repetition, children, leaves }: SchemaNode): Cell {
    checkClaim("a batch of lists", ++taken, LIMITS.values, "values");
    const first = entries[leaves[0]];
    const level = first.definition;
    if (level < definition || (isList(type) && level === definition)) {
      for (const leaf of leaves) entries[leaf].take();
      return isList(type) && level === definition ? collect(type.kind, []) : null;
    }
    if (type.kind === "struct") return Object.fromEntries(children.map((child) => [child.field.name, read(child)]));
    if (!isList(type)) return first.take();
    const items: Cell[] = [];
    do items.push(read(children[0]));
    while (first.repetition > repetition);
    return collect(type.kind, items);
  }

  function readRow(): Cell {
    if (list.leaves.some((leaf) => entries[leaf].repetition !== 0)) damaged("its lists do not end together");
    const isAbsent = entries[list.leaves[0]].definition < list.definition - Number(list.field.nullable);
    const value = read(list);
    row++;
    return isAbsent ? undefined : value;
  }

  return (start, count) => {
    for (taken = 0; row < start; taken = 0) readRow();
    return [pieceOf(Array.from({ length: count }, readRow))];
  };
}

/** The nodes that are columns to the pipeline, in the order of the flattened fields. */
export function columnNodes(nodes: readonly SchemaNode[]): SchemaNode[] {
  return nodes.flatMap((node) => (node.field.type.kind === "struct" ? columnNodes(node.children) : node));
}

export function columnReader(node: SchemaNode, pagesOf: (leaf: number) => Pages): ColumnReader {
  return isList(node.field.type) ? listReader(node, pagesOf) : flatReader(pagesOf(node.leaves[0]));
}
