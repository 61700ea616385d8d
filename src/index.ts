import type { Row } from "./core/data/objects.js";
import { Pipeline as FullPipeline } from "./library/full-pipeline.js";
import type { Pipeline as CorePipeline } from "./library/pipeline.js";
import type { PipelineConstructor } from "./library/pipeline-constructor.js";

export { z } from "zod";
export * from "../operators/binning/index.js";
export * from "../operators/cleaning/index.js";
export * from "../operators/creation/index.js";
export * from "../operators/encoding/index.js";
export * from "../operators/inspection/index.js";
export * from "../operators/logs/index.js";
export * from "../operators/missing/index.js";
export * from "../operators/outliers/index.js";
export * from "../operators/reduction/index.js";
export * from "../operators/regression/index.js";
export * from "../operators/sampling/index.js";
export * from "../operators/scaling/index.js";
export * from "../operators/selection/index.js";
export * from "../operators/tables/index.js";
export * from "../operators/text/index.js";
export * from "../operators/vectors/index.js";
export * from "../operators/windows/index.js";
export type { Features } from "./adapters/features.js";
export { type AutoOptions, autoPipeline } from "./auto/auto-pipeline.js";
export type { AutoResult } from "./auto/design.js";
export type { ScoreFunction } from "./auto/options.js";
export type { AutoChange, AutoProgress } from "./auto/search.js";
export type {
  Derived,
  Fields,
  HeldRow,
  Holder,
  Kernel,
  Outputs,
  PerKey,
  RowFunction,
  StepContext,
  Target,
} from "./core/contract/context.js";
export {
  defineOwnOperator as defineOperator,
  type Operator,
  type OperatorDefinition,
  type Step,
} from "./core/contract/operator.js";
export type { Column, ColumnType, NumberColumn, Output, TextColumn, Value, ValueColumn } from "./core/data/column.js";
export type { Row } from "./core/data/objects.js";
export { DataError, PipelineError, type Rejection, RowError } from "./core/errors.js";
export type { FreeRow, FunctionStep, TypedStep } from "./core/row-types/typed-step.js";
export type { Summary } from "./core/run/journal.js";
export type { Snapshot } from "./core/saved/snapshot.js";
export type { PipelineSpec, StepSpec } from "./core/spec/plan.js";
export type { PipelineOptions } from "./core/spec/settings.js";
export type { StepDescription } from "./library/describe.js";
export type { PipelineEvents } from "./library/events.js";
export type { Matrix } from "./library/matrix.js";
export { LogisticRegressionTree } from "./library/models/logistic-regression-tree.js";
export type { ModelRow } from "./library/models/model-class.js";
export { RegressionTree } from "./library/models/regression-tree.js";
export { RobustPiecewiseRegression } from "./library/models/robust-piecewise-regression.js";
export type { FitOptions, LoadOptions, Pipeline as PipelineInstance } from "./library/pipeline.js";
export { type PipelineBuilder, pipelineFor } from "./library/pipeline-builder.js";
export type { GeneratedData } from "./models/logistic-tree/generate.js";
export type { SegmentDescription } from "./models/logistic-tree/model.js";
export type { TreeExplanation } from "./models/trees/tree-text.js";
export type { CustomEstimator } from "./models/validation/custom-estimator.js";
export { GreedyPLR } from "./stats/plr/greedy.js";
export { OptimalPLR } from "./stats/plr/optimal.js";
export type { Segment } from "./stats/plr/segmenter.js";
export type { Saveable } from "./stats/saveable.js";

/** Steps and all that they have learnt. `In` and `Out` are the types of its rows, if you care to name them. */
export type Pipeline<In extends object = object, Out extends object = Row> = CorePipeline<In, Out>;
export const Pipeline = FullPipeline as PipelineConstructor;
export type { SparseVector } from "./core/data/vector.js";
export { filterRows, mapRows } from "./library/function-steps.js";
