import { holdsText } from "../core/data/column-types.js";
import { DAY } from "../core/time/calendar.js";
import { type Feature, hasOutliers, isRepeatedId, type Kind } from "./features.js";
import type { Recipe, Slot } from "./recipe.js";

export type Stage =
  | "windows"
  | "gaps"
  | "outliers"
  | "dates"
  | "transforms"
  | "encodings"
  | "interactions"
  | "scaling"
  | "selection"
  | "projection";

/** Something that can be done to columns. */
export interface Treatment {
  readonly stage: Stage;
  /** For the report. */
  readonly name: string;
  apply(recipe: Recipe, columns: readonly string[]): Recipe;
}

/** A treatment that each column can have or not, whatever the others have. */
export interface ColumnTreatment extends Treatment {
  suits(feature: Feature): boolean;
}

/** OneHotEncoder's default. */
export const MOST_ONE_HOT = 20;

export function stepIn(slot: Slot, transformer: string, params?: Record<string, unknown>): Treatment["apply"] {
  return (recipe, columns) => recipe.set(slot, columns, transformer, params);
}

function encoder(transformer: string, params?: Record<string, unknown>): Treatment["apply"] {
  return (recipe, columns) => recipe.reset(columns).set("encode", columns, transformer, params);
}

/** As text, the numbers are passed over by the imputer and the scaler. */
export function codesAsCategories(recipe: Recipe, columns: readonly string[]): Recipe {
  return recipe.reset(columns).set("code", columns, "Cast", { type: "string" }).set("oneHot", columns, "OneHotEncoder");
}

/** Adds a part of each date, and treats the columns that this makes. */
export function datePart(part: string, treat: Treatment["apply"]): Treatment["apply"] {
  return (recipe, columns) => {
    const withParts = columns.reduce((sofar, column) => {
      const features = [...((sofar.paramsOf("parts", column)?.features as string[] | undefined) ?? []), part];
      return sofar.set("parts", [column], "DatetimeFeatures", { features });
    }, recipe);
    return treat(
      withParts,
      columns.map((column) => `${column}_${part}`),
    );
  };
}

/** Out of fold, so that no row's own label is in its mean. */
export function meanBeside(classes = 0): Treatment["apply"] {
  const params = { smoothing: 10, suffix: "_target", dropOriginal: false };
  return stepIn("mean", "TargetEncoder", classes > 2 ? { ...params, targetType: "multiclass" } : params);
}

export const frequencyBeside = stepIn("count", "CountEncoder", { output: "frequency", suffix: "_frequency" });

const onCircle = stepIn("cycle", "CyclicalFeatures", { dropOriginal: true });

const is =
  (kind: Kind, fewestValues = 1) =>
  (feature: Feature): boolean =>
    feature.kind === kind && feature.distinct >= fewestValues;
const isContinuous = is("number", 10);
/** More values than the widest one-hot has columns for. */
const isId = (feature: Feature): boolean => is("category", 61)(feature) || isRepeatedId(feature);
const spans =
  (days: number) =>
  ({ kind, moments }: Feature): boolean =>
    kind === "date" && moments.max - moments.min >= days * DAY;
/** Whether the dates span this many days, and differ in each of these parts. */
const varies =
  (days: number, ...parts: ("getUTCMonth" | "getUTCDate" | "getUTCDay" | "getUTCHours")[]) =>
  (feature: Feature): boolean =>
    spans(days)(feature) &&
    parts.every((part) => new Set(feature.numbers.map((time) => new Date(time)[part]())).size > 1);

/** In the order in which they are tried: within a stage the simpler first, for a later one has to beat it. */
export const TREATMENTS = {
  flagGaps: {
    stage: "gaps",
    name: "flag gaps",
    suits: ({ kind, hasGaps }) => hasGaps && (kind === "number" || kind === "date" || kind === "text"),
    apply: stepIn("flag", "MissingIndicator"),
  },
  median: {
    stage: "gaps",
    name: "fill with the median",
    suits: (feature) => feature.hasGaps && is("number", 2)(feature),
    apply: stepIn("fill", "SimpleImputer", { strategy: "median" }),
  },
  cap: {
    stage: "outliers",
    name: "cap the outer 1%",
    suits: (feature) => isContinuous(feature) && hasOutliers(feature),
    apply: stepIn("cap", "Winsorizer", { lower: 0.01, upper: 0.99 }),
  },
  trend: { stage: "dates", name: "day number", suits: spans(2), apply: stepIn("trend", "DatetimeOrdinal") },
  season: {
    stage: "dates",
    name: "time of year",
    suits: varies(180, "getUTCMonth"),
    apply: datePart("day_of_year", onCircle),
  },
  weekday: {
    stage: "dates",
    name: "day of the week",
    // Dates that stand for whole months or years also fall on different weekdays.
    suits: varies(7, "getUTCDay", "getUTCDate"),
    apply: datePart("day_of_week", codesAsCategories),
  },
  hour: { stage: "dates", name: "time of day", suits: varies(0, "getUTCHours"), apply: datePart("hour", onCircle) },
  power: {
    stage: "transforms",
    name: "power transform",
    suits: isContinuous,
    apply: stepIn("shape", "PowerTransformer"),
  },
  rank: { stage: "transforms", name: "ranks", suits: isContinuous, apply: stepIn("shape", "QuantileTransformer") },
  spline: {
    stage: "transforms",
    name: "splines",
    suits: isContinuous,
    apply: stepIn("expand", "SplineFeatures", { nKnots: 4 }),
  },
  codes: {
    stage: "encodings",
    name: "numbers as categories",
    suits: (feature) =>
      is("number", 3)(feature) && feature.distinct <= MOST_ONE_HOT && feature.numbers.every(Number.isInteger),
    apply: codesAsCategories,
  },
  targetMean: {
    stage: "encodings",
    name: "target encoding",
    suits: is("category", 6),
    apply: encoder("TargetEncoder", { smoothing: 10 }),
  },
  frequency: {
    stage: "encodings",
    name: "frequency encoding",
    suits: is("category", MOST_ONE_HOT + 1),
    apply: encoder("CountEncoder", { output: "frequency" }),
  },
  moreCategories: {
    stage: "encodings",
    name: "one-hot 60 categories",
    suits: (feature) => holdsText(feature.type) && is("category", MOST_ONE_HOT + 1)(feature),
    apply: (recipe, columns) => recipe.reset(columns).set("oneHot", columns, "OneHotEncoder", { maxCategories: 60 }),
  },
  idMean: { stage: "encodings", name: "add target encoding", suits: isId, apply: meanBeside() },
  idFrequency: { stage: "encodings", name: "add frequency encoding", suits: isId, apply: frequencyBeside },
  length: {
    stage: "encodings",
    name: "length of text",
    suits: is("text"),
    apply: stepIn("measure", "TextFeatures", { features: ["char_count", "word_count"] }),
  },
  words: {
    stage: "encodings",
    name: "count common words",
    suits: is("text"),
    apply: (recipe, columns) =>
      recipe.set("lower", columns, "Lower").set("words", columns, "NGram", { n: 1, type: "word", maxFeatures: 50 }),
  },
  drop: {
    stage: "selection",
    name: "drop",
    suits: ({ kind }) => kind === "number" || kind === "category",
    apply: (recipe, columns) => recipe.reset(columns).set("drop", columns, "DropColumns"),
  },
} satisfies Record<string, ColumnTreatment>;

/** It makes the fit slow, so it is tried last, and on one column at a time. */
export const HASHING: ColumnTreatment = {
  stage: "encodings",
  name: "hash to 64 columns",
  suits: isId,
  apply: stepIn("spread", "HashEncoder", { nFeatures: 64, dropOriginal: false }),
};
