import type { Step } from "../core/contract/operator.js";
import type { Row } from "../core/data/objects.js";
import { PipelineError } from "../core/errors.js";
import type { StepsFor } from "../core/row-types/step-lists.js";
import type { PipelineOptions } from "../core/spec/settings.js";
import { Pipeline as FullPipeline } from "../library/full-pipeline.js";
import { PARTS, Pipeline } from "../library/pipeline.js";
import { type Downstream, RowFeed } from "./row-feed.js";

/** What an adapter runs. Steps get new state for each stream; a Pipeline is itself the state. */
export type Features<In extends object = object, Out extends object = Row> =
  NoInfer<StepsFor<In, Step, Step>> | Pipeline<In, Out>;

/** Checks an adapter's arguments now, and returns a function that gives each stream its pipeline. */
export function pipelineMaker<In extends object, Out extends object>(
  features: Features<In, Out>,
  options: PipelineOptions | undefined,
): () => Pipeline<In, Out> {
  if (features instanceof Pipeline) {
    if (options !== undefined)
      throw new PipelineError("a Pipeline has its options already. Give them to its constructor.");
    return () => features;
  }
  const make = (): Pipeline<In, Out> => new FullPipeline(features, options);
  // The one that was made as a check has read its tables already.
  const made = [make()];
  return () => made.pop() ?? make();
}

/** A feed through a pipeline, whose output rows go to `emit` one by one. */
export function feedPipeline<In extends object, Out extends object>(
  pipeline: Pipeline<In, Out>,
  { emit, ...ending }: Omit<Downstream, "deliver"> & { emit(row: Out): void },
): RowFeed {
  const { run, sink } = pipeline[PARTS];
  const deliver = (): void => {
    for (const row of sink.take()) emit(row as Out);
  };
  return new RowFeed(run, { ...ending, deliver });
}
