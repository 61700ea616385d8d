import type { StepContext } from "../contract/context.js";
import { type Column, type ColumnType, type Value, valueText } from "../data/column.js";
import { holdsNumbers, holdsText, isUntyped, TRAITS } from "../data/column-types.js";
import { quote } from "../errors.js";
import { dateParser } from "../input/dates.js";
import { findColumn } from "../input/match-columns.js";
import { suggest } from "../names.js";
import { Slip, type Syntax } from "./syntax.js";
import { type NumberReader, nounOf, type Term, type TextReader, type ValueReader } from "./term.js";
import type { Vector } from "./vectors.js";

/** A value that the step has already made for the row, and that an expression can read as if it were a column. */
export interface Local {
  readonly name: string;
  readonly type: ColumnType;
  readonly columns: readonly Column[];
  readonly at: ValueReader;
  /** The step fills it before any vector that reads it. */
  readonly vector?: Vector | undefined;
}

/** Text of no known type, as the type that its use asks for. A row that has anything else is a bad row. */
function parsed(step: StepContext, name: string, read: TextReader, as: ColumnType): NumberReader {
  step.rejectsRows();
  const parse = TRAITS[as].isTime
    ? dateParser({})
    : (text: string): number | undefined => {
        if (as !== "boolean") return step.decimal(text);
        return /^(?:true|false)$/i.test(text) ? Number(text.length === 4) : undefined;
      };
  return (row) => {
    const text = read(row);
    if (text === undefined) return Number.NaN;
    return parse(text) ?? step.reject(`expected ${nounOf(as)}, found ${quote(text)}`, name);
  };
}

function readLocal(step: StepContext, { name, type, at }: Local, as: ColumnType): ValueReader {
  if (as === type) return holdsNumbers(as) ? (row) => at(row) ?? Number.NaN : at;
  const text = (value: Value): string | undefined => (typeof value === "number" ? valueText(value, type) : value);
  return holdsText(as) ? (row) => text(at(row)) : parsed(step, name, (row) => text(at(row)), as);
}

/** What the names in one expression stand for. Nothing but the step's columns and its own results can be reached. */
export class Scope {
  /** The incoming columns that the expression depends on. One that has been read has its buffer. */
  readonly columns = new Map<string, Column>();

  constructor(
    readonly step: StepContext,
    private readonly locals: readonly Local[] = [],
  ) {}

  lookUp({ name, at }: Syntax & { kind: "column" }): Local | Column {
    const { step, locals } = this;
    const shadowed = new Map<string, Local | Column>([...step.columns, ...locals].map((known) => [known.name, known]));
    const found = findColumn([...shadowed.values()], name);
    if (found === undefined)
      throw new Slip(at, `no column ${quote(name)}. ${suggest(name, [...shadowed.keys()], "columns")}`, name);
    return found;
  }

  resolve(node: Syntax & { kind: "column" }): Term {
    const { step } = this;
    const { at, untyped } = node;
    const found = this.lookUp(node);
    const isLocal = "columns" in found;
    for (const column of isLocal ? found.columns : [found])
      if (!this.columns.has(column.name)) this.columns.set(column.name, column);
    if (isLocal) return { type: found.type, at, read: (as) => readLocal(step, found, as) };
    if (untyped !== undefined) return { type: "empty", at, read: () => this.values(found, untyped === "lenient") };
    return { type: found.type, at, column: found, read: (as) => this.read(found, as) };
  }

  private read(column: Column, as: ColumnType): ValueReader {
    const { step } = this;
    if (isUntyped(as)) return this.values(column, false);
    if (holdsText(as)) {
      const { values } = this.note(step.texts([column])[0]);
      if (!isUntyped(column.type)) return (row) => values[row];
      const isGap = step.gaps(column);
      return (row) => (isGap(row) ? undefined : values[row]);
    }
    if (as === "boolean" && isUntyped(column.type)) {
      const read = parsed(step, column.name, this.read(column, "text") as TextReader, as);
      // A row must be turned away before the step has changed any state.
      step.check(read);
      return read;
    }
    const { values } = this.note(this.numeric(column, as));
    return (row) => values[row];
  }

  private numeric(column: Column, as: ColumnType): Column & { readonly values: ArrayLike<Value> } {
    if (!isUntyped(column.type) && as === column.type) return this.step.values([column])[0];
    return TRAITS[as].isTime ? this.step.times([column], {})[0] : this.step.numbers([column])[0];
  }

  private values(column: Column, lenient: boolean): ValueReader {
    const { at } = this.note(this.step.values([column], { lenient })[0]);
    this.step.require([column]);
    if (!isUntyped(column.type)) return at;
    // A column with no type yet reads `NA` as text.
    const isGap = this.step.gaps(column);
    return (row) => (isGap(row) ? undefined : at(row));
  }

  private note<Read extends Column>(column: Read): Read {
    this.columns.set(column.name, column);
    return column;
  }
}
