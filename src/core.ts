// `Pipeline` without the registry, for bundles: they hold only the operators that the program imports.
export { DataError, PipelineError, type Rejection, RowError } from "./core/errors.js";
export { type LoadOptions, Pipeline } from "./library/pipeline.js";
