import { registry } from "../../operators/index.js";
import type { Row } from "../core/data/objects.js";
import type { PipelineSpec } from "../core/spec/plan.js";
import type { Registry } from "../core/spec/registry.js";
import { FUNCTION_OPERATORS } from "./function-steps.js";
import { Pipeline as CorePipeline, type LoadOptions } from "./pipeline.js";

/** Steps and all that they have learnt. `In` and `Out` are the types of its rows, if you care to name them. */
export class Pipeline<In extends object = object, Out extends object = Row> extends CorePipeline<In, Out> {
  /** From the contents of a pipeline file. */
  static override fromSpec<In extends object = object, Out extends object = Row>(
    spec: PipelineSpec,
    options?: LoadOptions,
  ): Pipeline<In, Out> {
    return new Pipeline<In, Out>([]).loadSpec(spec, options);
  }

  /** From what `toJSON` or `fe-stream fit` saved, parsed or as text. It goes on exactly where that left off. */
  static override fromJSON<In extends object = object, Out extends object = Row>(
    saved: unknown,
    options?: LoadOptions,
  ): Pipeline<In, Out> {
    return new Pipeline<In, Out>([]).loadSaved(saved, options);
  }

  /** @internal */
  override get registry(): Registry {
    return registry.with(FUNCTION_OPERATORS);
  }
}
