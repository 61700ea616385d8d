import { BATCH_ROWS, type Batch, type Shape } from "../data/batch.js";
import type { CellReader } from "../data/cell-reader.js";
import type { InputColumn } from "../data/column.js";
import { TRAITS } from "../data/column-types.js";
import { DECLARATIONS, type DeclaredType, declarationOf, readerFor } from "../data/declared-types.js";
import { DataError, quote } from "../errors.js";
import { suggest } from "../names.js";
import type { Settings } from "../spec/settings.js";
import type { TimeParser } from "../time/parser.js";
import { evidentDateParser } from "./dates.js";
import { Evidence } from "./evidence.js";
import { matchColumns } from "./match-columns.js";
import { declaredKindOf, kindOf } from "./typing.js";

/** A column that is declared and that no row has had. Where fields come and go, dots stand for nesting. */
export function unseenColumn(name: string, declared: DeclaredType, hasHeader: boolean = false): InputColumn {
  const { type } = DECLARATIONS[declared];
  return hasHeader
    ? { name, path: [name], type, declared, supplied: true }
    : { name, path: name.split("."), type, declared };
}

/** After so many rows, a column whose format states its type is no longer read for the survey's sake. */
const ENOUGH_ROWS = 10 * BATCH_ROWS;

function isStated({ names, dialect }: Shape, at: number, { declared = "integer", hasOrderedDates }: Evidence): boolean {
  return dialect.types?.[names[at]] === declared && !hasOrderedDates;
}

/** Finds the input's columns, and their types, from the warm-up rows. */
export class Survey {
  rows = 0;
  /** No row can have a column that the others lack. */
  hasHeaders = true;
  private readonly found = new Map<string, Evidence>();
  /** The declared columns that no row has had. */
  private readonly unseen: Map<string, DeclaredType>;

  private readonly byShape = new WeakMap<Shape, Evidence[]>();
  private readonly numbers = new Float64Array(BATCH_ROWS);
  private readonly parseTime: TimeParser;

  constructor(
    private readonly reader: CellReader,
    private readonly settings: Settings,
  ) {
    this.unseen = new Map(Object.entries(settings.types ?? {}));
    this.parseTime = evidentDateParser({ format: settings.dateFormat });
  }

  add(batch: Batch): void {
    this.rows += batch.length;
    for (const [at, evidence] of this.evidenceFor(batch.shape).entries()) {
      if (this.rows > ENOUGH_ROWS && isStated(batch.shape, at, evidence)) continue;
      const reader = readerFor(this.reader, evidence.declared);
      const { type } = declarationOf(evidence);
      const classify = type === undefined ? kindOf : declaredKindOf(type);
      if (
        batch.numbers === undefined ||
        reader.nullValues.length > 0 ||
        (type !== undefined && !TRAITS[type].isNumeric)
      )
        this.numbers.fill(Number.NaN, 0, batch.length);
      else batch.numbers(at, this.numbers);
      for (let row = 0; row < batch.length; row++) {
        const cell = Number.isNaN(this.numbers[row]) ? batch.cell(at, row) : this.numbers[row];
        const kind = classify(cell, batch.shape.dialect, reader, this.parseTime);
        if (kind !== undefined) evidence.add(kind, cell, batch, row);
        if (kind === "number")
          evidence.isQuoted ??= batch.shape.dialect.typed && typeof batch.cell(at, row) === "string";
      }
    }
  }

  /** Those that the rows had, and then those that are only declared. */
  columns(): InputColumn[] {
    const seen = [...this.found.values()].map((evidence) => evidence.column(this.settings.dateFormat));
    return [...seen, ...[...this.unseen].map(([name, declared]) => unseenColumn(name, declared, this.hasHeaders))];
  }

  /** Fields come and go, but a declared name that no header has is most likely a slip. */
  slips(): string[] {
    return (this.hasHeaders ? [...this.unseen.keys()] : []).map(
      (name) =>
        `types: the input has no column ${quote(name)}, so it is all gaps. ${suggest(name, [...this.found.keys()], "columns")}`,
    );
  }

  private evidenceFor(shape: Shape): Evidence[] {
    let columns = this.byShape.get(shape);
    if (columns === undefined) {
      const { names, dialect } = shape;
      this.hasHeaders &&= dialect.fixed;
      // Two files may spell one header differently; two fields of JSON that differ only in case are two fields.
      const known = dialect.fixed ? [...this.found.keys()] : [];
      const matches = matchColumns(names, known, dialect.fixed);
      const declared = this.claimDeclarations(shape);
      columns = names.map(
        (name, at) => this.found.get(known[matches[at]] ?? name) ?? this.admit(name, shape, at, declared[at]),
      );
      this.byShape.set(shape, columns);
    }
    return columns;
  }

  /** The declared type of each column of a shape. */
  private claimDeclarations({ names, dialect: { types = {} } }: Shape): (DeclaredType | undefined)[] {
    // A format's integers may be identifiers with more digits than a double has, and only their values can tell.
    const declared = names.map((name): DeclaredType | undefined =>
      Object.hasOwn(types, name) && types[name] !== "integer" ? types[name] : undefined,
    );
    const wanted = [...this.unseen];
    const places = matchColumns([...this.unseen.keys()], names);
    for (const [i, [name, type]] of wanted.entries()) {
      if (places[i] < 0 || this.found.has(names[places[i]])) continue;
      declared[places[i]] = type;
      this.unseen.delete(name);
    }
    return declared;
  }

  private admit(name: string, { paths, dialect }: Shape, at: number, declared: DeclaredType | undefined): Evidence {
    if (this.found.size >= this.settings.maxColumns) {
      throw new DataError(
        `the input has more than ${this.settings.maxColumns} columns. Raise --max-columns if that is right.`,
      );
    }
    const evidence = new Evidence(name, paths[at], declared, dialect.types?.[name] === "integer");
    this.found.set(name, evidence);
    return evidence;
  }
}
