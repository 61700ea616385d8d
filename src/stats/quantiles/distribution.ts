import * as is from "../forms.js";
import { checkShape, damaged } from "../shape.js";

/** Values and the weight of each. */
export interface Distribution {
  values: Float64Array;
  weights: Float64Array;
}

export function emptyDistribution(length: number): Distribution {
  return { values: new Float64Array(length), weights: new Float64Array(length) };
}

export function checkDistribution(saved: Distribution): void {
  checkShape("quantiles", saved, { values: is.vector(is.finite), weights: is.vector(is.amount) });
  if (saved.values.length !== saved.weights.length) throw damaged("quantiles", "weights");
}

/** The union of two rising distributions, with the weights of equal values added up. */
export function combine(a: Distribution, b: Distribution | undefined): Distribution {
  if (!b) return a;
  const { values, weights } = emptyDistribution(a.values.length + b.values.length);
  let size = 0;
  for (let i = 0, j = 0; i + j < values.length; ) {
    const fromA = j === b.values.length || (i < a.values.length && a.values[i] <= b.values[j]);
    const value = fromA ? a.values[i] : b.values[j];
    if (size === 0 || values[size - 1] !== value) values[size++] = value;
    weights[size - 1] += fromA ? a.weights[i++] : b.weights[j++];
  }
  return { values: values.subarray(0, size), weights: weights.subarray(0, size) };
}

/** `start`, moved by a `share` of the gap from `low` to `high` but never past `high`, even if the gap overflows. */
export function advance(start: number, low: number, high: number, share: number): number {
  const gap = high - low;
  if (share === 0) return start;
  return Math.min(high, Number.isFinite(gap) ? start + gap * share : start * (1 - share) + high * share);
}
