import { type Columns, type Row, requireRows } from "../dataset.js";
import { toShares } from "../vectors.js";
import { NeighborIndex } from "./neighbor-index.js";
import { type Neighbors, neighborMean } from "./neighbors.js";

interface KNeighborsModel {
  readonly columns: Columns;
  readonly target: Float64Array;
  readonly neighbors: number;
}

/** Kept beside the models, which stay plain data; one that was read from a file gets its index on first use. */
const indexes = new WeakMap<KNeighborsModel, NeighborIndex>();

/** The model is a copy of the rows. */
export function fitKNeighbors(columns: Columns, target: Float64Array, { neighbors = 5 } = {}): KNeighborsModel {
  requireRows(target.length);
  return { columns: columns.map((column) => column.slice()), target: target.slice(), neighbors };
}

function neighborsOf(model: KNeighborsModel, row: Row): Neighbors {
  let index = indexes.get(model);
  if (!index) {
    index = new NeighborIndex(model.columns, model.target.length);
    indexes.set(model, index);
  }
  return index.nearest(row, model.neighbors);
}

/** The mean target of the nearest rows. */
export function predictKNeighbors(model: KNeighborsModel, row: Row): number {
  return neighborMean(neighborsOf(model, row), model.target);
}

/** Writes each class's share of the nearest rows to `into`, and returns that. */
export function kNeighborsProbabilities(model: KNeighborsModel, row: Row, into: Float64Array): Float64Array {
  const { count, rows } = neighborsOf(model, row);
  into.fill(0);
  for (let i = 0; i < count; i++) into[model.target[rows[i]]]++;
  return toShares(into);
}
