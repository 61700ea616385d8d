import {
  count,
  fittedModel,
  is,
  type Kernel,
  type StepContext,
  sampleOptions,
  sampleRows,
} from "../../src/core/contract/index.js";
import { type Columns, rowsOf } from "../../src/models/dataset.js";
import { multiply } from "../../src/models/decomposition/eigen.js";
import type { Embedding } from "../../src/models/decomposition/embedding.js";
import type { NeighborGraph } from "../../src/models/neighbors/neighbor-graph.js";
import { centered, dot } from "../../src/models/vectors.js";
import { align } from "./alignment.js";
import { appendComponents, componentNames, overColumns, type ProjectionOptions, requireRows } from "./projection.js";

const DEFAULT_ROWS = 2000;

export const embeddingOptions = {
  ...sampleOptions(DEFAULT_ROWS),
  sampleSize: count
    .min(2)
    .max(10_000)
    .default(DEFAULT_ROWS)
    .describe("The most rows to fit on, drawn at random. Memory grows with its square."),
};

export const neighborsOption = {
  nNeighbors: count.default(5).describe("How many of the nearest rows make up a row's neighbourhood."),
};

export function neighborsConflict({
  nNeighbors,
  sampleSize,
}: {
  nNeighbors: number;
  sampleSize: number;
}): string | undefined {
  return nNeighbors < sampleSize ? undefined : "nNeighbors must be below sampleSize.";
}

export function warnOfParts(step: StepContext, { parts }: NeighborGraph, outcome: string): void {
  if (parts.length > 1)
    step.warn(`the rows fall into groups with no neighbours in common, ${outcome}. Raise nNeighbors.`);
}

/** What a method works out from a sample. It is not saved, but made again from the sample. */
export interface Embedder {
  embed(count: number): Embedding;
  project(embedding: Embedding, row: Float64Array, components: Float64Array): void;
}

interface EmbeddingMethod {
  /** The rows to embed, if not the whole sample. */
  select?(sample: Columns): Columns;
  readonly leastRows: number;
  over(sample: Columns): Embedder;
}

interface SampleModel extends Embedding {
  readonly sample: Columns;
}

function isSampleModel(width: number, count: number): is.Form {
  return is.record<SampleModel>(
    { sample: is.columns(is.finite, width), center: is.vector(is.finite) },
    ({ sample: [{ length }], components }) =>
      is.list(is.record({ eigenvalue: is.finite, weights: is.vector(is.finite, length) }), count)(components),
  );
}

function unit(values: Float64Array): Float64Array {
  const deviations = centered(values);
  const length = Math.sqrt(dot(deviations, deviations));
  return deviations.map((x) => (length > 0 ? x / length : 0));
}

/** The correlation of each new component with each old one, over the rows of the new sample. */
function correlate(next: SampleModel, previous: Embedding, embedder: Embedder): Float64Array[] {
  const projected = rowsOf(next.sample).map((row) => {
    const components = new Float64Array(previous.components.length);
    embedder.project(previous, row, components);
    return components;
  });
  const before = previous.components.map((_, i) => unit(Float64Array.from(projected, (row) => row[i])));
  return next.components.map(({ weights }) => multiply(before, unit(weights)));
}

/** A projection that places a row by how it lies among the rows of a sample. */
export function sampleProjection(
  step: StepContext,
  options: ProjectionOptions & { sampleSize: number },
  method: EmbeddingMethod,
): Kernel {
  return overColumns(step, (columns) => {
    const { learn, data } = sampleRows(step, "sample", columns, options);
    const names = componentNames(options);
    let latest: { sample: Columns; embedder: Embedder } | undefined;
    const embedderOf = (sample: Columns): Embedder => {
      if (latest?.sample !== sample) latest = { sample, embedder: method.over(sample) };
      return latest.embedder;
    };
    const model = fittedModel<SampleModel>(
      step,
      (previous) => {
        const { columns: all, rows } = data();
        requireRows(step, rows, method.leastRows);
        const sample = method.select?.(all) ?? all;
        requireRows(step, sample[0].length, method.leastRows, "different rows");
        const old = previous && embedderOf(previous.sample);
        const { center, components: found } = embedderOf(sample).embed(names.length);
        const components = names.map(
          (_, i) => found[i] ?? { eigenvalue: 0, weights: new Float64Array(sample[0].length) },
        );
        const next = { sample, center, components };
        return { ...next, components: align(components, previous && old && correlate(next, previous, old)) };
      },
      isSampleModel(columns.length, names.length),
    );
    return {
      learn,
      bind: appendComponents(columns, names, (row, components) =>
        embedderOf(model.value.sample).project(model.value, row, components),
      ),
      describe: () => ({
        rows: model.value.sample[0].length,
        eigenvalues: model.value.components.map(({ eigenvalue }) => eigenvalue),
      }),
    };
  });
}
