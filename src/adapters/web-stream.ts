import type { Row } from "../core/data/objects.js";
import type { NumberKeepingSteps, NumbersOf, OptionsFor } from "../core/row-types/step-lists.js";
import type { Uninferred } from "../core/row-types/typed-step.js";
import { type Features, feedPipeline, pipelineMaker } from "./features.js";
import type { RowFeed } from "./row-feed.js";

/** Steps that keep the numbers of `In`, as scalers, imputers and windows do. */
export function toWebStream<In extends object>(
  steps: NoInfer<NumberKeepingSteps<In>>,
  options?: NoInfer<OptionsFor<In>>,
): TransformStream<Uninferred<In>, NumbersOf<Uninferred<In>>>;
/** Steps or a Pipeline as a Web TransformStream of objects. */
export function toWebStream<In extends object = object, Out extends object = Row>(
  features: Features<In, Out>,
  options?: NoInfer<OptionsFor<In>>,
): TransformStream<In, Out>;
export function toWebStream<In extends object = object, Out extends object = Row>(
  features: Features<In, Out>,
  options?: NoInfer<OptionsFor<In>>,
): TransformStream<In, Out> {
  const pipeline = pipelineMaker(features, options)();
  let feed: RowFeed;
  let failing: Promise<never> | undefined;
  return new TransformStream<In, Out>({
    async start(controller) {
      // An error discards what is queued, so it waits until the reader has taken the good rows.
      const failOnceRead = async (error: unknown): Promise<never> => {
        while ((controller.desiredSize ?? 0) < 0) await new Promise((resolve) => setTimeout(resolve, 5));
        controller.error(error);
        throw error;
      };
      const emit = (row: Out): void => {
        try {
          controller.enqueue(row);
        } catch {
          // The reader has cancelled, and the clock is the first to find out.
          feed.close();
        }
      };
      const fail = (error: unknown): void => {
        failing = failOnceRead(error);
        // No write need be waiting for it.
        failing.catch(() => {});
      };
      feed = feedPipeline(pipeline, { emit, fail, isFull: () => (controller.desiredSize ?? 0) < 0, end: () => {} });
      await feed.loading;
    },
    transform(row) {
      feed.push(row);
      return failing;
    },
    flush() {
      feed.end();
      return failing;
    },
  });
}
