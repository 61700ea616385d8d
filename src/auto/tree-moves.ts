import { holdsText, TRAITS } from "../core/data/column-types.js";
import { cleanRecipe, namesOf } from "./defaults.js";
import { type Feature, isRepeatedId, type Kind } from "./features.js";
import { daysBetween, fineMoves, type Menu, type Move, move, pairsOf } from "./moves.js";
import type { Recipe } from "./recipe.js";
import {
  type ColumnTreatment,
  datePart,
  frequencyBeside,
  meanBeside,
  stepIn,
  TREATMENTS,
  type Treatment,
} from "./treatments.js";

/** A tree finds its way among this many flags. More categories than that go in columns of codes and means. */
const MOST_FLAGS = 10;
/** TargetEncoder makes a column for each. */
const MOST_CLASSES = 10;
/** The rows that a category needs on average for one row's label to have no say in its rank. */
const ROWS_TO_RANK = 80;
const MOST_RELATED = 5;
/** Rare categories come last, and an unknown one is rarer still. */
const BY_FREQUENCY = { order: "frequency", unknownValue: 1_000_000 };

const isCategory = ({ kind }: Feature): boolean => kind === "category";
const isMany = (feature: Feature): boolean => isCategory(feature) && feature.distinct > MOST_FLAGS;
const isText = ({ type }: Feature): boolean => holdsText(type);
const isNumeric = ({ type }: Feature): boolean => TRAITS[type].isNumeric;
const canRank = (feature: Feature): boolean => feature.values.length >= ROWS_TO_RANK * feature.distinct;

/** Whether next to no row is of a rare category. */
function isEven({ values }: Feature): boolean {
  const counts = new Map<unknown, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return values.filter((value) => (counts.get(value) ?? 0) < ROWS_TO_RANK / 2).length < 0.02 * values.length;
}

/** Unlike means from other folds, which differ from row to row, a rank is the same for all of a category. */
function rankBeside(recipe: Recipe, { name, distinct }: Feature): Recipe {
  const params = { order: "target", suffix: "_target_rank", unknownValue: Math.floor(distinct / 2) };
  return recipe.set("mean", [name], "OrdinalEncoder", params);
}

/**
 * What does trees no harm: numbers as they are, gaps and all, and times as numbers. Many categories get a code, which
 * tells them apart, and a mean of the label, which puts like with like. Either alone loses to a tree's own handling.
 */
function startOf(features: readonly Feature[], classes: number): Recipe {
  const named = (test: (feature: Feature) => boolean): string[] => namesOf(features.filter(test));
  // A code that is a number already stays one, unless it is the key, which is passed on as no feature.
  const needsCode = (feature: Feature): boolean => isCategory(feature) && (isText(feature) || feature.role === "key");
  const [numbers, dates, booleans, few, many] = [
    named((feature) => feature.kind === "number" || (isCategory(feature) && !needsCode(feature) && isNumeric(feature))),
    named(({ kind }) => kind === "date"),
    named((feature) => isCategory(feature) && !needsCode(feature) && !isNumeric(feature)),
    named((feature) => needsCode(feature) && !isMany(feature)),
    named((feature) => needsCode(feature) && isMany(feature)),
  ];
  const coded = cleanRecipe(features)
    // Untouched, a number might come out as text, and a gap as whatever marks it in the input.
    .set("read", numbers, "Cast", { type: "number" })
    .set("trend", dates, "Cast", { type: "number", suffix: "_epoch" })
    .set("code", booleans, "Cast", { type: "number" })
    .set("oneHot", few, "OneHotEncoder")
    .set("encode", many, "OrdinalEncoder", BY_FREQUENCY);
  const withMean = (recipe: Recipe, feature: Feature): Recipe =>
    classes <= 2 && canRank(feature) && isEven(feature)
      ? rankBeside(recipe, feature)
      : meanBeside(classes)(recipe, [feature.name]);
  return classes > MOST_CLASSES ? coded : features.filter(isMany).reduce(withMean, coded);
}

/** Whole numbers that repeat may be codes, whatever their name. */
const mayBeCodes = ({ kind, distinct, numbers }: Feature): boolean =>
  kind === "number" && distinct > MOST_FLAGS && distinct < numbers.length / 3 && numbers.every(Number.isInteger);

const encoding = (name: string, suits: ColumnTreatment["suits"], apply: Treatment["apply"]): ColumnTreatment => ({
  stage: "encodings",
  name,
  suits,
  apply,
});

/** These are the slowest to try, so they are not tried again column by column. */
const FLAGS = [
  encoding("one-hot 20 categories", isMany, stepIn("spread", "OneHotEncoder", { dropOriginal: false })),
  encoding(
    "hash to 32 columns",
    (feature) => (isMany(feature) && feature.distinct > 32) || isRepeatedId(feature),
    stepIn("spread", "HashEncoder", { nFeatures: 32, dropOriginal: false }),
  ),
];

/** No change of scale or shape is among them, since a tree cannot tell. */
function treatmentsFor(features: readonly Feature[], classes: number): ColumnTreatment[] {
  const asNumber = (treatment: ColumnTreatment, part: string): ColumnTreatment => ({
    ...treatment,
    apply: datePart(part, (recipe) => recipe),
  });
  const byTarget = [
    encoding("target encoding", (feature) => isRepeatedId(feature) || mayBeCodes(feature), meanBeside(classes)),
    encoding(
      "rank by the target",
      (feature) => classes <= 2 && isMany(feature) && canRank(feature),
      (recipe, columns) => features.filter(({ name }) => columns.includes(name)).reduce(rankBeside, recipe),
    ),
    encoding("no target encoding", isMany, (recipe, columns) => recipe.clear("mean", columns)),
    encoding(
      "no codes",
      (feature) => isMany(feature) && isText(feature),
      (recipe, columns) => recipe.clear("encode", columns).set("drop", columns, "DropColumns"),
    ),
  ];
  return [
    asNumber(TREATMENTS.hour, "hour"),
    asNumber(TREATMENTS.weekday, "day_of_week"),
    asNumber(TREATMENTS.season, "day_of_year"),
    ...(classes > MOST_CLASSES ? [] : byTarget),
    encoding("frequency encoding", (f) => isMany(f) || isRepeatedId(f) || mayBeCodes(f), frequencyBeside),
    TREATMENTS.length,
    TREATMENTS.words,
  ];
}

/** A tree needs many splits to follow a slanting line, and one on a ratio or a difference. */
function relation(name: string, operation: string): Treatment {
  const relate = (recipe: Recipe, column: string, i: number, columns: readonly string[]): Recipe =>
    i === 0
      ? recipe
      : recipe.add("pair", "RelativeFeatures", {
          columns: columns.slice(0, i),
          reference: [column],
          operations: [operation],
        });
  return { stage: "interactions", name, apply: (recipe, columns) => columns.reduce(relate, recipe) };
}

const RELATIONS = [relation("ratios", "div"), relation("differences", "sub")];

/** Boosters group the categories afresh at each split. Where their effect turns on other columns, no encoding can. */
const NATIVE = encoding(
  "leave to the trees as text",
  (feature) => isMany(feature) && isText(feature) && feature.role === undefined,
  (recipe, columns) => recipe.reset(columns).set("native", columns, "OrdinalEncoder", BY_FREQUENCY),
);

function jointMean(pair: readonly Feature[], classes: number): Move {
  return move("interactions", "target encoding of the pair", pair, (recipe, columns) => {
    const joint = [columns.join("__")];
    const joined = recipe.add("combine", "CombineFeatures", { groups: [columns] }).set("drop", joint, "DropColumns");
    return meanBeside(classes)(joined, joint);
  });
}

/** The search for boosted trees. */
export function treeMenu(all: readonly Feature[], classes: number): Menu {
  const treatments = treatmentsFor(all, classes);
  const related = (features: readonly Feature[]): string[] =>
    namesOf(features.filter(({ kind, distinct }) => kind === "number" && distinct > 2)).slice(0, MOST_RELATED);
  return {
    start: startOf(all, classes),
    *broad(features) {
      const ofKind = (kind: Kind): Feature[] => features.filter((feature) => feature.kind === kind);
      for (const treatment of [...treatments, ...FLAGS]) {
        const columns = namesOf(features.filter(treatment.suits));
        if (columns.length > 0) yield { treatment, columns, isDivisible: true };
      }
      yield* daysBetween(ofKind("date"));
      const columns = related(features);
      if (columns.length > 1)
        for (const treatment of RELATIONS) yield { treatment, columns, isDivisible: true, fewest: 2 };
      const largest = ofKind("category").sort((a, b) => b.distinct - a.distinct);
      if (classes <= MOST_CLASSES) yield* pairsOf(largest.slice(0, 3)).map((pair) => jointMean(pair, classes));
      // It comes last, since any model takes numbers. It needs less proof, since it only gives back the raw columns.
      const texts = namesOf(features.filter(NATIVE.suits));
      if (texts.length > 0) yield { treatment: NATIVE, columns: texts, isDivisible: true, errors: 2 };
    },
    *fine(features, kept) {
      const drop = { ...TREATMENTS.drop, suits: (f: Feature) => TREATMENTS.drop.suits(f) || f.kind === "date" };
      yield* fineMoves([...treatments, NATIVE, drop], features, kept);
    },
  };
}
