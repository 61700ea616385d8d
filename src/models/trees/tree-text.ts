import type { Row } from "../dataset.js";
import type { CategorySet, CategoryTree } from "./category-tree.js";
import { type Condition, leafPrediction, leafShare, treePath, treeRules } from "./tree.js";

export function conditionText(
  { column, operator, threshold }: Condition,
  names: readonly string[],
  sets: readonly CategorySet[] = [],
): string {
  if (column < names.length) return `${names[column]} ${operator} ${threshold}`;
  const set = sets[column - names.length];
  return `${names[set.column]} ${operator === ">" ? "in" : "not in"} ${JSON.stringify(set.categories).replaceAll('","', '", "')}`;
}

export function ruleText(conditions: readonly string[]): string {
  return conditions.join(" and ") || "always";
}

export interface TreeExplanation {
  /** One for each leaf, from the left: `size <= 2.5 and age > 30 -> 12.5`. */
  readonly rules: string[];
  /** Each column's share of the fall in impurity. */
  readonly importances: Record<string, number>;
}

const MOST_RULES = 64;

const short = (x: number): number => Number(x.toPrecision(6));

function explain(
  tree: CategoryTree,
  names: readonly string[],
  rules: readonly Condition[][],
  classes: readonly string[],
): TreeExplanation {
  const outcomeOf = (leaf: number): number | string => {
    const best = leafPrediction(tree, leaf);
    return tree.classes === 0 ? short(best) : `${classes[best]} (${short(leafShare(tree, leaf, best))})`;
  };
  const textOf = (conditions: Condition[]): string =>
    ruleText(conditions.map((turn) => conditionText(turn, names, tree.sets)));
  return {
    rules: rules.map((conditions, leaf) => `${textOf(conditions)} -> ${outcomeOf(leaf)}`),
    importances: Object.fromEntries(names.map((name, i) => [name, tree.importances[i]])),
  };
}

/** Every rule, with its thresholds in full, so that following them gives what the tree predicts. */
export function explainRegressionTree(tree: CategoryTree, names: readonly string[]): TreeExplanation {
  return explain(tree, names, treeRules(tree), []);
}

/** The conditions that a row meets, from the root down. */
export function pathText(tree: CategoryTree, row: Row, names: readonly string[]): string[] {
  return treePath(tree, row).map((condition) => conditionText(condition, names, tree.sets));
}

/** For a glance: the rules of the first leaves, with their thresholds rounded. */
export function describeTree(
  tree: CategoryTree,
  names: readonly string[],
  classes: readonly string[] = [],
): TreeExplanation {
  const rounded = (turn: Condition): Condition => ({ ...turn, threshold: short(turn.threshold) });
  return explain(
    tree,
    names,
    treeRules(tree)
      .slice(0, MOST_RULES)
      .map((conditions) => conditions.map(rounded)),
    classes,
  );
}
