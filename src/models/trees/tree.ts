import * as is from "../../stats/forms.js";
import type { Row } from "../dataset.js";

/**
 * A fitted decision tree. Splits are numbered from the root, 0, and leaves from the left. In `left`
 * and `right`, a split stands as its number and leaf i as -1 - i. A tree with no splits is one leaf.
 */
export interface Tree {
  /** 0 for a regression tree. */
  readonly classes: number;
  readonly column: readonly number[];
  /** A value at or below it goes left. */
  readonly threshold: Float64Array;
  readonly left: readonly number[];
  readonly right: readonly number[];
  /** Leaf by leaf: the mean, or the share of each class. */
  readonly values: Float64Array;
  /** How many training rows each leaf holds. */
  readonly leafRows: readonly number[];
  /** Each column's share of the total fall in impurity; all 0 if there was none. */
  readonly importances: Float64Array;
}

/** The form of a saved tree over so many columns. Every node but the root is the child of one earlier split. */
export function isTree(width: number): is.Form {
  return is.record<Tree>(
    {
      classes: is.count,
      column: is.list(is.indexInto(width)),
      threshold: is.vector(is.finite),
      left: is.list(is.integer),
      right: is.list(is.integer),
      values: is.vector(is.derived),
      leafRows: is.list(is.amount),
      importances: is.vector(is.number, width),
    },
    ({ classes, column: { length: splits }, threshold, left, right, values, leafRows }) =>
      [threshold, left, right].every(({ length }) => length === splits) &&
      leafRows.length === splits + 1 &&
      values.length === leafRows.length * Math.max(1, classes) &&
      new Set([...left, ...right]).size === 2 * splits &&
      [left, right].every((side) =>
        side.every((child, split) => (child < 0 ? ~child <= splits : child > split && child < splits)),
      ),
  );
}

/** A turn on the way to a leaf. */
export interface Condition {
  readonly column: number;
  readonly operator: "<=" | ">";
  readonly threshold: number;
}

export function rootOf(tree: Tree): number {
  if (tree.classes > tree.values.length) throw new RangeError("a tree has more classes than values");
  return tree.column.length > 0 ? 0 : ~0;
}

/** Each split comes after its parent, so every walk ends, even in a tree from a damaged file. */
function childOf({ left, right }: Tree, split: number, goesLeft: boolean): number {
  const child = goesLeft ? left[split] : right[split];
  if (child < 0 || child > split) return child;
  throw new RangeError("a branch of a tree leads nowhere");
}

function conditionOf(tree: Tree, split: number, goesLeft: boolean): Condition {
  return { column: tree.column[split], operator: goesLeft ? "<=" : ">", threshold: tree.threshold[split] };
}

/** The number of the leaf that a row falls in, on its way down from the root or another node. */
export function treeLeaf(tree: Tree, row: Row, from: number = rootOf(tree)): number {
  const { column, threshold } = tree;
  let node = from;
  while (node >= 0) node = childOf(tree, node, row[column[node]] <= threshold[node]);
  return ~node;
}

export function leafShare(tree: Tree, leaf: number, label: number): number {
  return tree.values[leaf * tree.classes + label];
}

/** A leaf's mean, or its commonest class: the lowest on a tie. */
export function leafPrediction(tree: Tree, leaf: number): number {
  if (tree.classes === 0) return tree.values[leaf];
  let best = 0;
  for (let label = 1; label < tree.classes; label++) {
    if (leafShare(tree, leaf, label) > leafShare(tree, leaf, best)) best = label;
  }
  return best;
}

export function predictTree(tree: Tree, row: Row): number {
  return leafPrediction(tree, treeLeaf(tree, row));
}

/** Writes the class shares of the row's leaf to `into`, and returns that. */
export function treeProbabilities(tree: Tree, row: Row, into: Float64Array): Float64Array {
  const leaf = treeLeaf(tree, row);
  for (let label = 0; label < tree.classes; label++) into[label] = leafShare(tree, leaf, label);
  return into;
}

/** The distinct thresholds on one column, rising. In a tree of one column, leaf i ends at threshold i. */
export function treeThresholds(tree: Tree, column = 0): Float64Array {
  return Float64Array.from(new Set(tree.threshold.filter((_, split) => tree.column[split] === column))).sort();
}

/** The turns that a row takes, from the root down. */
export function treePath(tree: Tree, row: Row): Condition[] {
  const path: Condition[] = [];
  for (let node = rootOf(tree); node >= 0; ) {
    const goesLeft = row[tree.column[node]] <= tree.threshold[node];
    path.push(conditionOf(tree, node, goesLeft));
    node = childOf(tree, node, goesLeft);
  }
  return path;
}

/** For each leaf, the conditions that lead to it, less those that a later one makes needless. */
export function treeRules(tree: Tree): Condition[][] {
  const rules: Condition[][] = [];
  const pending: [node: number, conditions: Condition[]][] = [[rootOf(tree), []]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, conditions] = next;
    if (node < 0) {
      rules.push(conditions);
      continue;
    }
    for (const goesLeft of [false, true]) {
      const turn = conditionOf(tree, node, goesLeft);
      const kept = conditions.filter(({ column, operator }) => column !== turn.column || operator !== turn.operator);
      pending.push([childOf(tree, node, goesLeft), [...kept, turn]]);
    }
  }
  return rules;
}
