import * as z from "zod";
import { columnName } from "../../../src/core/contract/options.js";
import { PipelineError } from "../../../src/core/errors.js";
import { type Alias, entryFor, type OurStep, type Params } from "../aliases.js";
import { take } from "./parameters.js";

const FUNCTIONS = {
  log: "log1p",
  square_root: "sqrt",
  sqrt: "sqrt",
  cube_root: "cbrt",
  reciprocal: "reciprocal",
  square: "square",
  exponential: "exp",
  exp: "exp",
};

function transformations(params: Params): OurStep[] {
  const method = z.enum([...Object.keys(FUNCTIONS), "box_cox", "yeo_johnson"]);
  const item = z.object({ column: columnName, method, clip_threshold: z.number().default(700) });
  const [given, rest] = take(params, { transformations: z.array(item).min(1) });
  return given.transformations.map(({ column, method: theirs, clip_threshold }) => {
    const ours = entryFor(FUNCTIONS, theirs);
    const options = {
      ...rest,
      columns: [column],
      method: ours ?? theirs,
      ...(ours === "exp" && { clipThreshold: clip_threshold }),
    };
    return [ours === undefined ? "PowerTransformer" : "MathTransformer", options];
  });
}

const SIGNS = { add: "+", subtract: "-", multiply: "*", divide: "/" };
const DATE_PARTS: Readonly<Record<string, string>> = {
  day: "day_of_month",
  weekday: "day_of_week",
  is_weekend: "weekend",
};

function operationSchema() {
  const columns = z.array(columnName).default([]);
  const parts = ["year", "quarter", "month", "week", "hour", "minute", "second", ...Object.keys(DATE_PARTS)];
  return z.object({
    operation_type: z.enum(["arithmetic", "ratio", "similarity", "datetime_extract"]).default("arithmetic"),
    method: z.enum([...Object.keys(SIGNS), "ratio"]).optional(),
    input_columns: columns,
    secondary_columns: columns,
    constants: z.array(z.number()).default([]),
    fillna: z.number().default(0),
    round_digits: z.int().optional(),
    datetime_features: z.array(z.enum(parts)).default([]),
    output_column: columnName.optional(),
    output_prefix: columnName.optional(),
  });
}

type Operation = z.output<ReturnType<typeof operationSchema>>;

function formulaOf(operation: Operation, epsilon: number): string {
  const {
    operation_type: type,
    method,
    input_columns: first,
    secondary_columns: second,
    constants,
    fillna,
  } = operation;
  const columns = [...first, ...second].map((name) => `\`${name}\``);
  const numbers = columns.map((column) => `(${column} ?? ${type === "ratio" ? 0 : fillna})`);
  const divisor = (x: string): string => `(abs(${x}) < ${epsilon} ? ${epsilon} : ${x})`;
  if (type === "similarity") {
    if (columns.length < 2) throw new PipelineError("a similarity needs two columns.");
    return `100 * similarity(${columns[0]} ?? "", ${columns[second.length > 0 ? first.length : 1]} ?? "")`;
  }
  if (type === "ratio") {
    if (first.length === 0 || second.length === 0)
      throw new PipelineError("a ratio needs input_columns and secondary_columns.");
    return `(${numbers.slice(0, first.length).join(" + ")}) / ${divisor(`(${numbers.slice(first.length).join(" + ")})`)}`;
  }
  const sign = entryFor(SIGNS, method);
  const terms = [...numbers, ...constants.map((x) => `(${x})`)];
  if (sign === undefined || terms.length === 0)
    throw new PipelineError("arithmetic needs input_columns and a method: add, subtract, multiply or divide.");
  return terms.map((term, i) => (sign === "/" && i > 0 ? divisor(term) : term)).join(` ${sign} `);
}

function dateSteps({ input_columns: columns, datetime_features: parts }: Operation): OurStep[] {
  const extract: OurStep = ["DatetimeFeatures", { columns, features: parts.map((part) => DATE_PARTS[part] ?? part) }];
  const renamed = parts.filter((part) => part in DATE_PARTS);
  const names = columns.flatMap((column) =>
    renamed.map((part) => [`${column}_${DATE_PARTS[part]}`, `${column}_${part}`]),
  );
  return names.length === 0 ? [extract] : [extract, ["RenameColumns", { mapping: Object.fromEntries(names) }]];
}

function generation(params: Params): OurStep[] {
  const [{ operations, epsilon }, rest] = take(params, {
    operations: z.array(operationSchema()).min(1),
    epsilon: z.number().positive().default(1e-9),
  });
  return operations.flatMap((operation, i): OurStep[] => {
    const { operation_type: type, output_column, output_prefix, round_digits } = operation;
    if (type === "datetime_extract") return dateSteps(operation);
    const name = output_column ?? `${output_prefix === undefined ? "" : `${output_prefix}_`}${type}_${i}`;
    const formula = formulaOf(operation, epsilon);
    const expression = round_digits === undefined ? formula : `round(${formula}, ${round_digits})`;
    return [["Derive", { ...rest, expressions: [{ name, expression }] }]];
  });
}

export const FEATURES: readonly Alias[] = [
  {
    names: ["SimpleTransformation", "GeneralTransformation"],
    ours: "MathTransformer",
    rules: { transformations: { does: "gives a step for each item: this one, or power-transformer" } },
    steps: transformations,
    difference: "Their `log` is `log1p`, which here is also defined between -1 and 0.",
  },
  {
    names: ["PolynomialFeatures", "PolynomialFeaturesNode"],
    ours: "PolynomialFeatures",
    defaults: { prefix: "poly" },
    rules: {
      output_prefix: "prefix",
      include_input_features: "includeInputs",
      auto_detect: { needless: "without `columns`, the numeric ones are taken" },
    },
    steps: (params) => [
      ["PolynomialFeatures", { ...(params.includeInputs === true && { prefix: "poly" }), ...params }],
    ],
    difference: "Their `a_pow_2` and `a_b` are `a^2` and `a*b`.",
  },
  {
    names: ["FeatureGeneration", "FeatureMath", "FeatureGenerationNode"],
    ours: "Derive",
    defaults: { overwrite: false },
    rules: {
      operations: { does: "gives a step for each `arithmetic`, `ratio`, `similarity` and `datetime_extract`" },
      epsilon: { does: "stands in for a divisor that is nearer to 0" },
      allow_overwrite: "overwrite",
    },
    steps: generation,
    difference:
      "A name that is taken is an error, where theirs adds a number. The similarity is difflib's `ratio` alone, and months and " +
      "days have no names. For `group_agg`, see expanding with `by`.",
  },
];
