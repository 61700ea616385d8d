import type { Value } from "../core/data/column.js";
import { PipelineError, quote } from "../core/errors.js";
import { sequence, take } from "../models/dataset.js";
import { type Fold, foldsFor, groupFolds, namedFolds, timeFolds } from "../models/validation/folds.js";
import { Random } from "../stats/sampling/random.js";
import type { Labels } from "./labels.js";
import type { Options, Splitter } from "./options.js";
import type { Roles } from "./roles.js";
import { cellOf, type TableColumn } from "./table.js";

/** How the sample is split. */
export interface Splits {
  readonly folds: readonly Fold[];
  /** For each row, what is resampled as a whole: its group, or else itself. */
  readonly units: Int32Array;
}

const MOST_NAMED_FOLDS = 100;

/** A row without a group is a group of its own. */
function unitsOf(groups: readonly Value[] | undefined, rowCount: number): Int32Array {
  const members = new Map(groups?.map((group, row) => [group, row]));
  members.delete(undefined);
  return sequence(rowCount).map((row) => members.get(groups?.[row]) ?? row);
}

function objectsOf(table: readonly TableColumn[]): Record<string, unknown>[] {
  return table[0].values.map((_, row) => Object.fromEntries(table.map((column) => [column.name, cellOf(column, row)])));
}

function ownFolds(splitter: Splitter, table: readonly TableColumn[]): Fold[] {
  const rows = objectsOf(table);
  const isRow = (row: number): boolean => Number.isInteger(row) && row >= 0 && row < rows.length;
  const given = splitter(rows);
  const folds = Array.from(Symbol.iterator in Object(given) ? given : [], (fold, i) => {
    const [train, test] = [fold?.train, fold?.test].map((part) => Array.from(part ?? []));
    if (![train, test].every((part) => part.length > 0 && part.every(isRow)))
      throw new PipelineError(
        `cv: fold ${i + 1} needs "train" and "test", each a list of one or more places from 0 to ${rows.length - 1}.`,
      );
    const tested = new Set(test);
    const shared = train.find((row) => tested.has(row));
    if (shared !== undefined) throw new PipelineError(`cv: fold ${i + 1} both trains and tests on row ${shared}.`);
    return { train: Int32Array.from(train), test: Int32Array.from(test) };
  });
  if (folds.length === 0) throw new PipelineError("cv: the function must return a list of { train, test }.");
  return folds;
}

function foldsNamedIn({ name, values }: TableColumn): Fold[] {
  if (new Set(values).size > MOST_NAMED_FOLDS)
    throw new PipelineError(
      `the fold column ${quote(name)} has over ${MOST_NAMED_FOLDS} values. To keep each in one fold, use group (--group).`,
    );
  const folds = namedFolds(values);
  if (folds.length === 0)
    throw new PipelineError(`the fold column ${quote(name)} needs two values, or one and some gaps, to make a fold.`);
  return folds;
}

function foldsInOrderOf({ name, values }: TableColumn, count: number): Fold[] {
  const folds = timeFolds(Float64Array.from(values, Number), count);
  if (folds.length === 0)
    throw new PipelineError(`the time column ${quote(name)} has too few different times to make folds in their order.`);
  return folds;
}

/** The user's own folds if there are any, else folds in order of time, else shuffled ones. */
export function splitsOf(table: readonly TableColumn[], roles: Roles, labels: Labels, { cv, seed }: Options): Splits {
  const { group, time, foldColumn } = roles;
  const units = unitsOf(group?.values, labels.target.length);
  if (typeof cv === "function") return { units, folds: ownFolds(cv, table) };
  if (foldColumn !== undefined) return { units, folds: foldsNamedIn(foldColumn) };
  if (time !== undefined) return { units, folds: foldsInOrderOf(time, cv) };
  const order = new Random(seed).shuffle(sequence(units.length));
  const shuffledUnits = order.map((row) => units[row]);
  const folds = group ? groupFolds(shuffledUnits, cv) : foldsFor({ ...labels, target: take(labels.target, order) }, cv);
  if (group !== undefined && folds.length < 2)
    throw new PipelineError(`the group column ${quote(group.name)} has one value, and folds need at least two.`);
  const unshuffled = (part: Int32Array): Int32Array => part.map((i) => order[i]);
  return { units, folds: folds.map(({ train, test }) => ({ train: unshuffled(train), test: unshuffled(test) })) };
}
