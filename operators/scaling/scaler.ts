import {
  type Estimator,
  estimate,
  is,
  type Kernel,
  numberColumns,
  numberInverse,
  perColumn,
  type Statistic,
  type StepContext,
  suffixOption,
} from "../../src/core/contract/index.js";
import { isNoise } from "../../src/stats/moments/moments.js";

export const scalerOptions = { ...numberColumns, ...suffixOption };

/** A way to summarise a column, and a reversible function of one value that follows from the summary. */
interface Scaler<Summary extends Statistic, Parameters> extends Estimator<Summary, Parameters> {
  apply(x: number, parameters: Parameters): number;
  invert(y: number, parameters: Parameters): number;
}

export function scaleColumns<Summary extends Statistic, Parameters>(
  step: StepContext,
  scaler: Scaler<Summary, Parameters>,
): Kernel {
  const { apply, invert } = scaler;
  return perColumn(step.numbers(), (column) => {
    const { values } = column;
    const { learn, current, sweeping, lookUp, describe } = estimate(step, column, scaler);
    return {
      learn,
      describe,
      bind(out) {
        const result = out.replace(column);
        const transform = (row: number): void => {
          const x = values[row];
          if (Number.isNaN(x)) result.set(row, undefined);
          else result.setResult(row, apply(x, current()));
        };
        return sweeping(transform);
      },
      inverse: numberInverse(step, column, (y, fields) => invert(y, lookUp(fields))),
    };
  });
}

interface Linear {
  readonly center: number;
  readonly scale: number;
}

export const linear = {
  form: is.record<Linear>({ center: is.derived, scale: is.derived }, ({ scale }) => !(scale <= 0)),
  apply: (x: number, { center, scale }: Linear): number => (x - center) / scale,
  invert: (y: number, { center, scale }: Linear): number => y * scale + center,
};

/** The distance between two values, as a scale: 1 where only rounding tells them apart. */
export function width(low: number, high: number): number {
  return isNoise(high - low, Math.max(-low, high)) ? 1 : high - low;
}
