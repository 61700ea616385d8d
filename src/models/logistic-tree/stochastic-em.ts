import type { Random } from "../../stats/sampling/random.js";
import { type Columns, readRow, take } from "../dataset.js";
import { type LinearModel, predictLinear } from "../linear/linear.js";
import { fitLogistic, sigmoid } from "../linear/logistic.js";
import { treeGrower } from "../trees/cart.js";
import { leafPrediction, leafShare, type Tree, treeLeaf } from "../trees/tree.js";
import { argMax, drawWeighted } from "../vectors.js";
import type { Segmentation } from "./model.js";

export interface SearchOptions {
  readonly classNum: number;
  readonly maxIter: number;
  readonly burnIn: number;
  readonly treeDepth: number;
  readonly minSamplesLeaf?: number | undefined;
  readonly minImpurityDecrease: number;
  readonly leavesAsSegment: boolean;
  readonly algo: "sem" | "em";
}

export interface Training {
  readonly splitting: Columns;
  readonly terms: Columns;
  readonly labels: Float64Array;
}

/** Just enough to keep the coefficients finite in a segment whose classes are separable. */
const RIDGE = 1e-4;
/**
 * The default share of the rows in a leaf. The segments are drawn with an eye on the labels, so a tree with small
 * leaves learns the labels by heart: every criterion then praises it, and it fails on new rows.
 */
const LEAF_SHARE = 0.05;

/** Numbers the groups that occur from 0, in order of first appearance and in place. Returns how many there are. */
function renumber(groups: Float64Array): number {
  const numbers = new Map<number, number>();
  for (let i = 0; i < groups.length; i++) {
    if (!numbers.has(groups[i])) numbers.set(groups[i], numbers.size);
    groups[i] = numbers.get(groups[i]) ?? 0;
  }
  return numbers.size;
}

function fitSegments({ terms, labels }: Training, segments: Float64Array, count: number): LinearModel[] {
  const members = Array.from({ length: count }, (): number[] => []);
  for (let row = 0; row < segments.length; row++) members[segments[row]].push(row);
  return members.map((rows) => {
    const columns = terms.map((column) => take(column, rows));
    return fitLogistic(columns, take(labels, rows), { penalty: RIDGE }).logits[0];
  });
}

export function leavesOf(tree: Tree, { splitting, labels }: Training): Float64Array {
  const cells = new Float64Array(splitting.length);
  return labels.map((_, row) => treeLeaf(tree, readRow(splitting, row, cells)));
}

interface Segmenter {
  /** Each row's segment, for the caller to set. */
  readonly segments: Float64Array;
  /** Numbers the segments afresh, and grows a tree that tells them apart. */
  grow(): Tree;
  /** Sends every row to its leaf's commonest segment, and fits the regressions. */
  candidateOf(tree: Tree): Segmentation;
}

export function segmenter(data: Training, options: SearchOptions): Segmenter {
  const { splitting, terms, labels } = data;
  const { treeDepth, minImpurityDecrease, leavesAsSegment } = options;
  const { minSamplesLeaf = Math.max(Math.ceil(LEAF_SHARE * labels.length), 2 * (terms.length + 1)) } = options;
  const segments = new Float64Array(labels.length);
  const grow = treeGrower(splitting, segments);
  return {
    segments,
    grow: () => grow({ classes: renumber(segments), maxDepth: treeDepth, minSamplesLeaf, minImpurityDecrease }),
    candidateOf(tree) {
      const segmentOfLeaf = Float64Array.from(tree.leafRows, (_, i) => (leavesAsSegment ? i : leafPrediction(tree, i)));
      const count = renumber(segmentOfLeaf);
      const logits = fitSegments(data, take(segmentOfLeaf, leavesOf(tree, data)), count);
      return { tree, segmentOfLeaf: [...segmentOfLeaf], logits };
    },
  };
}

/**
 * One run of stochastic EM (Celeux and Diebolt 1985), with each row's segment as the hidden variable.
 * Yields a candidate for each round after the burn-in, or else the last.
 */
export function* candidates(data: Training, options: SearchOptions, random: Random): Generator<Segmentation> {
  const { terms, labels } = data;
  const { classNum, maxIter, burnIn, algo } = options;
  const { segments, grow, candidateOf } = segmenter(data, options);
  segments.set(labels.map(() => random.int(classNum)));
  const termsRow = new Float64Array(terms.length);
  for (let round = 1; round <= maxIter; round++) {
    const tree = grow();
    const { classes } = tree;
    if (round > burnIn || round === maxIter || classes === 1) yield candidateOf(tree);
    if (classes === 1) return;
    const logits = fitSegments(data, segments, classes);
    const leaves = leavesOf(tree, data);
    const weights = new Float64Array(classes);
    for (let row = 0; row < labels.length; row++) {
      readRow(terms, row, termsRow);
      const sign = 2 * labels[row] - 1;
      for (let segment = 0; segment < classes; segment++) {
        const share = leafShare(tree, leaves[row], segment);
        weights[segment] = share && share * sigmoid(sign * predictLinear(logits[segment], termsRow));
      }
      segments[row] = algo === "em" ? argMax(weights) : drawWeighted(weights, random);
    }
  }
}
