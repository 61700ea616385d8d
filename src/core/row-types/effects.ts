// What the compiler knows of each operator. One that is not here may read, change, remove and append any column.

import type { Items } from "./column-names.js";

/** The option's value in a step's params, or `Default` where it is not given. */
export type Option<Given, Name extends string, Default = never> = Name extends keyof Given
  ? Exclude<Given[Name], undefined> | (undefined extends Given[Name] ? Default : never)
  : Default;

type Label<Given, Name extends string, Default = never> = Items<Option<Given, Name, Default>> & (string | number);
type Functions<Given> = Lowercase<Label<Given, "functions", "mean"> & string>;

/** Marks a result that has the type of the column that it is made from. */
export type Same = "same";

/** Changes no column. */
export interface Passes {
  readonly kind: "passes";
}

/** Puts a `Value` in place of each column, or beside it with `suffix`. By default it takes the columns that hold `Picks`. */
export interface Replaces<Picks, Value, Gaps extends "kept" | "made" | "filled" = "kept"> {
  readonly kind: "replaces";
  readonly picks: Picks;
  readonly value: Value;
  readonly gaps: Gaps;
}

/** Appends `{column}_{label}` for each column, and `Own` once. `Drops` is the default of `dropOriginal`. */
export interface Derives<
  Picks,
  Labels extends string,
  Value,
  Drops extends boolean = false,
  Own extends string = never,
> {
  readonly kind: "derives";
  readonly picks: Picks;
  readonly labels: Labels;
  readonly value: Value;
  readonly drops: Drops;
  readonly own: Own;
}

/** Only its options are known to name columns. */
export interface Opaque {
  readonly kind: "opaque";
}

type Window<Given, Span extends string | number> = Derives<
  number,
  `${Exclude<Functions<Given>, "rows">}_${Span}`,
  number,
  false,
  "rows" extends Functions<Given> ? `rows_${Span}` : never
>;

/** The compiler does not follow measures, a suffix, or a function that picks a value of any type. */
type History<Given, Effect> = [
  Option<Given, "measures" | "suffix"> | Extract<Functions<Given>, "first" | "last" | "mode">,
] extends [never]
  ? Effect
  : Opaque;

type Each<Names extends string, Effect> = { readonly [Name in Names]: Effect };

interface Particular<Given> {
  Lag: History<Given, Derives<number, `lag_${Label<Given, "periods", 1>}`, Same>>;
  Diff: History<Given, Derives<number, `diff_${Label<Given, "periods", 1>}`, number>>;
  Ewma: History<Given, Derives<number, `ewm_${Functions<Given>}`, number>>;
  Rolling: History<Given, Window<Given, Label<Given, "window">>>;
  Expanding: History<Given, Window<Given, "expanding">>;
  CyclicalFeatures: Derives<number, "sin" | "cos", number>;
  Length: Derives<string, "length", number>;
  SimpleImputer: Replaces<unknown, Same, "filled">;
  DropColumns: { readonly kind: "drops" };
  SelectColumns: { readonly kind: "selects" };
  MapRows: { readonly kind: "maps" };
}

type Effects<Given> = Particular<Given> &
  Each<
    "StandardScaler" | "MinMaxScaler" | "MaxAbsScaler" | "RobustScaler" | "QuantileTransformer",
    Replaces<number, number>
  > &
  Each<"MathTransformer" | "PowerTransformer" | "Normalizer", Replaces<number, number, "made">> &
  Each<"KNNImputer" | "IterativeImputer" | "EndTailImputer", Replaces<number, number>> &
  Each<"ForwardFill" | "RandomSampleImputer", Replaces<unknown, Same>> &
  Each<"Lower" | "Upper" | "TextCleaning", Replaces<string, string, "made">> &
  Each<"CountEncoder" | "OrdinalEncoder" | "WoEEncoder", Replaces<string | boolean, number, "made">> &
  Each<
    `${"OneHot" | "RankHot" | "Hash" | "BaseN" | "Contrast"}Encoder`,
    Derives<string | boolean, string, number, true>
  > &
  Each<"DatetimeFeatures", Derives<string | Date, string, number>> &
  Each<"MissingIndicator", Derives<unknown, string, number>> &
  Each<"Filter" | "FilterRows" | "Deduplicate" | "DropMissingData" | "DataSnapshot" | "DatasetProfile", Passes> &
  Each<OpaqueOperator, Opaque>;

type OpaqueOperator =
  | `${"EqualWidth" | "EqualFrequency" | "GeometricWidth" | "KMeans" | "Manual" | "Tree" | "Chi2" | "Isotonic"}Binning`
  | `${"Target" | "RareLabel" | "DecisionTree" | "StringSimilarity"}Encoder`
  | `${"Math" | "Relative" | "Polynomial" | "Spline" | "Interaction" | "Text"}Features`
  | `${"IQR" | "MAD" | "ZScore"}Outliers`
  | "Winsorizer"
  | "IsolationForest"
  | "Cast"
  | "PCA"
  | "DriftDetector"
  | "TimeSince"
  | "TrainTestSplit"
  | "FeatureTargetSplit";

export type KnownOperator = keyof Effects<unknown>;

export type EffectOf<Name, Given> = Name extends KnownOperator ? Effects<Given>[Name] : Opaque;
