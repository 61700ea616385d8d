import {
  type Fields,
  fittedModel,
  is,
  type Kernel,
  type NumberColumn,
  numberIn,
  type RowFunction,
  RowVector,
  type StepContext,
} from "../../src/core/contract/index.js";
import { trace, varianceAlong } from "../../src/models/decomposition/covariance.js";
import { multiply, type Square } from "../../src/models/decomposition/eigen.js";
import { addScaled, dot } from "../../src/models/vectors.js";
import { CoMoments } from "../../src/stats/moments/co-moments.js";
import { align } from "./alignment.js";
import {
  appendComponents,
  componentNames,
  overColumns,
  type ProjectionOptions,
  requireRows,
  weigh,
} from "./projection.js";

export interface LinearFit {
  readonly center: Float64Array;
  /** The mean products of the columns about `center`. */
  readonly scatter: Square;
  /** Of components that are uncorrelated. If the data has too few, the rest are 0. */
  readonly weights: readonly Float64Array[];
  /** What share of the variance each explains. The default is the share of `scatter` that it can restore. */
  readonly shares?: readonly number[];
}

interface LinearModel {
  readonly center: Float64Array;
  readonly components: readonly {
    readonly weights: Float64Array;
    readonly share: number;
    /** The columns' regression on the component, which is the way back. */
    readonly pattern: Float64Array;
  }[];
}

function modelOf(fit: LinearFit, count: number, previous: LinearModel | undefined): LinearModel {
  const { center, scatter, shares } = fit;
  const found = Array.from({ length: count }, (_, i) => ({
    weights: fit.weights[i] ?? new Float64Array(center.length),
    share: shares && (shares[i] || 0),
  }));
  const standardized = ({ weights }: { weights: Float64Array }): Float64Array => {
    const deviation = Math.sqrt(varianceAlong(scatter, weights));
    return weights.map((x) => (deviation > 0 ? x / deviation : 0));
  };
  const before = previous?.components.map(standardized);
  const correlations = before && found.map((component) => multiply(before, multiply(scatter, standardized(component))));
  const components = align(found, correlations).map(({ weights, share }) => {
    const variance = varianceAlong(scatter, weights);
    const pattern = multiply(scatter, weights).map((x) => (variance > 0 ? x / variance : 0));
    return { weights, pattern, share: share ?? ((variance * dot(pattern, pattern)) / trace(scatter) || 0) };
  });
  return { center, components };
}

/** Takes the components out of a row, and returns the columns that they stand for; NaN if one is a gap. */
function restore({ center, components }: LinearModel, names: readonly string[], fields: Fields): Float64Array {
  const row = center.slice();
  for (const [i, name] of names.entries()) {
    addScaled(row, components[i].pattern, numberIn(fields, name));
    fields.delete(name);
  }
  return row;
}

/** A projection whose components are weighted sums of the columns. */
export function linearProjection(
  step: StepContext,
  columns: NumberColumn[],
  options: ProjectionOptions,
  { learn, fit }: { learn: RowFunction; fit(): LinearFit },
): Kernel {
  const { nComponents, dropOriginal } = options;
  if (nComponents > columns.length)
    step.fail(`nComponents is ${nComponents}, more than the number of its columns, ${columns.length}. Ask for fewer.`);
  const names = componentNames(options);
  const row = is.vector(is.finite, columns.length);
  const component = is.record({ weights: row, share: is.finite, pattern: row });
  const form = is.record<LinearModel>({ center: row, components: is.list(component, nComponents) });
  const model = fittedModel<LinearModel>(step, (previous) => modelOf(fit(), nComponents, previous), form);
  return {
    learn,
    bind: appendComponents(columns, names, (row, components) => weigh(model.value, row, components)),
    describe() {
      const { center, components } = model.value;
      const byColumn = (values: Float64Array): object =>
        Object.fromEntries(columns.map(({ name }, j) => [name, values[j]]));
      return {
        explainedVarianceRatio: components.map(({ share }) => share),
        components: Object.fromEntries(names.map((name, i) => [name, byColumn(components[i].weights)])),
        center: byColumn(center),
      };
    },
    inverse(fields) {
      const row = restore(model.value, names, fields);
      if (dropOriginal)
        for (const [j, { name }] of columns.entries()) fields.set(name, Number.isFinite(row[j]) ? row[j] : null);
    },
  };
}

/** A linear projection that follows from the means and covariances alone, and so learns from any number of rows. */
export function momentProjection(
  step: StepContext,
  options: ProjectionOptions,
  fit: (moments: CoMoments) => LinearFit,
): Kernel {
  return overColumns(step, (columns) => {
    const vector = new RowVector(columns);
    const moments = step.learnt("moments", new CoMoments(columns.length));
    return linearProjection(step, columns, options, {
      learn(row) {
        if (vector.read(row)) moments.add(vector.values);
      },
      fit() {
        requireRows(step, moments.count, 2);
        return fit(moments);
      },
    });
  });
}
