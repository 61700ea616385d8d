import type { Step } from "../core/contract/operator.js";
import type { Literal, Paths } from "../core/row-types/column-names.js";
import type { NextRow } from "../core/row-types/next-row.js";
import type { ColumnChecks, SettingChecks } from "../core/row-types/option-checks.js";
import type { Reads, StepWith, TypedStep } from "../core/row-types/typed-step.js";
import type { PipelineOptions } from "../core/spec/settings.js";
import { Pipeline as FullPipeline } from "./full-pipeline.js";
import type { Pipeline } from "./pipeline.js";

/** Steps so far, which take rows of `In` to rows of `Out`. `Seen` names every column that there has been on the way. */
export interface PipelineBuilder<in out In extends object, in out Out extends object, in out Seen extends string> {
  /** The same with one more step, whose columns are checked against `Out`. */
  step<Name extends string = string, Given = unknown>(
    step: TypedStep<Name, Given> &
      StepWith<object, Out> &
      NoInfer<ColumnChecks<Literal<Reads<Name, Given>>, Paths<Out>>>,
  ): Continued<In, NextRow<Out, Name, Given>, Seen>;

  build<const Given extends object = object>(
    options?: NoInfer<PipelineOptions> & {
      [Key in keyof Given & keyof PipelineOptions]?: Given[Key];
    } & NoInfer<SettingChecks<Given, Seen>>,
  ): Pipeline<In, Out>;
}

/** Conditional, so that the compiler leaves `Next` alone until the step is known. */
type Continued<In extends object, Next, Seen extends string> = [Next] extends [infer Out extends object]
  ? PipelineBuilder<In, Out, Seen | Paths<Out>>
  : never;

interface UntypedBuilder {
  step(step: Step): UntypedBuilder;
  build(options?: PipelineOptions): Pipeline;
}

function builder(steps: readonly Step[]): UntypedBuilder {
  return { step: (step) => builder([...steps, step]), build: (options) => new FullPipeline(steps, options) };
}

/** Makes a Pipeline a step at a time, so that the compiler can follow the type of its rows from `In` to the end. */
export function pipelineFor<In extends object>(): PipelineBuilder<In, In, Paths<In>> {
  return builder([]) as never;
}
