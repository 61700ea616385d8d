import type { Dataset } from "../models/dataset.js";
import { withMeansInGaps } from "../models/gaps.js";
import { treeEstimator } from "../models/validation/estimators.js";
import { namesOf, plainRecipe } from "./defaults.js";
import type { Feature, Kind } from "./features.js";
import type { Recipe, Slot } from "./recipe.js";
import { type ColumnTreatment, HASHING, type Stage, stepIn, TREATMENTS, type Treatment } from "./treatments.js";

/** A treatment of some columns: one change to a pipeline, to be kept or not. */
export interface Move {
  readonly treatment: Treatment;
  readonly columns: readonly string[];
  /** It still makes sense with one of its columns left out. */
  readonly isDivisible?: boolean;
  /** The columns that must be left then; 1 by default. */
  readonly fewest?: number;
  /** The standard errors that a wary judge asks of its gain, if not the usual. */
  readonly errors?: number;
}

/** Where a search starts, and what it tries in its two rounds. The features come in order of rank. */
export interface Menu {
  readonly start: Recipe;
  broad(features: readonly Feature[], circumstances: Circumstances): Iterable<Move>;
  fine(features: readonly Feature[], kept: readonly Move[]): Iterable<Move>;
}

/** How many columns are tried one at a time, for each treatment. */
const SINGLES = 4;
const MOST_CROSSED = 8;

/** Numbers first, by their weight in a small tree, since only the first few are tried alone and in pairs. */
export function rank(features: readonly Feature[], labels: Omit<Dataset, "columns">): Feature[] {
  const numbers = features.filter(({ kind }) => kind === "number");
  const others = features.filter(({ kind }) => kind !== "number");
  if (numbers.length < 2) return [...numbers, ...others];
  const columns = numbers.map(({ values }) => Float64Array.from(values, Number));
  const tree = treeEstimator({ maxDepth: 6, minSamplesLeaf: 5 });
  const weights = tree.fit(withMeansInGaps({ ...labels, columns })).importances();
  return [...[...numbers.keys()].sort((a, b) => weights[b] - weights[a]).map((i) => numbers[i]), ...others];
}

export function pairsOf<Item>(items: readonly Item[]): [Item, Item][] {
  return items.flatMap((second, i) => items.slice(0, i).map((first): [Item, Item] => [first, second]));
}

export function move(stage: Stage, name: string, features: readonly Feature[], apply: Treatment["apply"]): Move {
  return { treatment: { stage, name, apply }, columns: namesOf(features) };
}

/** A step over whatever numeric columns there are by then. */
function overall(stage: Stage, name: string, slot: Slot, transformer: string, params?: Record<string, unknown>): Move {
  return move(stage, name, [], (recipe) => recipe.only(slot, transformer, params));
}

function arithmetic(name: string, operation: string, pair: readonly Feature[]): Move {
  return move("interactions", name, pair, (recipe, [a, b]) =>
    recipe.add("pair", "RelativeFeatures", {
      columns: [a],
      reference: [b],
      operations: [operation],
      ...(operation === "div" && { fillValue: 0 }),
    }),
  );
}

export function daysBetween(dates: readonly Feature[]): Move[] {
  return pairsOf(dates.slice(0, 3)).map((pair) =>
    move("dates", "days between", pair, (recipe, [a, b]) =>
      recipe.add("trend", "DatetimeSubtraction", { columns: [b], reference: [a] }),
    ),
  );
}

function pairMoves(ofKind: (kind: Kind) => Feature[]): Move[] {
  const numbers = ofKind("number");
  const smallest = ofKind("category").sort((a, b) => a.distinct - b.distinct);
  return [
    ...daysBetween(ofKind("date")),
    ...pairsOf(numbers.slice(0, 3))
      .flatMap(([a, b]) => [
        [a, b],
        [b, a],
      ])
      .filter(([, divisor]) => divisor.moments.min > 0)
      .map((pair) => arithmetic("ratio", "div", pair)),
    ...pairsOf(numbers.slice(0, 3)).map((pair) => arithmetic("product", "mul", pair)),
    ...pairsOf(smallest.slice(0, 3)).map((pair) =>
      move("interactions", "joint category", pair, (recipe, columns) =>
        recipe
          .add("combine", "CombineFeatures", { groups: [columns] })
          .set("oneHot", [columns.join("__")], "OneHotEncoder", { maxCategories: 60 }),
      ),
    ),
  ];
}

/** What the moves depend on besides the columns. */
interface Circumstances {
  readonly classes: number;
  /** The built-in estimators standardise their columns or ignore scale, so one linear scaler is as good as another. */
  readonly feelsScale: boolean;
  /** How many columns the best pipeline so far makes. */
  width(): number;
}

/** Every stage once, each treatment on all the columns that it suits: a search that is cut short has still seen them all. */
function* broadMoves(features: readonly Feature[], { classes, feelsScale, width }: Circumstances): Generator<Move> {
  const ofKind = (kind: Kind): Feature[] => features.filter((feature) => feature.kind === kind);
  const numbers = ofKind("number");
  for (const treatment of Object.values<ColumnTreatment>(TREATMENTS)) {
    const columns = namesOf(features.filter(treatment.suits));
    if (columns.length > 0 && treatment !== TREATMENTS.drop) yield { treatment, columns, isDivisible: true };
    const related = numbers.slice(0, MOST_CROSSED);
    if (treatment === TREATMENTS.median && related.length > 1 && related.some(({ hasGaps }) => hasGaps))
      yield move("gaps", "fill by regression", related, stepIn("fill", "IterativeImputer", { maxIter: 2 }));
  }
  yield* pairMoves(ofKind);
  if (numbers.length > 1) {
    const products = stepIn("cross", "PolynomialFeatures");
    yield {
      ...move("interactions", "squares and products", numbers.slice(0, MOST_CROSSED), products),
      isDivisible: true,
    };
    const trees = stepIn("pair", "DecisionTreeFeatures", { maxDepth: 4 });
    if (classes <= 2) yield move("interactions", "trees", numbers.slice(0, 2), trees);
  }
  if (feelsScale) {
    yield overall("scaling", "robust scaling", "scale", "RobustScaler");
    yield overall("scaling", "scale to 0..1", "scale", "MinMaxScaler");
  }
  yield overall("scaling", "scale by rank", "scale", "QuantileTransformer");
  const shares = (): number[] => [2, 4, 8].map((part) => Math.floor(width() / part)).filter((k) => k > 1);
  for (const k of shares()) yield overall("selection", `keep the best ${k}`, "select", "UnivariateSelection", { k });
  for (const nComponents of shares().slice(0, 2))
    yield overall("projection", `${nComponents} principal components`, "project", "PCA", { nComponents });
  if (classes > 1 && width() >= classes)
    yield overall("projection", "linear discriminants", "project", "LDA", { nComponents: classes - 1 });
}

/** The treatments that did not help all their columns together, a column at a time. */
export function* fineMoves(
  treatments: readonly ColumnTreatment[],
  features: readonly Feature[],
  kept: readonly Move[],
): Generator<Move> {
  for (const treatment of treatments) {
    const suited = features.filter(treatment.suits);
    const isDrop = treatment.stage === "selection";
    if (suited.length < 2 || kept.some((move) => move.treatment === treatment)) continue;
    for (const { name } of isDrop ? suited.reverse().slice(0, 2 * SINGLES) : suited.slice(0, SINGLES))
      yield { treatment, columns: [name], isDivisible: true };
  }
}

/** The search for any estimator but boosted trees. */
export function generalMenu(all: readonly Feature[]): Menu {
  return {
    start: plainRecipe(all),
    broad: broadMoves,
    *fine(features, kept) {
      yield* fineMoves(Object.values(TREATMENTS), features, kept);
      for (const { name } of features.filter(HASHING.suits).slice(0, SINGLES))
        yield { treatment: HASHING, columns: [name] };
    },
  };
}
