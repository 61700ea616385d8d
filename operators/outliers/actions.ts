import * as z from "zod";
import {
  type Estimator,
  estimate,
  groupOptions,
  halfLifeOption,
  is,
  type Kernel,
  keepOriginal,
  type NumberColumn,
  numberColumns,
  type Outputs,
  perColumn,
  type RowFunction,
  type Statistic,
  type StepContext,
  suffixOption,
} from "../../src/core/contract/index.js";
import { isNoise } from "../../src/stats/moments/moments.js";
import { Quantiles } from "../../src/stats/quantiles/quantiles.js";

const actions = z.enum(["flag", "drop", "cap", "median", "missing"]);
export type Action = z.output<typeof actions>;

const detectorOptions = { ...numberColumns, ...suffixOption, ...keepOriginal };

/** What every detector takes. */
export function actionOptions(byDefault: Action): typeof detectorOptions & { action: z.ZodDefault<typeof actions> } {
  const meaning = "Append a flag, drop the row, move the value to the bound, or replace it by the median or a gap.";
  return { ...detectorOptions, action: actions.default(byDefault).describe(meaning) };
}

export const tailOption = {
  tail: z.enum(["both", "left", "right"]).default("both").describe("The side on which to look for outliers."),
};

/** For a detector whose bounds follow from a summary of each column. */
export const summaryOptions = { ...tailOption, ...halfLifeOption, ...groupOptions };

export interface ActionOptions {
  readonly action: Action;
  readonly suffix?: string | undefined;
  readonly dropOriginal: boolean;
}

interface BoundOptions extends ActionOptions {
  readonly tail: "both" | "left" | "right";
  readonly halfLife?: number | undefined;
}

/** Refuses the options that the action would ignore. */
export function checkAction({ action, suffix, dropOriginal }: ActionOptions): string | undefined {
  if (suffix !== undefined && (action === "flag" || action === "drop"))
    return `suffix names a changed copy of a column, and the action ${action} makes none. Use cap, median or missing, or leave it out.`;
  if (dropOriginal && action !== "flag")
    return `dropOriginal leaves flags in place of the columns, and the action ${action} makes none. Use flag, or leave it out.`;
  return undefined;
}

/** A value on a bound is no outlier, and with bounds of NaN no value is. */
export interface Bounds {
  readonly lower: number;
  readonly upper: number;
}

export function around(center: number, reach: number): Bounds {
  return { lower: center - reach, upper: center + reach };
}

/** What a detector has made of the row in hand. `capped` and `median` take the place of a column among those judged. */
export const BOUNDS = is.record<Bounds>({ lower: is.derived, upper: is.derived });

interface Verdict {
  isOutlier(row: number): boolean;
  capped(row: number, index: number): number;
  median(row: number, index: number): number;
}

/** Declares what the action writes, and returns the function that carries it out. `flag` names the flag's column. */
export function act(
  out: Outputs,
  action: Action,
  columns: readonly NumberColumn[],
  flag: string,
  verdict: Verdict,
): RowFunction {
  const { isOutlier } = verdict;
  if (action === "drop") {
    const drop = out.dropper();
    return (row) => isOutlier(row) && drop();
  }
  if (action === "flag") {
    const result = out.append(flag, { from: columns }).whole();
    return (row) => result.set(row, Number(isOutlier(row)));
  }
  const replacement = { cap: verdict.capped, median: verdict.median, missing: () => undefined }[action];
  const results = columns.map((column) => out.replace(column));
  return (row) => {
    const replace = isOutlier(row);
    for (let i = 0; i < results.length; i++)
      results[i].set(row, replace ? replacement(row, i) : columns[i].values[row]);
  };
}

/** Acts on the values of one column that lie beyond the bounds for their row. */
export function actOnBounds(
  column: NumberColumn,
  { action, tail }: BoundOptions,
  bounds: (row: number) => Bounds,
  median: (row: number) => number = () => Number.NaN,
): (out: Outputs) => RowFunction {
  const { values } = column;
  const isOutlier = (row: number): boolean => {
    const { lower, upper } = bounds(row);
    const x = values[row];
    if (!((x < lower && tail !== "right") || (x > upper && tail !== "left"))) return false;
    // Where there is no spread, rounding alone must not make an outlier.
    return !isNoise(Math.max(upper - x, x - lower), x);
  };
  const capped = (row: number): number => Math.min(Math.max(values[row], bounds(row).lower), bounds(row).upper);
  return (out) => act(out, action, [column], `${column.name}_outlier`, { isOutlier, capped, median });
}

/** Acts on the outliers of each of the step's columns, by bounds that are estimated from its values. */
export function boundColumns<Summary extends Statistic>(
  step: StepContext,
  options: BoundOptions,
  estimator: Estimator<Summary, Bounds>,
): Kernel {
  return perColumn(step.numbers(), (column) => {
    const { learn, current, sweeping, describe } = estimate(step, column, { ...estimator, form: BOUNDS });
    const bind = (out: Outputs): RowFunction => {
      const transform = actOnBounds(column, options, current)(out);
      return sweeping(transform);
    };
    if (options.action !== "median") return { learn, describe, bind };
    const middle = fromQuantiles(options, (seen) => seen.quantile(0.5));
    const median = estimate(step, column, { ...middle, form: is.finite }, `median of ${JSON.stringify(column.name)}`);
    return {
      learn(row) {
        learn(row);
        median.learn(row);
      },
      describe,
      bind: actOnBounds(column, options, current, median.current),
    };
  });
}

export function fromQuantiles<Parameters>(
  { halfLife }: BoundOptions,
  fit: (seen: Quantiles) => Parameters,
): Estimator<Quantiles, Parameters> {
  return { summary: () => new Quantiles(halfLife), fit, refresh: "periodic", halfLife };
}
