import type { Shape } from "../data/batch.js";
import { type Column, type InputColumn, Output } from "../data/column.js";
import { isEpoch } from "../data/declared-types.js";
import { Layout, type OutputColumn } from "../data/layout.js";
import type { Intake } from "../input/intake.js";
import { findColumn } from "../input/match-columns.js";
import type { Schema } from "./schema.js";

/** A column that nothing writes to. */
const GAPS = new Output("empty", { nonFinite: 0 });

/** Lays out a schema's columns for rows of each shape, at a cost that follows the row's width and not the schema's. */
export class Layouts {
  private readonly names: ReadonlySet<string>;
  private readonly target: string | undefined;
  /** The places in the schema of the columns that every row gets, and of those that only pass the input's on. */
  private readonly constant: number[] = [];
  private readonly passed = new Map<InputColumn, number[]>();
  /** The paths of the objects that hold a column which every row gets. */
  private readonly parents = new Set<string>();

  constructor(
    private readonly schema: Schema,
    private readonly intake: Intake,
  ) {
    this.target = schema.target && findColumn(schema.columns, schema.target)?.name;
    this.names = new Set(schema.columns.map(({ name }) => name));
    for (const [place, { store, supplied, path }] of schema.columns.entries()) {
      if (store instanceof Output || supplied) {
        this.constant.push(place);
        for (let depth = 1; depth < path.length; depth++) this.parents.add(JSON.stringify(path.slice(0, depth)));
      } else {
        this.passed.set(store, [...(this.passed.get(store) ?? []), place]);
      }
    }
  }

  of(shape: Shape): Layout {
    const { columns, paired, target } = this.schema;
    const places = [...this.constant];
    for (const input of this.intake.columnsOf(shape)) places.push(...((input && this.passed.get(input)) ?? []));
    const own = places.sort((a, b) => a - b).map((place) => this.column(columns[place], shape));
    const late = this.lateColumns(shape).map(
      (at): OutputColumn => ({
        name: shape.names[at],
        path: shape.paths[at],
        type: "empty",
        output: undefined,
        at,
        late: true,
      }),
    );
    // Where fields come and go, a header needs those that these rows lack too.
    const all = (evenAbsent = false): OutputColumn[] => [
      ...(shape.dialect.fixed && !evenAbsent ? own : columns.map((column) => this.column(column, shape))),
      ...late,
    ];
    return new Layout([...own, ...late], this.intake.reader, paired ? target : undefined, all);
  }

  /** A late column of this shape whose name one of the schema's has. */
  clash(shape: Shape): string | undefined {
    return this.lateColumns(shape)
      .map((at) => shape.names[at])
      .find((name) => this.names.has(name));
  }

  /** The input's fields that stand where a step has written an object, as `geo` does beside `geo.lat`. */
  inTheWay({ outputColumns }: Layout): OutputColumn[] {
    if (this.parents.size === 0) return [];
    return outputColumns.filter(({ output, path }) => output === undefined && this.parents.has(JSON.stringify(path)));
  }

  private lateColumns(shape: Shape): number[] {
    return this.schema.open ? this.intake.lateColumns(shape) : [];
  }

  private column({ name, path, type, store, supplied }: Column, shape: Shape): OutputColumn {
    const isTarget = name === this.target;
    const input = store instanceof Output ? store.origin?.input : store;
    const at = input === undefined ? -1 : this.intake.placeOf(input, shape);
    const standIn = supplied && at < 0 ? GAPS : undefined;
    const output = store instanceof Output ? store : standIn;
    const declared = input?.declared;
    if (declared === undefined) return { name, path, type, input, output, at, late: false, isTarget };
    // A declaration cannot tell `a.b` from `b` within `a`, but the row can. And an epoch goes out as the number it is.
    const ownPath = !shape.dialect.fixed && shape.names[at] === name ? shape.paths[at] : path;
    const isCount = output === undefined && isEpoch({ declared });
    return { name, path: ownPath, type: isCount ? "number" : type, declared, input, output, at, late: false, isTarget };
  }
}
