import type * as z from "zod";
import {
  columnName,
  count,
  dropOriginalOption,
  type Kernel,
  type NumberColumn,
  numberColumns,
  type Options,
  RowVector,
  type StepContext,
} from "../../src/core/contract/index.js";
import { dot } from "../../src/models/vectors.js";

const shared = {
  ...numberColumns,
  nComponents: count.max(1000).default(2).describe("How many columns to make."),
  ...dropOriginalOption(true),
};

export function projectionOptions(prefix: string): typeof shared & { prefix: z.ZodDefault<z.ZodString> } {
  return {
    ...shared,
    prefix: columnName.default(prefix).describe("The new columns are {prefix}_0, {prefix}_1 and on."),
  };
}

export type ProjectionOptions = Options<ReturnType<typeof projectionOptions>>;

export const PROJECTION_NOTES = `Columns are taken as they are, so scale them first if their units differ. A row with a gap is not
learnt from, and its components are gaps. When the step is fitted again, each new component takes the place and the sign of the
old one that it is most like.`;

/** A kernel for the step's columns. With none, the step has been warned of, and does nothing. */
export function overColumns(step: StepContext, create: (columns: NumberColumn[]) => Kernel): Kernel {
  const columns = step.numbers();
  return columns.length === 0 ? { bind: () => undefined } : create(columns);
}

export function componentNames({ prefix, nComponents }: ProjectionOptions): string[] {
  return Array.from({ length: nComponents }, (_, i) => `${prefix}_${i}`);
}

export function requireRows(step: StepContext, rows: number, least: number, kind: string = "rows without a gap"): void {
  if (rows < least)
    step.fail(
      `it needs ${least} or more ${kind} to fit on, and has ${rows}. Fill gaps first, or use a longer warm-up.`,
    );
}

/** Writes the components of a row that has no gap. It may overwrite the row. */
type Projector = (row: Float64Array, components: Float64Array) => void;

export function appendComponents(columns: NumberColumn[], names: string[], project: Projector): Kernel["bind"] {
  return (out) => {
    const results = names.map((name) => out.append(name));
    const vector = new RowVector(columns);
    const components = new Float64Array(names.length);
    return (row) => {
      if (vector.read(row)) {
        project(vector.values, components);
        for (let i = 0; i < results.length; i++) results[i].setResult(row, components[i]);
      } else {
        for (let i = 0; i < results.length; i++) results[i].set(row, undefined);
      }
    };
  };
}

interface Weighted {
  readonly center: Float64Array;
  readonly components: readonly { readonly weights: Float64Array }[];
}

/** Centres `values` in place, and writes their weighted sums. */
export function weigh({ center, components }: Weighted, values: Float64Array, into: Float64Array): void {
  for (let j = 0; j < center.length; j++) values[j] -= center[j];
  for (let i = 0; i < into.length; i++) into[i] = dot(components[i].weights, values);
}
