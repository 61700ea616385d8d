import type { Step } from "../core/contract/operator.js";
import type { Row } from "../core/data/objects.js";
import type { NumberKeepingSteps, NumbersOf, OptionsFor, StepsFor } from "../core/row-types/step-lists.js";
import type { Uninferred } from "../core/row-types/typed-step.js";
import type { StepSpec } from "../core/spec/plan.js";
import type { Pipeline } from "./pipeline.js";

/** The class as programs see it. A class's own constructor cannot choose the type of its instance by its arguments. */
export interface PipelineConstructor extends Omit<typeof Pipeline, "prototype"> {
  /** Steps for rows of `In` that keep its numbers, as scalers, imputers and windows do. */
  new <In extends object>(
    steps: NoInfer<NumberKeepingSteps<In>>,
    options?: NoInfer<OptionsFor<In>>,
  ): Pipeline<Uninferred<In>, NumbersOf<Uninferred<In>>>;
  /** Steps and all that they have learnt. `In` and `Out` are the types of its rows, if you care to name them. */
  new <In extends object = object, Out extends object = Row>(
    steps: NoInfer<StepsFor<In, Step, Step | StepSpec>>,
    options?: NoInfer<OptionsFor<In>>,
  ): Pipeline<In, Out>;
  readonly prototype: Pipeline<object, object>;
}
