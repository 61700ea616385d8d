import type * as z from "zod";
import { is, type Kernel, RowVector, type StepContext, sampleRows, share } from "../../src/core/contract/index.js";
import { type Columns, type Row, readRow } from "../../src/models/dataset.js";
import { Quantiles } from "../../src/stats/quantiles/quantiles.js";
import { type ActionOptions, act, BOUNDS, type Bounds } from "./actions.js";

export function contaminationOption(byDefault: number): { contamination: z.ZodDefault<z.ZodNumber> } {
  return { contamination: share.default(byDefault).describe("The share of the sample to take for outliers.") };
}

/** The part of their notes that the detectors over whole rows share. */
export const WHOLE_ROWS = `A row is an outlier if it scores above all but \`contamination\` of the sample. The flag is \`outlier\`; \`median\` and
\`missing\` replace all of the row's values, and \`cap\` brings each within the range of the sample's inliers. A row with a
gap is not scored, and passes.`;

/** A way to score rows: the higher, the more unusual. */
interface Scoring<Model> {
  /** The model is plain data. `scores` are for the rows of the sample, where they differ from what new rows would get. */
  fit(columns: Columns): { readonly model: Model; readonly scores?: Float64Array };
  scorer(model: Model): (row: Row) => number;
  /** Of a saved model. */
  readonly form: is.Form;
  readonly leastRows: number;
  readonly appendsScore: boolean;
}

/** The score above which a row is an outlier, and each column's range among the rows that are not. */
export function splitByScore(
  columns: Columns,
  scores: Float64Array,
  contamination: number,
): { threshold: number; inliers: Bounds[] } {
  const threshold = Quantiles.of(scores).quantile(1 - contamination);
  const inliers = columns.map((column) => {
    const { min, max } = Quantiles.of(column.filter((_, i) => scores[i] <= threshold));
    return { lower: min, upper: max };
  });
  return { threshold, inliers };
}

function scoreEach(columns: Columns, score: (row: Row) => number): Float64Array {
  const row = new Float64Array(columns.length);
  return columns[0].map((_, i) => score(readRow(columns, i, row)));
}

/** Acts on the rows that are unusual in the step's columns taken together. */
export function scoreRows<Model>(
  step: StepContext,
  options: ActionOptions & { readonly contamination: number; readonly sampleSize: number },
  scoring: (width: number) => Scoring<Model>,
): Kernel {
  const columns = step.numbers();
  if (columns.length === 0) step.fail("it needs a numeric column. Name some with its columns option.");
  const { fit, scorer, form, leastRows, appendsScore } = scoring(columns.length);
  const sample = sampleRows(step, "sample", columns, options);
  const fitted = step.fitted(
    "detector",
    () => {
      const { columns: data, rows } = sample.data();
      if (rows < leastRows)
        step.fail(
          `it has ${rows} complete ${rows === 1 ? "row" : "rows"} to fit on, and needs ${leastRows}. Use a longer warm-up or a larger sampleSize, or fill the gaps first.`,
        );
      const { model, scores = scoreEach(data, scorer(model)) } = fit(data);
      const medians = data.map((column) => Quantiles.of(column).quantile(0.5));
      return { model, medians, ...splitByScore(data, scores, options.contamination) };
    },
    is.record({
      model: form,
      threshold: is.derived,
      medians: is.list(is.finite, columns.length),
      inliers: is.list(BOUNDS, columns.length),
    }),
  );
  return {
    learn: sample.learn,
    bind(out) {
      const vector = new RowVector(columns);
      let current = fitted.value;
      let scoreOf = scorer(current.model);
      let score = Number.NaN;
      const apply = act(out, options.action, columns, "outlier", {
        isOutlier: () => score > current.threshold,
        capped: (_, i) => Math.min(Math.max(vector.values[i], current.inliers[i].lower), current.inliers[i].upper),
        median: (_, i) => current.medians[i],
      });
      const scores = appendsScore ? out.append("outlier_score") : undefined;
      return (row) => {
        if (current !== fitted.value) {
          current = fitted.value;
          scoreOf = scorer(current.model);
        }
        score = vector.read(row) ? scoreOf(vector.values) : Number.NaN;
        scores?.set(row, score);
        apply(row);
      };
    },
    describe() {
      const { threshold, inliers } = fitted.value;
      return { threshold, inliers: Object.fromEntries(columns.map(({ name }, i) => [name, inliers[i]])) };
    },
  };
}
