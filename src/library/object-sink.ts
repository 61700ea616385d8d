import type { Batch } from "../core/data/batch.js";
import { Layout, type Sink } from "../core/data/layout.js";
import { buildObject, type Row, setField } from "../core/data/objects.js";

export type Builder = (batch: Batch, row: number) => Row;

/** Makes the rows of one layout into objects. */
export function rowBuilder(layout: Layout): Builder {
  const { nesting, outputColumns } = layout;
  const flat = [...nesting].flatMap(([key, at]) =>
    typeof at === "number" ? { key, outputColumn: outputColumns[at] } : [],
  );
  if (flat.length < nesting.size) {
    return (batch, row) => buildObject(nesting, (index) => layout.typedCell(outputColumns[index], batch, row));
  }
  // A copy has all its fields at once, and need not grow by each.
  const blank: Row = Object.fromEntries(flat.map(({ key }) => [key, null]));
  return (batch, row) => {
    const object = { ...blank };
    for (const { key, outputColumn } of flat) setField(object, key, layout.typedCell(outputColumn, batch, row));
    return object;
  };
}

function pairBuilder(layout: Layout): Builder {
  const { outputColumns, reader, pairedTarget } = layout;
  const target = outputColumns.find(({ name }) => name === pairedTarget);
  const others = outputColumns.filter((outputColumn) => outputColumn !== target);
  const features = rowBuilder(new Layout(others, reader));
  return (batch, row) => {
    const pair: Row = { features: features(batch, row) };
    setField(pair, "target", (target && layout.typedCell(target, batch, row)) ?? null);
    return pair;
  };
}

/** Collects output rows as objects. */
export class ObjectSink implements Sink {
  rows: Row[] = [];
  private latest: { readonly layout: Layout; readonly build: Builder } | undefined;

  write(layout: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    if (layout !== this.latest?.layout) {
      this.latest = { layout, build: layout.pairedTarget === undefined ? rowBuilder(layout) : pairBuilder(layout) };
    }
    const { build } = this.latest;
    for (let i = 0; i < count; i++) this.rows.push(build(batch, rows[i]));
  }

  take(): Row[] {
    const { rows } = this;
    this.rows = [];
    return rows;
  }
}
