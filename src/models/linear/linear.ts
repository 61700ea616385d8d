import * as packages from "#lazy";
import * as is from "../../stats/forms.js";
import type { Columns, Row } from "../dataset.js";
import { addScaled, dot } from "../vectors.js";
import { type CrossProducts, crossProducts } from "./cross-products.js";

export interface LinearModel {
  readonly coefficients: Float64Array;
  readonly intercept: number;
}

export function isLinearModel(width: number): is.Form {
  return is.record<LinearModel>({ coefficients: is.vector(is.finite, width), intercept: is.derived });
}

/** An eigenvalue of the correlation matrix below this share of the greatest is rounding, left by collinear columns. */
const RANK_TOLERANCE = 1e-13;
const MAX_EVIDENCE_ROUNDS = 300;

export function predictLinear(model: LinearModel, row: Row): number {
  return model.intercept + dot(model.coefficients, row);
}

/** Least squares with an intercept. Collinear columns get the smallest coefficients that fit, and a constant one gets 0. */
export function fitLinear(columns: Columns, target: Float64Array): LinearModel {
  return ridge(decompose(crossProducts([...columns, target])), 0);
}

/** Ridge regression with the penalty that makes the data most probable (MacKay 1992). */
export function fitBayesianRidge(columns: Columns, target: Float64Array): LinearModel {
  return bayesianRidgeOf(crossProducts([...columns, target]));
}

/** The same from the products of the columns, of which the last is the target. */
export function bayesianRidgeOf(table: CrossProducts): LinearModel {
  const problem = decompose(table);
  const { components, totalSquares } = problem;
  const explained = components.reduce((total, { projection }) => total + projection ** 2, 0);
  const unexplained = Math.max(totalSquares - explained, Number.EPSILON * totalSquares);
  let penalty = totalSquares / table.rows;
  for (let round = 0; round < MAX_EVIDENCE_ROUNDS; round++) {
    let freedom = 0;
    let coefficientSquares = 0;
    let residualSquares = unexplained;
    for (const { singularValue, projection } of components) {
      const kept = singularValue ** 2 / (singularValue ** 2 + penalty);
      freedom += kept;
      coefficientSquares += ((kept * projection) / singularValue) ** 2;
      residualSquares += ((1 - kept) * projection) ** 2;
    }
    const previous = penalty;
    const next = (freedom / coefficientSquares) * (residualSquares / (table.rows - freedom));
    // With nothing to explain, the coefficients reach 0 and the next penalty has no value.
    if (!Number.isFinite(next)) break;
    penalty = next;
    if (Math.abs(penalty - previous) <= 1e-10 * previous) break;
  }
  return ridge(problem, penalty);
}

/** One term of the singular value decomposition of the centred columns, with the target's part along it. */
interface Component {
  readonly singularValue: number;
  readonly direction: Float64Array;
  readonly projection: number;
}

interface Decomposition {
  readonly means: Float64Array;
  readonly targetMean: number;
  readonly totalSquares: number;
  readonly components: readonly Component[];
}

function ridge({ means, targetMean, components }: Decomposition, penalty: number): LinearModel {
  const coefficients = new Float64Array(means.length);
  for (const { singularValue, direction, projection } of components) {
    addScaled(coefficients, direction, projection / (singularValue + penalty / singularValue));
  }
  return { coefficients, intercept: targetMean - dot(coefficients, means) };
}

/**
 * Works on the columns' products, so that only small matrices are decomposed. The rank is read from
 * their correlations: in X'X itself, a column in small units would pass for rounding beside a large one.
 */
function decompose({ means: allMeans, products }: CrossProducts): Decomposition {
  const width = products.length - 1;
  const [means, targetMean] = [allMeans.subarray(0, width), allMeans[width]];
  const totalSquares = products[width][width];
  const lengths = Array.from(means, (_, j) => Math.sqrt(products[j][j]));
  if (![totalSquares, ...lengths].every(Number.isFinite)) {
    throw new RangeError("a linear model needs finite values below about 1e150. Rescale or remove the larger ones.");
  }
  // Longest first: the decomposition of a graded matrix then keeps its small singular values accurate.
  const varying = [...lengths.keys()].filter((j) => lengths[j] > 0).sort((a, b) => lengths[b] - lengths[a]);
  if (varying.length === 0) return { means, targetMean, totalSquares, components: [] };

  const { Matrix, EigenvalueDecomposition, SingularValueDecomposition } = packages.matrix();
  const correlations = Matrix.eye(varying.length);
  varying.forEach((j, a) => {
    varying.slice(0, a).forEach((k, b) => {
      const correlation = products[j][k] / lengths[j] / lengths[k];
      correlations.set(a, b, correlation).set(b, a, correlation);
    });
  });
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(correlations, { assumeSymmetric: true });
  const floor = RANK_TOLERANCE * Math.max(...realEigenvalues);
  const axes = realEigenvalues.flatMap((value, i) =>
    value > floor ? [{ root: Math.sqrt(value), vector: eigenvectorMatrix.getColumn(i) }] : [],
  );

  // X = Q R for some orthonormal Q. `factor` is R transposed, and `rotated` is Q'y.
  const factor = varying.map((j, a) => axes.map(({ root, vector }) => lengths[j] * root * vector[a]));
  const moments = Float64Array.from(varying, (j) => products[j][width] / lengths[j]);
  const rotated = Float64Array.from(axes, ({ root, vector }) => dot(moments, vector) / root);
  const { diagonal, leftSingularVectors, rightSingularVectors } = new SingularValueDecomposition(factor);
  const components = diagonal.map((singularValue, i) => {
    const direction = new Float64Array(width);
    for (const [a, j] of varying.entries()) direction[j] = leftSingularVectors.get(a, i);
    return { singularValue, direction, projection: dot(rotated, rightSingularVectors.getColumn(i)) };
  });
  return { means, targetMean, totalSquares, components: components.filter(({ singularValue }) => singularValue > 0) };
}
