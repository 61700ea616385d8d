import type { Fields } from "../../core/contract/context.js";
import {
  type Batch,
  batchesOf,
  type Dialect,
  type InputRow,
  type Receiver,
  rowOf,
  Shape,
} from "../../core/data/batch.js";
import type { Cell } from "../../core/data/cell.js";
import { CellReader } from "../../core/data/cell-reader.js";
import { TRAITS } from "../../core/data/column-types.js";
import { BadRow, quote } from "../../core/errors.js";
import type { Chain } from "../../core/run/chain.js";
import { rejectionOf } from "../../core/run/journal.js";
import type { Plan } from "../../core/spec/plan.js";
import type { Source } from "../../driver/source.js";
import { roundedText } from "../../formats/write/rounded-double.js";
import { stagesOf } from "../../library/describe.js";
import { inverseOf } from "../../library/inverse.js";

/** Turns a model's output back into its input on the way from a source, so that a run with no steps can write it. */
export class Inverter {
  private readonly invert: (fields: Fields) => void;
  private readonly reader: CellReader;
  /** The numeric columns that the steps wrote. */
  private readonly written: readonly string[];
  private readonly paths: ReadonlyMap<string, readonly string[]>;
  private last: { readonly from: Shape; readonly names: readonly string[]; readonly to: Shape } | undefined;

  constructor(
    chain: Chain,
    plan: Plan,
    private readonly precision: number | undefined,
  ) {
    this.invert = inverseOf(stagesOf(chain, plan));
    this.reader = new CellReader(plan.settings.nullValues);
    this.written = chain.schema.columns.flatMap(({ name, type, lineage }) =>
      lineage && TRAITS[type].isNumeric ? [name] : [],
    );
    this.paths = new Map(chain.environment.intake.columns.map(({ name, path }) => [name, path]));
  }

  over(source: Source): Source {
    return {
      live: source.live,
      open: (receiver) =>
        source.open({ push: (batch) => this.pass(batch, receiver), reject: (fault) => receiver.reject(fault) }),
    };
  }

  private pass(batch: Batch, receiver: Receiver): void {
    const rows: InputRow[] = [];
    const flush = (): void => {
      for (const part of batchesOf(rows.splice(0))) receiver.push(part);
    };
    for (let i = 0; i < batch.length; i++) {
      const row = rowOf(batch, i);
      try {
        rows.push(this.inverted(row));
      } catch (error) {
        if (!(error instanceof BadRow)) throw error;
        flush();
        receiver.reject(rejectionOf(row, i, error, undefined));
      }
    }
    flush();
  }

  private inverted({ shape, cells, line }: InputRow): InputRow {
    const { dialect } = shape;
    const given: Fields = new Map(shape.names.map((name, at) => [name, cells[at]]));
    const fields = new Map(given);
    for (const name of this.written) {
      if (given.has(name)) fields.set(name, this.reader.number(given.get(name), dialect) ?? given.get(name));
      else if (dialect.fixed) throw new BadRow(`there is no column ${quote(name)}, which the model makes`);
    }
    this.invert(fields);
    const to = this.shapeFor(shape, [...fields.keys()]);
    const cellOf = (name: string): Cell => {
      const cell = fields.get(name);
      const isCarried = !this.written.includes(name) && cell === given.get(name);
      return typeof cell === "number" && !isCarried ? this.spelt(cell, dialect) : cell;
    };
    return { shape: to, cells: to.names.map(cellOf), line };
  }

  /** As the input would have it, since the writer leaves alone what no step has changed. */
  private spelt(x: number, { typed, decimalMark = "." }: Dialect): Cell {
    if (Number.isNaN(x)) return null;
    const text = this.precision === undefined ? String(x) : roundedText(x, this.precision);
    return typed ? Number(text) : text.replace(".", decimalMark);
  }

  /** The model's columns in their first order, and then any others. */
  private shapeFor(from: Shape, names: readonly string[]): Shape {
    const { last, paths } = this;
    if (last?.from === from && last.names.length === names.length && last.names.every((name, i) => name === names[i]))
      return last.to;
    const ordered = [
      ...[...paths.keys()].filter((name) => names.includes(name)),
      ...names.filter((name) => !paths.has(name)),
    ];
    const types = Object.entries(from.dialect.types ?? {}).filter(
      ([name]) => names.includes(name) && !this.written.includes(name),
    );
    const dialect = { ...from.dialect, types: Object.fromEntries(types) };
    const to = new Shape(
      ordered.map((name) => paths.get(name) ?? from.paths[from.names.indexOf(name)] ?? [name]),
      dialect,
    );
    this.last = { from, names, to };
    return to;
  }
}
