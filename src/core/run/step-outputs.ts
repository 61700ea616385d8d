import type { Holder, OutputOptions, Outputs } from "../contract/context.js";
import type { Emitter, FreshRoles } from "../contract/event-time.js";
import { type Column, type ColumnType, type Origin, Output } from "../data/column.js";
import { newVectors } from "../data/vector.js";
import { quote } from "../errors.js";
import { isFitted } from "../spec/plan.js";
import type { BoundStep } from "./bound-step.js";
import { RowHolder } from "./holder.js";
import type { Schema } from "./schema.js";

/** A name that starts with the parents of a nested column goes in beside it. */
function pathBeside({ path }: Column, name: string): string[] {
  const parents = path.slice(0, -1);
  const prefix = `${parents.join(".")}.`;
  return parents.length > 0 && name.startsWith(prefix) ? [...parents, name.slice(prefix.length)] : [name];
}

function originOf(column: Column & { values?: Origin["values"] }, type: ColumnType): Origin | undefined {
  const { store, values } = column;
  if (type !== column.type) return undefined;
  if (store instanceof Output) return store.origin;
  return values === undefined ? undefined : { input: store, values };
}

function provenance({ store, lineage }: Column): string {
  if (!(store instanceof Output)) return `the input's ${quote(store.name)}`;
  return `the one that ${lineage?.step} makes from ${lineage?.from.map(({ name }) => quote(name)).join(", ") || "nothing"}`;
}

/** Records what a kernel declares, and works out the columns that leave its step. */
export class StepOutputs implements Outputs {
  /** Set by the kernel's dropper, and cleared by the loop that acts on it. */
  dropping = false;
  rowHolder: RowHolder | undefined;
  private readonly created = new Map<string, Output>();
  /** The incoming columns, by the names that they came with. */
  private kept: Map<string, Column>;
  private readonly appended: Column[] = [];
  private readonly originals = new Set<Column>();
  /** The columns that `dropOriginal` leaves. */
  private readonly spared = new Set<string>();
  private open: boolean;
  private target: string | undefined;
  private paired = false;
  private filters = false;

  /** With `original`, this is a fold's copy of a step, which writes to the same buffers: all of them, or the `shared` ones. */
  constructor(
    private readonly step: BoundStep,
    private readonly original?: StepOutputs,
    private readonly shared?: ReadonlySet<string>,
  ) {
    this.kept = new Map(step.schema.columns.map((column) => [column.name, column]));
    this.open = step.schema.open;
  }

  /** Other rows may leave the step than came into it. */
  get choosesRows(): boolean {
    return this.filters || this.rowHolder !== undefined || this.step.fresh !== undefined;
  }

  replace(column: Column, { type = "number", from = [column], ...traits }: OutputOptions = {}): Output {
    const { suffix } = this.step;
    this.spared.add(column.name);
    if (suffix !== undefined) return this.append(column.name + suffix, { type, from, ...traits });
    const origin = traits.respell ? undefined : originOf(column, type);
    const result = this.create(column.name, column.path, { type, from, ...traits }, origin);
    this.kept.set(column.name, result);
    return result.store;
  }

  append(name: string, given: OutputOptions = {}): Output {
    const { from = this.sources(), path, ...options } = given;
    const column = this.create(name, path ?? (from.length > 0 ? pathBeside(from[0], name) : [name]), {
      from,
      ...options,
    });
    this.appended.push(column);
    for (const original of from) this.originals.add(original);
    // Refuse before the buffers of a runaway step fill the memory.
    this.checkWidth(this.appended.length);
    return column.store;
  }

  derive(column: Column, label: string | number, options?: OutputOptions): Output {
    return this.append(`${column.name}_${label}`, { from: [column], ...options });
  }

  remove(columns: readonly Column[]): void {
    for (const { name } of columns) this.kept.delete(name);
  }

  spare(columns: readonly Column[]): void {
    for (const { name } of columns) this.spared.add(name);
  }

  select(columns: readonly Column[]): void {
    this.kept = new Map(columns.map((column) => [column.name, this.kept.get(column.name) ?? column]));
    this.open = false;
  }

  supply(columns: readonly Column[]): void {
    for (const column of columns)
      this.kept.set(column.name, { ...(this.kept.get(column.name) ?? column), supplied: true });
  }

  rename(column: Column, name: string): void {
    this.kept.set(column.name, { ...(this.kept.get(column.name) ?? column), name, path: pathBeside(column, name) });
  }

  setTarget({ name }: Column): void {
    this.target = name;
  }

  pairWithTarget(): void {
    this.paired = true;
  }

  dropper(): () => void {
    this.filters = true;
    return () => {
      this.dropping = true;
    };
  }

  holder(): Holder {
    this.rowHolder ??= new RowHolder(this.step);
    return this.rowHolder;
  }

  emitter(roles: FreshRoles = {}): Emitter {
    const { fresh, step } = this.step;
    if (fresh === undefined) throw new Error(`${step.definition.name} asks for an emitter but does not declare emits`);
    fresh.roles = roles;
    return fresh;
  }

  setGaps(row: number): void {
    for (const output of this.created.values()) output.set(row, undefined);
  }

  /** The schema after the step. Call it once the kernel has declared everything. */
  finish(): Schema {
    const { schema, step, chosen, read } = this.step;
    // Except in a step that keeps history, a suffix says to keep the original.
    if (step.options.dropOriginal && (this.step.suffix === undefined || step.learns === "history")) {
      const originals = [...chosen.values(), ...this.originals];
      this.remove(originals.filter(({ name }) => !this.spared.has(name)));
    }
    const { fresh } = this.step;
    if (fresh !== undefined) this.select([]);
    const columns = [...this.kept.values(), ...this.appended];
    fresh?.bind(columns);
    this.checkWidth(columns.length);
    this.checkNames(columns);
    const renamed = (name: string): string => this.kept.get(this.step.find(name)?.name ?? name)?.name ?? name;
    return {
      columns,
      open: this.open,
      target: this.target ?? (schema.target && renamed(schema.target)),
      paired: this.paired || schema.paired,
      key: fresh === undefined ? schema.key.map(renamed) : (fresh.roles.key ?? []),
      time: fresh === undefined ? schema.time && renamed(schema.time) : fresh.roles.time,
      filteredBy: schema.filteredBy ?? (this.choosesRows ? this.learntBy([...read.values()]) : undefined),
      delayed: schema.delayed || this.rowHolder !== undefined || fresh !== undefined,
    };
  }

  private sources(): Column[] {
    const { chosen, read } = this.step;
    return [...(chosen.size > 0 ? chosen : read).values()];
  }

  private learntBy(from: readonly Column[]): string | undefined {
    const { step } = this.step;
    return from.find(({ learntBy }) => learntBy !== undefined)?.learntBy ?? (isFitted(step) ? step.label : undefined);
  }

  private create(
    name: string,
    path: readonly string[],
    options: OutputOptions,
    origin?: Origin,
  ): Column & { store: Output } {
    const { type = "number", period, reserved } = options;
    const from = [...(options.from ?? []), ...(options.guidedBy ?? [])];
    const store =
      (this.shared?.has(name) === false ? undefined : this.original?.created.get(name)) ??
      newVectors(type, options.size, from) ??
      new Output(type, this.step.environment.journal.tally, origin);
    this.created.set(name, store);
    const lineage = { step: this.step.step.label, from };
    return { name, path, type, period, reserved, store, lineage, learntBy: this.learntBy(from) };
  }

  private checkWidth(columns: number): void {
    const { maxColumns } = this.step.environment.settings;
    if (columns > maxColumns)
      this.step.fail(`it makes more than ${maxColumns} columns. Give it fewer, or raise --max-columns.`);
  }

  private checkNames(columns: readonly Column[]): void {
    const named = new Map<string, Column>();
    for (const column of columns) {
      const other = named.get(column.name);
      if (other !== undefined) {
        const both = [other, column].map(provenance);
        this.step.fail(
          `two columns would be named ${quote(column.name)}: ${both.join(" and ")}. Rename or drop one first.`,
        );
      }
      named.set(column.name, column);
    }
  }
}
