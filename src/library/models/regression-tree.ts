import { TREE_OUTPUTS, treeOptions } from "../../../operators/regression/regression-tree.js";
import type { Params } from "../../core/contract/operator.js";
import { columnNames } from "../../core/contract/options.js";
import { quote } from "../../core/errors.js";
import { sequence, take } from "../../models/dataset.js";
import { type CategoryTree, fitCategoryTree, vectorReader } from "../../models/trees/category-tree.js";
import { predictTree, treeLeaf } from "../../models/trees/tree.js";
import { explainRegressionTree, pathText, type TreeExplanation } from "../../models/trees/tree-text.js";
import { rSquared } from "../../models/validation/metrics.js";
import {
  isGap,
  ModelClass,
  type ModelRow,
  mixedCells,
  mixedNames,
  numbersOf,
  requireLength,
  type Values,
} from "./model-class.js";

const shape = {
  /** The fields to read from rows that are objects, or the names of the values in rows that are lists. */
  columns: columnNames.optional(),
  /** The columns that hold categories. Unnamed lists have the columns x0, x1 and so on. */
  categorical: columnNames.optional(),
  ...treeOptions,
};

/** A decision tree (CART) for a numeric target. */
export class RegressionTree extends ModelClass<typeof shape, { tree: CategoryTree; names: readonly string[] }> {
  constructor(options: Params<typeof shape> = {}) {
    super("RegressionTree", shape, options);
  }

  /** A row with a gap, or of weight 0, is skipped. */
  fit(x: readonly ModelRow[], y: Values, weight: Values = new Float64Array(x.length).fill(1)): this {
    const { categorical, maxDepth, minSamplesLeaf } = this.options;
    return this.learn(() => {
      const names = mixedNames(x, this.options);
      requireLength(y, "y", x.length);
      requireLength(weight, "weight", x.length);
      const vectors = mixedCells(x, names, categorical);
      const [target, weights] = [numbersOf(y, "y"), numbersOf(weight, "weight")];
      const negative = weights.findIndex((value) => value < 0);
      if (negative >= 0) throw new RangeError(`row ${negative + 1} of weight: a weight cannot be negative.`);
      const kept = sequence(x.length).filter((i) => ![...vectors[i], target[i], weights[i]].some(isGap));
      const columns = names.map((name, j) => {
        const cells = Array.from(kept, (i) => vectors[i][j]);
        return categorical?.includes(name) ? cells.map(String) : Float64Array.from(cells, Number);
      });
      const tree = fitCategoryTree(columns, take(target, kept), {
        maxDepth,
        minSamplesLeaf,
        weights: take(weights, kept),
      });
      return { tree, names };
    });
  }

  /** Each row's prediction or, with `output: "leaf"`, its leaf's number. NaN for a row with a gap. */
  predict(x: readonly ModelRow[]): number[] {
    return this.#apply(x, TREE_OUTPUTS[this.options.output]);
  }

  /** R², over the rows that have no gap. */
  score(x: readonly ModelRow[], y: Values): number {
    const predicted = Float64Array.from(this.#apply(x, predictTree));
    return this.checked(() => {
      requireLength(y, "y", x.length);
      const target = numbersOf(y, "y");
      const kept = sequence(x.length).filter((i) => !isGap(target[i]) && !isGap(predicted[i]));
      return rSquared(take(target, kept), take(predicted, kept));
    });
  }

  /** The rule of each leaf, and the importance of each column. */
  explainGlobal(): TreeExplanation {
    return explainRegressionTree(this.fitted.tree, this.fitted.names);
  }

  /** The same as `explainGlobal`. */
  explain(): TreeExplanation {
    return this.explainGlobal();
  }

  /** The conditions that a row meets from the root down, and where they lead. */
  explainLocal(row: ModelRow): { path: string[]; leaf: number; prediction: number } {
    const { tree, names } = this.fitted;
    return this.checked(() => {
      const [cells] = mixedCells([row], names, this.options.categorical);
      const gap = cells.findIndex(isGap);
      if (gap >= 0) throw new RangeError(`the row has no value for ${quote(names[gap])}, and so no path.`);
      const vector = vectorReader(tree, names.length)(cells);
      return {
        path: pathText(tree, vector, names),
        leaf: treeLeaf(tree, vector),
        prediction: predictTree(tree, vector),
      };
    });
  }

  #apply(x: readonly ModelRow[], read: typeof predictTree): number[] {
    const { tree, names } = this.fitted;
    const rows = this.checked(() => mixedCells(x, names, this.options.categorical));
    const vectorOf = vectorReader(tree, names.length);
    return rows.map((cells) => (cells.some(isGap) ? Number.NaN : read(tree, vectorOf(cells))));
  }
}
