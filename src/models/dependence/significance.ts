import * as packages from "#lazy";
import { center } from "../standardize.js";
import { dot, sum } from "../vectors.js";
import { pearson } from "./correlation.js";

/** A test of whether a column has to do with the target. */
export interface Significance {
  readonly score: number;
  readonly pValue: number;
}

const NO_EVIDENCE: Significance = { score: 0, pValue: 1 };
const FRACTION_DEPTH = 200;

/** From the share of the variance that is explained. A perfect fit gets the greatest finite score. */
function fTest(explained: number, modelDegrees: number, errorDegrees: number): Significance {
  if (!(explained > 0) || modelDegrees < 1 || errorDegrees < 1) return NO_EVIDENCE;
  if (explained >= 1) return { score: Number.MAX_VALUE, pValue: 0 };
  return {
    score: (explained / modelDegrees / (1 - explained)) * errorDegrees,
    // The upper tail itself, where one less the distribution function would round to 0.
    pValue: packages.distributions().ibeta(1 - explained, errorDegrees / 2, modelDegrees / 2),
  };
}

/** The size and the sum of each class that is present. */
function classTotals(values: Float64Array, labels: Float64Array): { size: number; total: number }[] {
  const classes: { size: number; total: number }[] = [];
  for (let i = 0; i < values.length; i++) {
    classes[labels[i]] ??= { size: 0, total: 0 };
    classes[labels[i]].size++;
    classes[labels[i]].total += values[i];
  }
  return classes.filter(Boolean);
}

/** One-way analysis of variance. */
export function fClassif(values: Float64Array, labels: Float64Array): Significance {
  const { deviations } = center(values);
  const classes = classTotals(deviations, labels);
  const between = classes.reduce((squares, { size, total }) => squares + (total * total) / size, 0);
  return fTest(between / dot(deviations, deviations), classes.length - 1, values.length - classes.length);
}

export function fRegression(values: Float64Array, target: Float64Array): Significance {
  return fTest(pearson(values, target) ** 2, 1, values.length - 2);
}

/** jStat has only the lower tail, so the far upper one comes from Legendre's continued fraction. */
function chiSquareTail(statistic: number, degrees: number): number {
  const distributions = packages.distributions();
  const [a, x] = [degrees / 2, statistic / 2];
  if (x < a + 1) return 1 - distributions.chisquare.cdf(statistic, degrees);
  let fraction = 0;
  for (let k = FRACTION_DEPTH; k > 0; k--) fraction = (k * (a - k)) / (x + 2 * k + 1 - a + fraction);
  return Math.exp(a * Math.log(x) - x - distributions.gammaln(a)) / (x + 1 - a + fraction);
}

/** Pearson's test of counts, none negative, against an even spread over the rows. */
export function chiSquare(counts: Float64Array, labels: Float64Array): Significance {
  const classes = classTotals(counts, labels);
  const mean = sum(counts) / counts.length;
  if (!(mean > 0) || classes.length < 2) return NO_EVIDENCE;
  const score = classes.reduce((squares, { size, total }) => squares + (total - size * mean) ** 2 / (size * mean), 0);
  return { score, pValue: chiSquareTail(score, classes.length - 1) };
}

/** Pearson's statistic for a table of two rows, in a form that is exactly 0 where they are in proportion. */
export function chiSquareOfPair(left: Float64Array, right: Float64Array): number {
  const [leftRows, rightRows] = [sum(left), sum(right)];
  const terms = left.map((a, i) => (a * rightRows - right[i] * leftRows) ** 2 / (a + right[i] || 1));
  return sum(terms) / (leftRows * rightRows);
}
