import {
  type Estimator,
  estimate,
  is,
  type Kernel,
  type NumberColumn,
  type Outputs,
  perColumn,
  quote,
  type RowFunction,
  type Statistic,
  type StepContext,
  Streak,
  sampleRows,
} from "../../src/core/contract/index.js";
import { linspace } from "../../src/stats/linspace.js";
import { isNoise, Moments } from "../../src/stats/moments/moments.js";
import type { Quantiles } from "../../src/stats/quantiles/quantiles.js";
import type { BinOptions } from "./options.js";
import { binsBetween, checkLabels, edgeLayout, type Layout, midpoint, placeInBins } from "./placing.js";

interface Bins {
  /** Rising strictly. A constant column has one edge and one bin; a column without values has none. */
  readonly edges: readonly number[];
  readonly predictions?: readonly number[];
}

const BINS = is.record<Bins>(
  { edges: is.rising, predictions: is.optional(is.list(is.finite)) },
  ({ edges, predictions }) => predictions === undefined || predictions.length === binsBetween(edges),
);

/** The outer edges, and those between them that are more than rounding away from the others. */
export function risingEdges(low: number, inner: Iterable<number>, high: number): number[] {
  if (!(low < high)) return low === high ? [low] : [];
  const edges = [low];
  for (const edge of inner) {
    const room = Math.min(edge - edges[edges.length - 1], high - edge);
    if (Number.isFinite(edge) && !isNoise(room, edge)) edges.push(edge);
  }
  return [...edges, high];
}

export function equalSteps(low: number, high: number, bins: number): number[] {
  return risingEdges(low, linspace(low, high, bins + 1), high);
}

export function quantileEdges(seen: Quantiles, bins: number): number[] {
  return risingEdges(seen.min, seen.quantiles(linspace(0, 1, bins + 1).slice(1, -1)), seen.max);
}

/** Edges midway from each cluster to the next. A cluster is its centre, or its least and greatest value. */
export function between(clusters: readonly (number | readonly [low: number, high: number])[]): number[] {
  const ends = clusters.map((cluster) => (typeof cluster === "number" ? [cluster, cluster] : cluster));
  return ends.slice(1).map(([low], i) => midpoint(ends[i][1], low));
}

/** The options of a binner that may have been asked for exactly `nBins` bins. */
type CountedOptions = BinOptions & { readonly nBins?: number | undefined };

function checked(step: StepContext, column: NumberColumn, options: CountedOptions, bins: Bins): Bins {
  const count = binsBetween(bins.edges);
  const name = quote(column.name);
  if (count === 0) step.warn(`column ${name} has no values to fit on, and gives gaps until it has.`);
  else if (count < (options.nBins ?? 0)) step.warn(`column ${name} has too few different values, and gets fewer bins.`);
  checkLabels(step, column, options, count);
  return bins;
}

/** Bins that refuse what lies outside them must reach as far as every value that they were fitted on, however wild. */
function refusesStrays({ outOfRange }: BinOptions): boolean {
  return outOfRange !== "clip";
}

function placer(
  step: StepContext,
  out: Outputs,
  column: NumberColumn,
  options: BinOptions,
  current: () => Bins,
): RowFunction {
  const layOut = (bins: Bins): Layout => edgeLayout(bins.edges, options, bins.predictions);
  const beyond = new Streak((rows) =>
    step.warn(
      `column ${quote(column.name)}: ${rows} values running lie beyond the bins that were fitted. ` +
        "If the input is sorted, pass --warmup all, or give the edges to manual-binning.",
    ),
  );
  const hasGivenRange = "range" in options && options.range !== undefined;
  return placeInBins(step, out, column, options, current, layOut, hasGivenRange ? undefined : beyond);
}

/** Bins each of the step's columns by edges that follow from a summary of its values. */
export function binBySummary<Summary extends Statistic>(
  step: StepContext,
  options: CountedOptions,
  estimator: Estimator<Summary, Bins>,
): Kernel {
  return perColumn(step.numbers(), (column) => {
    const { learn, current, sweeping, describe } = estimate(step, column, {
      ...estimator,
      form: BINS,
      fit(summary, previous: Bins | undefined) {
        const bins = estimator.fit(summary, previous, column);
        return bins === previous ? bins : checked(step, column, options, bins);
      },
    });
    return {
      learn,
      learnsAnyNumber: refusesStrays(options),
      describe,
      bind(out) {
        const transform = placer(step, out, column, options, current);
        if (options.outOfRange === "error") return transform;
        return sweeping(transform);
      },
    };
  });
}

/** The same, for edges that follow from the least and the greatest value: those seen, unless `range` gives them. */
export function binByRange(
  step: StepContext,
  options: CountedOptions & { readonly range?: readonly [number, number] | undefined },
  cut: (low: number, high: number) => number[],
): Kernel {
  return binBySummary(step, options, {
    summary: () => new Moments(),
    fit({ min, max }, previous) {
      const [low, high] = options.range ?? [min, max];
      return previous?.edges[0] === low && previous.edges.at(-1) === high ? previous : { edges: cut(low, high) };
    },
    refresh: "row",
  });
}

/** A sample of one column's values. It is never empty. */
interface ColumnSample {
  readonly column: NumberColumn;
  readonly values: Float64Array;
  /** For each value, where the binner asks for them. A weight may be a gap. */
  readonly labels: Float64Array;
  readonly weights: Float64Array | undefined;
  /** Of all the values learnt from, sampled or not. */
  readonly seen: Pick<Moments, "count" | "min" | "max">;
}

interface SampleBinner {
  readonly labelled?: boolean;
  readonly weight?: NumberColumn | undefined;
  /** The edges between the outer two, which do not fall. */
  cut(sample: ColumnSample): {
    readonly inner: Iterable<number>;
    readonly predict?: ((x: number) => number) | undefined;
  };
}

/** Bins each of the step's columns by edges that are fitted on a sample of its values. */
export function binBySample(
  step: StepContext,
  options: CountedOptions & { readonly sampleSize: number },
  { labelled = false, weight, cut }: SampleBinner,
): Kernel {
  const { sampleSize } = options;
  return perColumn(step.numbers(step.choose("number", [weight?.name])), (column) => {
    const { name } = column;
    const sample = sampleRows(step, `sample ${name}`, weight ? [column, weight] : [column], {
      sampleSize,
      labelled,
      withGaps: true,
    });
    const seen = step.learnt(`range ${name}`, new Moments());
    const fit = (): Bins => {
      const { columns, target, rows } = sample.data();
      if (rows === 0) return { edges: [] };
      const { inner, predict } = cut({ column, values: columns[0], weights: columns.at(1), labels: target, seen });
      const edges = risingEdges(seen.min, inner, seen.max);
      return predict ? { edges, predictions: edges.slice(-binsBetween(edges)).map(predict) } : { edges };
    };
    const bins = step.fitted(name, () => checked(step, column, options, fit()), BINS);
    return {
      learn(row) {
        if (Number.isNaN(column.values[row])) return;
        sample.learn(row);
        seen.add(column.values[row]);
      },
      learnsAnyNumber: refusesStrays(options),
      bind: (out) => placer(step, out, column, options, () => bins.value),
      describe: () => bins.value,
      labelParameters: labelled && options.output !== "prediction" ? () => binsBetween(bins.value.edges) : undefined,
    };
  });
}
