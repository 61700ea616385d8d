import { type Columns, requireRows, take } from "../dataset.js";
import type { Square } from "../decomposition/eigen.js";
import { center, centerColumns } from "../standardize.js";
import { dot, sum } from "../vectors.js";

/** All that least squares needs to know of a table. */
export interface CrossProducts {
  readonly rows: number;
  readonly means: Float64Array;
  /** For each pair of columns, the sum of the products of their deviations from the means. */
  readonly products: Square;
}

/** A difference that keeps less than this share of a sum of squares has lost too many digits to tell a rank by. */
const LEAST_SHARE = 1 / 16;

/** Sets the products of column `j` with the first `count` columns. Four sums at once need not wait for one another. */
function multiplyOut(products: Square, columns: Columns, j: number, count: number): void {
  const [x, into] = [columns[j], products[j]];
  let k = 0;
  for (; k + 4 <= count; k += 4) {
    const [a, b, c, d] = columns.slice(k, k + 4);
    let withA = 0;
    let withB = 0;
    let withC = 0;
    let withD = 0;
    for (let i = 0; i < x.length; i++) {
      const value = x[i];
      withA += value * a[i];
      withB += value * b[i];
      withC += value * c[i];
      withD += value * d[i];
    }
    into.set([withA, withB, withC, withD], k);
  }
  for (; k < count; k++) into[k] = dot(x, columns[k]);
  for (k = 0; k < count; k++) products[k][j] = into[k];
}

function productsOf(columns: Columns): Square {
  const products = columns.map(() => new Float64Array(columns.length));
  for (let j = 0; j < columns.length; j++) multiplyOut(products, columns, j, j + 1);
  return products;
}

export function crossProducts(columns: Columns): CrossProducts {
  const rows = columns[0].length;
  requireRows(rows);
  const { means, centered } = centerColumns(columns);
  return { rows, means, products: productsOf(centered) };
}

/** The products of a table that changes a column at a time. Those of most of its rows cost only what the others do. */
export class RunningProducts {
  private readonly means: Float64Array;
  private readonly centered: Float64Array[];
  private readonly products: Square;

  constructor(columns: Columns) {
    const { means, centered } = centerColumns(columns);
    this.means = means;
    this.centered = [...centered];
    this.products = productsOf(centered);
  }

  replace(j: number, column: Float64Array): void {
    const { mean, deviations } = center(column);
    this.means[j] = mean;
    this.centered[j] = deviations;
    multiplyOut(this.products, this.centered, j, this.centered.length);
  }

  /** Of these columns, in all rows but those; undefined if they hold nearly all of some column's spread. */
  without(omitted: Int32Array, columns: readonly number[]): CrossProducts | undefined {
    const rows = this.centered[0].length - omitted.length;
    const parts = columns.map((j) => take(this.centered[j], omitted));
    const shifts = Float64Array.from(parts, (part) => -sum(part) / rows);
    const products = productsOf(parts);
    for (const [a, j] of columns.entries()) {
      const [whole, rest] = [this.products[j], products[a]];
      for (let b = 0; b < rest.length; b++) rest[b] = whole[columns[b]] - rest[b] - rows * shifts[a] * shifts[b];
      if (!(rest[a] >= LEAST_SHARE * whole[j])) return undefined;
    }
    return { rows, means: shifts.map((shift, a) => this.means[columns[a]] + shift), products };
  }
}
