import * as z from "zod";
import { type Alias, entryFor, type OurStep, type Params } from "../aliases.js";
import { SEED, TARGET, take } from "./parameters.js";

const RULES = {
  select_k_best: "k_best",
  select_percentile: "percentile",
  select_fpr: "fpr",
  select_fdr: "fdr",
  select_fwe: "fwe",
};
const INFORMATION = { mutual_info_classif: "classification", mutual_info_regression: "regression" };

const supervised = { ...TARGET, ...SEED, problem_type: "task" };
const correlationRules = { correlation_method: "method" };
const modelRules = { ...supervised, n_features_to_select: "nFeatures" };
const univariateRules = {
  ...supervised,
  method: { values: { ...RULES, generic_univariate_select: "generic" } },
  mode: { does: "is the `method` of `generic`, and `param` its `k`, `percentile` or `alpha`" },
  score_func: {
    values: Object.fromEntries(Object.keys(INFORMATION).map((name) => [name, name])),
    does: "may be `mutual_info_classif` or `mutual_info_regression`, which set `task`",
  },
};

function univariate(params: Params): OurStep[] {
  const [{ method, mode, param, score_func }, rest] = take(params, {
    method: z.string().default("k_best"),
    mode: z.string().default("k_best"),
    param: z.number().optional(),
    score_func: z.string().default("auto"),
  });
  const rule = method === "generic" ? mode : method;
  const limit = method === "generic" &&
    param !== undefined && { [entryFor({ k_best: "k", percentile: "percentile" }, rule) ?? "alpha"]: param };
  const task = entryFor(INFORMATION, score_func);
  // The other tests say themselves how the target is read.
  const { task: given = "auto", ...others } = rest;
  const scoring = task
    ? { scoreFunc: "mutual_info", task }
    : { scoreFunc: score_func, task: /^(?:f_|chi2)/.test(score_func) ? "auto" : given };
  return [["UnivariateSelection", { ...others, method: rule, ...scoring, ...limit }]];
}

/** Theirs may have the parameters of both methods. */
function modelBased(params: Params): OurStep[] {
  const unused = params.method === "rfe" ? ["threshold", "maxFeatures"] : ["nFeatures", "step"];
  const [, used] = take(params, Object.fromEntries(unused.map((name) => [name, z.unknown().optional()])));
  return [["ModelBasedSelection", used]];
}

function anySelection(params: Params): OurStep[] {
  const [{ method, correlation_method }, rest] = take(params, {
    method: z.string().default("k_best"),
    correlation_method: z.string().default("pearson"),
  });
  if (method === "select_from_model" || method === "rfe") return modelBased({ ...rest, method });
  const { target: _, task: __, ...unsupervised } = rest;
  if (method === "variance_threshold") return [["VarianceThreshold", unsupervised]];
  if (method !== "correlation_threshold") return univariate({ ...rest, method });
  return [["DropCorrelatedFeatures", { threshold: 0.95, ...unsupervised, method: correlation_method }]];
}

export const SELECTION: readonly Alias[] = [
  { names: ["VarianceThreshold"], ours: "VarianceThreshold" },
  {
    names: ["CorrelationThreshold"],
    ours: "DropCorrelatedFeatures",
    defaults: { threshold: 0.95 },
    rules: correlationRules,
  },
  { names: ["UnivariateSelection"], ours: "UnivariateSelection", rules: univariateRules, steps: univariate },
  { names: ["ModelBasedSelection"], ours: "ModelBasedSelection", rules: modelRules, steps: modelBased },
  {
    names: ["feature_selection"],
    ours: "UnivariateSelection",
    rules: { ...univariateRules, ...modelRules },
    steps: anySelection,
    difference:
      "The methods `variance_threshold`, `correlation_threshold`, `select_from_model` and `rfe` lead to the nodes above.",
  },
];
