import * as z from "zod";
import { type Column, type ColumnType, Output } from "../core/data/column.js";
import type { NamedExpression } from "../core/expressions/options.js";
import { kebabCase } from "../core/names.js";
import type { Chain } from "../core/run/chain.js";
import { isPlainObject } from "../core/spec/parse-options.js";
import type { Plan, PlannedStep } from "../core/spec/plan.js";
import { Table } from "../core/tables/table.js";
import { describeSteps, type StepDescription, stagesOf } from "../library/describe.js";
import { listed, shortened } from "./words.js";

const MOST_NAMES = 12;

export interface ExplainedStep extends StepDescription {
  /** The options that are not at their defaults. */
  readonly params: Readonly<Record<string, unknown>>;
  /** The columns that go no further. */
  readonly removed: readonly string[];
}

/** Where a column comes from. */
export interface Ancestry {
  /** The columns of the input that it is made from. */
  readonly from: readonly string[];
  /** The numbers of the steps that made it or what it is made from, counted from 1. */
  readonly steps: readonly number[];
}

export interface Explanation {
  readonly inputs: readonly { readonly name: string; readonly type: ColumnType }[];
  readonly target: string | undefined;
  readonly steps: readonly ExplainedStep[];
  readonly outputs: readonly ({ readonly name: string; readonly type: ColumnType } & Ancestry)[];
}

/** The operator as the command spells it, behind the step's own name if it has one. */
export function stepTitle({ name, transformer }: StepDescription): string {
  return name === transformer ? kebabCase(transformer) : `${name} (${kebabCase(transformer)})`;
}

function isNamedExpression(value: unknown): value is NamedExpression {
  return isPlainObject(value) && typeof value.name === "string" && typeof value.expression === "string";
}

function flagOf([name, value]: [string, unknown]): string {
  if (typeof value === "boolean") return `--${value ? "" : "no-"}${kebabCase(name)}`;
  const words = [value].flat();
  if (words.length > 0 && words.every(isNamedExpression))
    return words.map(({ name, expression }) => `'${name} = ${shortened(expression, 120)}'`).join(" ");
  if (name === "when") return `--when '${shortened(String(value), 120)}'`;
  const isPlain = words.every((word) => typeof word !== "object");
  return `--${kebabCase(name)} ${shortened(isPlain ? words.join(",") : JSON.stringify(value), 120)}`;
}

/** A step's options and columns, in short. Those that it has none of are left out. */
export function stepFacts({ params, inputs, outputs, removed }: ExplainedStep): [term: string, text: string][] {
  const facts = {
    options: Object.entries(params).map(flagOf).join(" "),
    reads: listed(inputs, MOST_NAMES),
    writes: listed(outputs, MOST_NAMES),
    removes: listed(removed, MOST_NAMES),
  };
  return Object.entries(facts).filter(([, text]) => text !== "");
}

function changedOptions({ definition, options }: PlannedStep): Record<string, unknown> {
  const byDefault = (name: string): unknown => z.safeParse(definition.options[name], undefined).data;
  return Object.fromEntries(
    Object.entries(options)
      .filter(([name, value]) => JSON.stringify(value) !== JSON.stringify(byDefault(name)))
      .map(([name, value]) => [name, value instanceof Table ? value.toJSON() : value]),
  );
}

/** A renamed column keeps its store, and a replaced one its name. */
function removedBetween(before: readonly Column[], after: readonly Column[]): string[] {
  const kept = new Set<unknown>(after.flatMap(({ name, store }) => [name, store]));
  return before.filter(({ name, store }) => !kept.has(name) && !kept.has(store)).map(({ name }) => name);
}

function tracer({ steps }: Plan): (column: Column) => Ancestry {
  const numbers = new Map(steps.map(({ label }, index) => [label, index + 1]));
  const known = new Map<Column["store"], Ancestry>();
  return function trace({ store, lineage }): Ancestry {
    if (!(store instanceof Output)) return { from: [store.name], steps: [] };
    let ancestry = known.get(store);
    if (ancestry === undefined) {
      const parents = lineage?.from.map(trace) ?? [];
      const made = new Set(
        [...parents.flatMap((parent) => parent.steps), numbers.get(lineage?.step ?? "") ?? []].flat(),
      );
      ancestry = { from: [...new Set(parents.flatMap(({ from }) => from))], steps: [...made].sort((a, b) => a - b) };
      known.set(store, ancestry);
    }
    return ancestry;
  };
}

/** What a fitted pipeline reads, does and writes. */
export function explain(chain: Chain, plan: Plan): Explanation {
  const stages = stagesOf(chain, plan);
  const trace = tracer(plan);
  return {
    inputs: chain.environment.intake.columns.map(({ name, type }) => ({ name, type })),
    target: chain.schema.target,
    steps: describeSteps(chain, plan).map(({ name, transformer, inputs, outputs, learnt }, index) => {
      const { step, main } = stages[index];
      const after = stages[index + 1]?.main.schema ?? chain.schema;
      const removed = removedBetween(main.columns, after.columns);
      // Edges and bounds that were given, not learnt, are as worth seeing.
      const known = learnt ?? main.kernel.describe?.();
      return { name, transformer, params: changedOptions(step), inputs, outputs, removed, learnt: known };
    }),
    outputs: chain.schema.columns.map((column) => ({ name: column.name, type: column.type, ...trace(column) })),
  };
}
