import { readRow, sequence, sortRows, take } from "../dataset.js";
import { predictLinear } from "../linear/linear.js";
import { softplus } from "../linear/logistic.js";
import { prunings } from "../trees/pruning.js";
import { rootOf, treeLeaf } from "../trees/tree.js";
import { argMax } from "../vectors.js";
import type { Segmentation } from "./model.js";
import { leavesOf, type SearchOptions, segmenter, type Training } from "./stochastic-em.js";

export interface Scored {
  readonly model: Segmentation;
  /** The lower the better. */
  readonly cost: number;
}

const MOST_MOVES = 10;

/** The log loss of a row's label under a segment's regression. */
function lossUnder({ logits }: Segmentation, { terms, labels }: Training): (segment: number, row: number) => number {
  const cells = new Float64Array(terms.length);
  return (segment, row) => softplus((1 - 2 * labels[row]) * predictLinear(logits[segment], readRow(terms, row, cells)));
}

/** The threshold that gives the rows at or below it the greatest sum of `gains`. Only a better one replaces `current`. */
function bestThreshold(values: Float64Array, gains: Float64Array, current: number): number {
  const order = sortRows(values);
  let best = current;
  let record = order.reduce((total, i) => total + (values[i] <= current ? gains[i] : 0), 0);
  let total = 0;
  for (let i = 0; i < order.length; i++) {
    total += gains[order[i]];
    if (total > record && values[order[i]] !== values[order[i + 1]]) [best, record] = [values[order[i]], total];
  }
  return best;
}

/** Each row's segment once every threshold, from the root down, has moved to where the labels are likeliest. */
function withBordersMoved(model: Segmentation, data: Training): Float64Array {
  const { tree, segmentOfLeaf } = model;
  const loss = lossUnder(model, data);
  const cells = new Float64Array(data.splitting.length);
  const segments = new Float64Array(data.labels.length);
  const pending: [node: number, rows: Int32Array][] = [[rootOf(tree), sequence(segments.length)]];
  for (const [node, rows] of pending) {
    if (node < 0) {
      for (const row of rows) segments[row] = segmentOfLeaf[~node];
      continue;
    }
    const gains = Float64Array.from(rows, (row) => {
      readRow(data.splitting, row, cells);
      const lossBelow = (child: number): number => loss(segmentOfLeaf[treeLeaf(tree, cells, child)], row);
      return lossBelow(tree.right[node]) - lossBelow(tree.left[node]);
    });
    const values = data.splitting[tree.column[node]];
    const threshold = bestThreshold(take(values, rows), gains, tree.threshold[node]);
    pending.push(
      [tree.left[node], rows.filter((row) => values[row] <= threshold)],
      [tree.right[node], rows.filter((row) => values[row] > threshold)],
    );
  }
  return segments;
}

/** Each row's segment once each leaf of the segment `gone` has joined the other one that suits its rows best. */
function withSegmentDissolved(model: Segmentation, data: Training, gone: number): Float64Array {
  const { tree, segmentOfLeaf, logits } = model;
  const loss = lossUnder(model, data);
  const leaves = leavesOf(tree, data);
  const fits = segmentOfLeaf.map(() => Float64Array.from(logits, (_, segment) => (segment === gone ? -Infinity : 0)));
  for (const [row, leaf] of leaves.entries()) {
    if (segmentOfLeaf[leaf] !== gone) continue;
    for (let segment = 0; segment < logits.length; segment++) fits[leaf][segment] -= loss(segment, row);
  }
  const heirs = Float64Array.from(segmentOfLeaf, (segment, leaf) => (segment === gone ? argMax(fits[leaf]) : segment));
  return take(heirs, leaves);
}

/**
 * Mends two faults that stochastic EM cannot. A row never draws a segment that has died out in its leaf, so borders set
 * early and off their mark; and nothing drives out one of two segments that share a regression. So this moves borders,
 * as in tree alternating optimisation (Carreira-Perpiñán and Tavallali 2018), and dissolves segments, keeping each
 * change that lowers the cost.
 */
export function refine(
  start: Scored,
  data: Training,
  options: SearchOptions,
  costOf: (model: Segmentation) => number,
): Scored {
  const { segments, grow, candidateOf } = segmenter(data, options);
  let best = start;
  const improves = (proposal: Float64Array): boolean => {
    segments.set(proposal);
    const model = candidateOf(grow());
    const cost = costOf(model);
    const better = cost < best.cost;
    if (better) best = { model, cost };
    return better;
  };
  const moveBorders = (): void => {
    for (let move = 0; move < MOST_MOVES; move++) if (!improves(withBordersMoved(best.model, data))) return;
  };
  moveBorders();
  for (let segment = best.model.logits.length - 1; segment >= 0; segment--) {
    const count = best.model.logits.length;
    if (count > 1 && segment < count && improves(withSegmentDissolved(best.model, data, segment))) moveBorders();
  }
  return best;
}

/** Takes away split after split, always the one that is least missed, and returns the best tree on the way: the smallest on a tie. */
export function prune(
  start: Scored,
  data: Training,
  options: SearchOptions,
  costOf: (model: Segmentation) => number,
): Scored {
  const { candidateOf } = segmenter(data, options);
  let best = start;
  for (let last = start; last.model.tree.column.length > 0; ) {
    const smaller = prunings(last.model.tree).map(candidateOf);
    last = smaller.map((model) => ({ model, cost: costOf(model) })).reduce((a, b) => (b.cost < a.cost ? b : a));
    if (last.cost <= best.cost) best = last;
  }
  return best;
}
