import type { Form } from "../../stats/forms.js";
import { Reservoir } from "../../stats/sampling/reservoir.js";
import type { NumberColumn } from "../data/column.js";
import type { Derived, RowFunction, StepContext } from "./context.js";

/** Copies the row in hand into one reused vector, for a model to read. */
export class RowVector {
  readonly values: Float64Array;
  private readonly buffers: readonly Readonly<Float64Array>[];

  constructor(columns: readonly NumberColumn[]) {
    this.buffers = columns.map(({ values }) => values);
    this.values = new Float64Array(columns.length);
  }

  /** Returns whether the row has no gap. */
  read(row: number): boolean {
    const { buffers, values } = this;
    let complete = true;
    for (let i = 0; i < buffers.length; i++) {
      values[i] = buffers[i][row];
      if (Number.isNaN(values[i])) complete = false;
    }
    return complete;
  }
}

export interface SampleOptions {
  readonly sampleSize: number;
  /** Keep each row's label too. */
  readonly labelled?: boolean;
  /** Keep rows that have gaps. */
  readonly withGaps?: boolean;
}

export interface RowSample {
  readonly learn: RowFunction;
  /** Copies of the sample's columns and labels, with the rows in order of arrival. */
  data(): { columns: Float64Array[]; target: Float64Array; rows: number };
}

/** A seeded sample of rows, registered as learnt state. Fit on it in `step.fitted`. */
export function sampleRows(
  step: StepContext,
  name: string,
  columns: readonly NumberColumn[],
  options: SampleOptions,
): RowSample {
  const { sampleSize, labelled = false, withGaps = false } = options;
  const vector = new RowVector(columns);
  const cells = new Float64Array(columns.length + Number(labelled));
  const reservoir = step.learnt(name, new Reservoir(sampleSize, cells.length, step.seed));
  return {
    learn(row): void {
      if (!vector.read(row) && !withGaps) return;
      cells.set(vector.values);
      if (labelled) cells[columns.length] = step.target.at(row);
      reservoir.add(cells);
    },
    data() {
      const all = reservoir.columns();
      return {
        columns: all.slice(0, columns.length),
        target: all[columns.length] ?? new Float64Array(0),
        rows: reservoir.size,
      };
    },
  };
}

/** `step.fitted` for a model. What the numerics find wrong with the rows, a RangeError, becomes an error of the step. */
export function fittedModel<Model>(
  step: StepContext,
  fit: (previous: Model | undefined) => Model,
  form?: Form,
  name: string = "model",
): Derived<Model> {
  return step.fitted<Model>(
    name,
    (previous) => {
      try {
        return fit(previous);
      } catch (error) {
        if (error instanceof RangeError) step.fail(error.message);
        throw error;
      }
    },
    form,
  );
}
