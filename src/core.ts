// `Pipeline` without the registry, for bundles: they hold only the operators that the program imports.
import type { Row } from "./core/data/objects.js";
import { Pipeline as CorePipeline } from "./library/pipeline.js";
import type { PipelineConstructor } from "./library/pipeline-constructor.js";

export { DataError, PipelineError, type Rejection, RowError } from "./core/errors.js";
export type { LoadOptions, Pipeline as PipelineInstance } from "./library/pipeline.js";

/** Steps and all that they have learnt. `In` and `Out` are the types of its rows, if you care to name them. */
export type Pipeline<In extends object = object, Out extends object = Row> = CorePipeline<In, Out>;
export const Pipeline = CorePipeline as PipelineConstructor;
export { filterRows, mapRows } from "./library/function-steps.js";
