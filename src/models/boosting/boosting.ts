import { type Dataset, type Row, requireRows } from "../dataset.js";
import { sum, toShares } from "../vectors.js";
import { binColumns } from "./bins.js";
import { Grower, type GrowerOptions, type Node, treeValue } from "./grower.js";
import type { Derivatives } from "./histogram.js";

/** A sum of trees: the prediction of a number, or the log odds of a class. */
interface Ensemble {
  readonly base: number;
  readonly trees: Node[];
}

interface Boosting {
  /** One for a number or for the second of two classes, and else one a class. */
  readonly ensembles: readonly Ensemble[];
  /** Each column's share of the fall in the loss. */
  readonly importances: Float64Array;
}

interface BoostingOptions extends GrowerOptions {
  readonly rounds: number;
  readonly maxBins: number;
}

/** The defaults of LightGBM and of scikit-learn, but for half the bins, which are most of the cost in a small sample. */
const DEFAULTS: BoostingOptions = { rounds: 100, learningRate: 0.1, maxLeaves: 31, minSamplesLeaf: 20, maxBins: 127 };
/** The share of a class that the rows lack. */
const LEAST_SHARE = 1e-15;

const sigmoid = (x: number): number => 1 / (1 + Math.exp(-x));

function softmax(scores: Float64Array): Float64Array {
  let most = scores[0];
  for (let k = 1; k < scores.length; k++) most = Math.max(most, scores[k]);
  for (let k = 0; k < scores.length; k++) scores[k] = Math.exp(scores[k] - most);
  return toShares(scores);
}

/** The constant scores with the least loss. */
function basesOf({ target, classes }: Dataset): number[] {
  if (classes === 0) return [sum(target) / target.length];
  const logShare = (label: number): number =>
    Math.log(Math.max(LEAST_SHARE, target.filter((own) => own === label).length / target.length));
  return classes <= 2 ? [logShare(1) - logShare(0)] : Array.from({ length: classes }, (_, label) => logShare(label));
}

/** Of the squared error for a number, and of the log loss for classes. */
function differentiate({ target, classes }: Dataset, scores: Float64Array[], into: readonly Derivatives[]): void {
  if (classes <= 2) {
    const [{ gradients, hessians }] = into;
    for (let row = 0; row < target.length; row++) {
      const predicted = classes === 0 ? scores[0][row] : sigmoid(scores[0][row]);
      gradients[row] = predicted - target[row];
      hessians[row] = classes === 0 ? 1 : predicted * (1 - predicted);
    }
    return;
  }
  const shares = new Float64Array(classes);
  // Friedman's factor: one of the scores is redundant, so steps on all of them overshoot.
  const redundancy = classes / (classes - 1);
  for (let row = 0; row < target.length; row++) {
    for (let k = 0; k < classes; k++) shares[k] = scores[k][row];
    softmax(shares);
    for (let k = 0; k < classes; k++) {
      into[k].gradients[row] = shares[k] - (target[row] === k ? 1 : 0);
      into[k].hessians[row] = redundancy * shares[k] * (1 - shares[k]);
    }
  }
}

/**
 * Gradient boosting (Friedman 2001) on binned columns, with trees that grow leaf by leaf. The columns may have gaps:
 * each split learns which way they go. Nothing in it is random.
 */
export function fitBoosting(data: Dataset, given: Partial<BoostingOptions> = {}): Boosting {
  const options = { ...DEFAULTS, ...given };
  const rowCount = data.target.length;
  requireRows(rowCount);
  const grower = new Grower(binColumns(data.columns, rowCount, options.maxBins, data.categorical), options);
  const ensembles = basesOf(data).map((base): Ensemble => ({ base, trees: [] }));
  const scores = ensembles.map(({ base }) => new Float64Array(rowCount).fill(base));
  const derivatives = scores.map((own) => ({ gradients: own.slice(), hessians: own.slice() }));
  for (let round = 0; round < options.rounds; round++) {
    differentiate(data, scores, derivatives);
    for (const [k, { trees }] of ensembles.entries()) trees.push(grower.grow(derivatives[k], scores[k]));
  }
  return { ensembles, importances: toShares(grower.gains) };
}

function scoreOf({ base, trees }: Ensemble, row: Row): number {
  let total = base;
  for (const tree of trees) total += treeValue(tree, row);
  return total;
}

export function predictBoosting({ ensembles }: Boosting, row: Row): number {
  return scoreOf(ensembles[0], row);
}

/** Writes the probability of each class to `into`, and returns that. */
export function boostingProbabilities({ ensembles }: Boosting, row: Row, into: Float64Array): Float64Array {
  if (ensembles.length === 1) into.set([0, scoreOf(ensembles[0], row)]);
  else for (let k = 0; k < ensembles.length; k++) into[k] = scoreOf(ensembles[k], row);
  return softmax(into);
}
