import * as is from "../../stats/forms.js";
import { type Columns, type Row, readRow } from "../dataset.js";
import { NeighborIndex } from "./neighbor-index.js";
import { type Neighbors, neighborMean } from "./neighbors.js";

/** What the local outlier factor (Breunig, Kriegel, Ng and Sander 2000) keeps of the rows that it was fitted on. */
interface LocalDensities {
  readonly columns: Columns;
  readonly neighbors: number;
  /** Each row's distance to the last of its neighbours. */
  readonly radii: Float64Array;
  readonly densities: Float64Array;
}

export function areLocalDensities(width: number): is.Form {
  return is.record<LocalDensities>(
    { columns: is.columns(is.finite, width), neighbors: is.count },
    ({ columns: [{ length }], radii, densities }) => [radii, densities].every(is.vector(is.size, length)),
  );
}

/** Keeps the density of repeated rows finite. */
const LEAST_REACH = 1e-10;

function densityAmid({ count, rows, distances }: Neighbors, radii: Float64Array): number {
  let reach = 0;
  for (let i = 0; i < count; i++) reach += Math.max(distances[i], radii[rows[i]]);
  return 1 / (reach / count + LEAST_REACH);
}

/** Also gives each row's own factor, among the other rows. There must be more rows than `neighbors`. */
export function fitLocalDensities(
  columns: Columns,
  neighbors: number,
): { model: LocalDensities; scores: Float64Array } {
  const index = new NeighborIndex(columns);
  const row = new Float64Array(columns.length);
  const around = Array.from(columns[0], (_, i): Neighbors => {
    const { count, rows, distances } = index.nearest(readRow(columns, i, row), neighbors, i);
    return { count, rows: rows.slice(), distances: distances.slice() };
  });
  const radii = Float64Array.from(around, ({ count, distances }) => distances[count - 1]);
  const densities = Float64Array.from(around, (near) => densityAmid(near, radii));
  const scores = densities.map((own, i) => neighborMean(around[i], densities) / own);
  return { model: { columns, neighbors, radii, densities }, scores };
}

/** Makes a function that gives a new row's factor: the mean density of its neighbours over its own. */
export function outlierFactor({ columns, neighbors, radii, densities }: LocalDensities): (row: Row) => number {
  const index = new NeighborIndex(columns);
  return (row) => {
    const near = index.nearest(row, neighbors);
    return neighborMean(near, densities) / densityAmid(near, radii);
  };
}
