import type { Batch } from "../../core/data/batch.js";
import { cellText } from "../../core/data/cell.js";
import { holdsText, TRAITS } from "../../core/data/column-types.js";
import type { Layout, OutputColumn, SinkForm } from "../../core/data/layout.js";
import { VectorOutput } from "../../core/data/vector.js";
import { BadRow, PipelineError, quote } from "../../core/errors.js";
import { COLON, LF, SPACE } from "../ascii.js";
import { BufferedWriter } from "./buffered-writer.js";
import { putInteger } from "./digits.js";
import { NUMBER_ROOM } from "./number-writer.js";
import { LooseNumbers } from "./vector-writer.js";

/** The readers of this format keep an index in 32 bits, with a sign. */
const LAST_INDEX = 2 ** 31 - 1;

/** A column, and its first and last index. */
export interface IndexRange {
  readonly column: OutputColumn;
  readonly first: number;
  readonly last: number;
}

/** It goes by the pipeline's columns and not by those that the rows have, so every input gets the same indices. */
export function indexRanges(layout: Layout): IndexRange[] {
  const columns = layout.allColumns(true).filter(({ late }) => !late);
  const unfit = columns.find(({ type }) => !TRAITS[type].isVector && (holdsText(type) || TRAITS[type].isTime));
  if (unfit !== undefined) {
    const remedy = unfit.isTarget
      ? `Number its classes, as with ordinal-encoder --columns ${unfit.name}`
      : "Encode it, or end with drop-columns";
    throw new PipelineError(
      `libsvm holds only numbers, and column ${quote(unfit.name)} is of type ${unfit.type}. ${remedy}.`,
    );
  }
  let last = 0;
  const ranges = columns
    .filter(({ isTarget }) => !isTarget)
    .map((column) => {
      const first = last + 1;
      last += column.output instanceof VectorOutput ? column.output.size : 1;
      return { column, first, last };
    });
  if (last > LAST_INDEX)
    throw new PipelineError(`libsvm has room for ${LAST_INDEX} indices, not ${last}. Lower nFeatures.`);
  return ranges;
}

interface Plan {
  readonly target: OutputColumn | undefined;
  readonly ranges: readonly IndexRange[];
  /** The columns that may hold something other than a number. */
  readonly scalars: readonly OutputColumn[];
}

/** Writes `target index:value ...`, the sparse format of LIBSVM, which scikit-learn, XGBoost and LightGBM read. */
export class LibsvmWriter extends BufferedWriter {
  readonly escapedFormulas = 0;
  private readonly plans = new WeakMap<Layout, Plan>();
  private readonly computed: LooseNumbers;
  /** A number that no step changed is not rounded. */
  private readonly untouched = new LooseNumbers(undefined);

  constructor(precision: number | undefined) {
    super("libsvm");
    this.computed = new LooseNumbers(precision);
  }

  form(): SinkForm {
    return { fixesColumns: true };
  }

  screen(layout: Layout, batch: Batch): (row: number) => BadRow | undefined {
    const { scalars } = this.planFor(layout);
    return (row) => {
      for (const column of scalars) {
        const x = layout.numberAt(column, batch, row);
        if (x !== undefined && (!column.late || Number.isNaN(x))) continue;
        const reason = column.late
          ? "the indices are already given out, and this column has none; declare it with --types, or add match-variables"
          : `libsvm holds only numbers, found ${quote(cellText(layout.typedCell(column, batch, row) ?? ""))}`;
        return new BadRow(reason, column.name);
      }
      return undefined;
    };
  }

  write(layout: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    const { out, computed, untouched } = this;
    const { target, ranges } = this.planFor(layout);
    for (const row of rows.subarray(0, count)) {
      (target?.output ? computed : untouched).write(out, (target && layout.numberAt(target, batch, row)) || 0);
      for (const { column, first } of ranges) {
        const { output } = column;
        if (output instanceof VectorOutput) {
          const { indices = [], values = [] } = output.vectors[row] ?? {};
          for (let i = 0; i < indices.length; i++) this.entry(computed, first + indices[i], values[i]);
        } else {
          const x = layout.numberAt(column, batch, row);
          if (x) this.entry(output ? computed : untouched, first, x);
        }
      }
      out.byte(LF);
    }
  }

  private entry(numbers: LooseNumbers, index: number, x: number): void {
    const { out } = this;
    out.reserve(NUMBER_ROOM);
    out.bytes[out.size] = SPACE;
    out.size = putInteger(out.view, out.size + 1, index | 0);
    numbers.after(out, COLON, x);
  }

  private planFor(layout: Layout): Plan {
    const { outputColumns } = layout;
    const plan = this.plans.get(layout) ?? {
      target: outputColumns.find(({ isTarget }) => isTarget),
      ranges: indexRanges(layout).filter(({ column }) => column.output !== undefined || column.at >= 0),
      scalars: outputColumns.filter(({ type }) => !TRAITS[type].isVector),
    };
    this.plans.set(layout, plan);
    return plan;
  }
}
