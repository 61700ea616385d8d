import { Random } from "../../stats/sampling/random.js";
import { requireRows, sequence, take } from "../dataset.js";
import { softplus } from "../linear/logistic.js";
import { rocAuc } from "../validation/metrics.js";
import { type Cells, type Features, featureColumns, fitFeatures } from "./features.js";
import { coefficientCount, type LogisticTree, type Segmentation, SegmentScorer } from "./model.js";
import { prune, refine, type Scored } from "./refine.js";
import { candidates, type SearchOptions } from "./stochastic-em.js";
import { treated } from "./treatment.js";

interface LogisticTreeOptions extends SearchOptions {
  readonly nbInit: number;
  readonly criterion: "bic" | "aic" | "gini";
  readonly validation: boolean;
  readonly test: boolean;
  readonly ratios?: readonly number[] | undefined;
  readonly earlyStopping: boolean;
  readonly tol: number;
  readonly discretization: boolean;
  readonly dataTreatment: boolean;
  readonly optimalSize: boolean;
}

interface Part {
  readonly rows: readonly Cells[];
  readonly labels: Float64Array;
}

/** How many candidates in a row may fail to improve a run before it stops early. */
export const PATIENCE = 10;

/** Deals the rows at random into the training part and those that are held out. */
function deal(
  all: Part,
  options: LogisticTreeOptions,
  random: Random,
): { train: Part; validation?: Part; test?: Part } {
  const held = (["validation", "test"] as const).filter((name) => options[name]);
  if (held.length === 0) return { train: all };
  const [first, second = 1] = options.ratios ?? (held.length === 1 ? [0.7] : [0.6, 0.2]);
  const order = random.shuffle(sequence(all.rows.length));
  const cuts = [0, first, first + second, 1].map((share) => Math.round(Math.min(1, share) * order.length));
  const part = (name: string, i: number): Part => {
    const rows = order.subarray(cuts[i], cuts[i + 1]);
    if (rows.length === 0) throw new RangeError(`no row is left for ${name}. Give it more rows, or hold none out.`);
    return { rows: Array.from(rows, (row) => all.rows[row]), labels: take(all.labels, rows) };
  };
  return { train: part("training", 0), ...Object.fromEntries(held.map((name, i) => [name, part(name, i + 1)])) };
}

function criterionOf(model: Segmentation & Features, part: Part, criterion: LogisticTreeOptions["criterion"]): number {
  const { rows, labels } = part;
  const scorer = new SegmentScorer(model);
  const logOdds = labels.map((_, i) => scorer.logOdds(rows[i]));
  if (criterion === "gini") return 2 * rocAuc(labels, logOdds) - 1;
  const deviance = 2 * labels.reduce((total, label, i) => total + softplus((1 - 2 * label) * logOdds[i]), 0);
  return deviance + coefficientCount(model) * (criterion === "aic" ? 2 : Math.log(rows.length));
}

function bestOf(
  run: Iterable<Segmentation>,
  costOf: (model: Segmentation) => number,
  { earlyStopping, tol }: LogisticTreeOptions,
): Scored {
  let best: Scored | undefined;
  let record = Number.POSITIVE_INFINITY;
  let idle = 0;
  for (const model of run) {
    const cost = costOf(model);
    if (best === undefined || cost < best.cost) best = { model, cost };
    if (cost + tol * Math.abs(cost) < record) [record, idle] = [cost, 0];
    else if (earlyStopping && ++idle === PATIENCE) break;
  }
  if (best === undefined) throw new RangeError("there was no round to take a model from. Raise maxIter.");
  return best;
}

/** The best of all the runs, each of which gives its best candidate, refined. The labels are 0 and 1. */
export function fitLogisticTree(all: Part, options: LogisticTreeOptions, seed: number): LogisticTree {
  const { nbInit, criterion } = options;
  requireRows(all.rows.length);
  const random = new Random(seed);
  const parts = deal(all, options, random);
  const { rows, labels } = parts.train;
  const features = fitFeatures(rows, options.discretization);
  const data = {
    splitting: featureColumns(features.splitting, rows),
    terms: featureColumns(features.terms, rows),
    labels,
  };
  const costOf = (model: Segmentation): number =>
    (criterion === "gini" ? -1 : 1) *
    criterionOf({ ...model, ...features }, parts.validation ?? parts.train, criterion);
  const run = (): Scored => refine(bestOf(candidates(data, options, random), costOf, options), data, options, costOf);
  const best = Array.from({ length: nbInit }, run).reduce((a, b) => (b.cost < a.cost ? b : a));
  const sized = { ...(options.optimalSize ? prune(best, data, options, costOf) : best).model, ...features };
  const model = options.dataTreatment ? treated(sized, rows, labels) : sized;
  const scores = Object.entries(parts).map(([name, part]) => {
    const score = criterionOf(model, part, criterion);
    return [name, Number.isNaN(score) ? null : score];
  });
  return { ...model, scores: Object.fromEntries(scores) };
}
