import * as is from "../../stats/forms.js";
import { isLinearModel, type LinearModel, predictLinear } from "../linear/linear.js";
import { type Condition, isTree, type Tree, treeLeaf, treeRules } from "../trees/tree.js";
import { conditionText, ruleText } from "../trees/tree-text.js";
import { type Cells, type Feature, type Features, featureValue } from "./features.js";

/** A tree whose leaves are grouped into segments, each with a logistic regression. */
export interface Segmentation {
  readonly tree: Tree;
  readonly segmentOfLeaf: readonly number[];
  readonly logits: readonly LinearModel[];
  /** Each segment has only some of the terms, and categories that it has merged share a coefficient. */
  readonly isTreated?: boolean;
}

/** How many numbers the regressions have fitted. */
export function coefficientCount({ logits, isTreated }: Segmentation): number {
  const own = ({ coefficients }: LinearModel): number =>
    isTreated ? new Set(coefficients.filter((slope) => slope !== 0)).size : coefficients.length;
  return logits.reduce((total, logit) => total + own(logit) + 1, 0);
}

export interface LogisticTree extends Segmentation, Features {
  /** The criterion on the rows that chose the model, and on the test rows. Null where one class leaves gini undefined. */
  readonly scores: {
    readonly train?: number | null;
    readonly validation?: number | null;
    readonly test?: number | null;
  };
}

/** The form of a saved model over so many columns. */
export function isLogisticTree(width: number): is.Form {
  const kinds: Record<string, is.Form> = {
    number: is.record({ mean: is.derived, scale: is.size }),
    category: is.record({ category: is.text }),
    above: is.record({ threshold: is.finite }),
  };
  const features = is.list(
    is.record<Features["terms"][number]>(
      { column: is.indexInto(width), kind: is.text },
      (feature) => kinds[feature.kind]?.(feature) === true,
    ),
  );
  return is.record<LogisticTree>(
    { splitting: features, terms: features, logits: is.list(is.anything), scores: is.record({}) },
    ({ splitting, terms, tree, logits, segmentOfLeaf }) =>
      isTree(splitting.length)(tree) &&
      logits.every(isLinearModel(terms.length)) &&
      is.list(is.indexInto(logits.length), tree.leafRows.length)(segmentOfLeaf),
  );
}

export interface SegmentDescription {
  /** A row is in the segment if it meets any of these. */
  readonly rules: string[];
  readonly rows: number;
  /** The log-odds of the positive class, in the columns' own units. */
  readonly intercept: number;
  readonly coefficients: Record<string, number>;
}

/** Applies a model to rows, with no allocation. */
export class SegmentScorer {
  private readonly splitting: Float64Array;
  private readonly terms: Float64Array;

  constructor(readonly model: Segmentation & Features) {
    this.splitting = new Float64Array(model.splitting.length);
    this.terms = new Float64Array(model.terms.length);
  }

  segment(cells: Cells): number {
    const { tree, segmentOfLeaf, splitting } = this.model;
    return segmentOfLeaf[treeLeaf(tree, encode(splitting, cells, this.splitting))];
  }

  logOdds(cells: Cells, segment: number = this.segment(cells)): number {
    return predictLinear(this.model.logits[segment], encode(this.model.terms, cells, this.terms));
  }
}

function encode(features: readonly Feature[], cells: Cells, into: Float64Array): Float64Array {
  for (let i = 0; i < into.length; i++) into[i] = featureValue(features[i], cells);
  return into;
}

export function describeSegments(model: LogisticTree, names: readonly string[]): SegmentDescription[] {
  const { tree, segmentOfLeaf, splitting, terms } = model;
  const nameOf = (feature: Feature): string => {
    if (feature.kind === "category") return `${names[feature.column]} = ${feature.category}`;
    return feature.kind === "above" ? `${names[feature.column]} > ${feature.threshold}` : names[feature.column];
  };
  const splitNames = splitting.map(nameOf);
  const textOf = (condition: Condition): string => {
    const feature = splitting[condition.column];
    if (feature.kind !== "category") return conditionText(condition, splitNames);
    return `${names[feature.column]} ${condition.operator === ">" ? "=" : "!="} ${feature.category}`;
  };
  const rules = treeRules(tree).map((conditions) => ruleText(conditions.map(textOf)));
  return model.logits.map(({ intercept, coefficients }, segment) => {
    const own = (_: unknown, leaf: number): boolean => segmentOfLeaf[leaf] === segment;
    const slopes = terms.map((term, i) => coefficients[i] / (term.kind === "number" ? term.scale : 1));
    return {
      rules: rules.filter(own),
      rows: tree.leafRows.filter(own).reduce((total, rows) => total + rows, 0),
      intercept: terms.reduce(
        (rest, term, i) => rest - (term.kind === "number" ? slopes[i] * term.mean : 0),
        intercept,
      ),
      coefficients: Object.fromEntries(
        terms.flatMap((term, i) => (model.isTreated && slopes[i] === 0 ? [] : [[nameOf(term), slopes[i]]])),
      ),
    };
  });
}
