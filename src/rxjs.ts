import { Observable, type OperatorFunction, takeUntil } from "rxjs";
import { type Features, feedPipeline, pipelineMaker } from "./adapters/features.js";
import type { Row } from "./core/data/objects.js";
import type { NumberKeepingSteps, NumbersOf, OptionsFor } from "./core/row-types/step-lists.js";
import type { Uninferred } from "./core/row-types/typed-step.js";

/** Steps that keep the numbers of `In`, as scalers, imputers and windows do. */
export function toOperator<In extends object>(
  steps: NoInfer<NumberKeepingSteps<In>>,
  options?: NoInfer<OptionsFor<In>>,
): OperatorFunction<Uninferred<In>, NumbersOf<Uninferred<In>>>;
/**
 * Steps or a Pipeline as an RxJS operator. With steps, each subscription learns for itself.
 * RxJS has no backpressure: rows go on as fast as they come.
 */
export function toOperator<In extends object = object, Out extends object = Row>(
  features: Features<In, Out>,
  options?: NoInfer<OptionsFor<In>>,
): OperatorFunction<In, Out>;
export function toOperator<In extends object = object, Out extends object = Row>(
  features: Features<In, Out>,
  options?: NoInfer<OptionsFor<In>>,
): OperatorFunction<In, Out> {
  const makePipeline = pipelineMaker(features, options);
  return (source) =>
    new Observable<Out>((subscriber) => {
      const feed = feedPipeline(makePipeline(), {
        emit: (row) => subscriber.next(row),
        end: () => subscriber.complete(),
        fail: (error) => subscriber.error(error),
      });
      subscriber.add(() => feed.close());
      // A synchronous source has to be stopped before `subscribe` has returned anything to stop it by.
      const closed = new Observable<void>((notifier) => subscriber.add(() => notifier.next()));
      source.pipe(takeUntil(closed)).subscribe({
        next: (row) => feed.push(row),
        error: (error) => feed.stop(error),
        complete: () => feed.end(),
      });
    });
}
