import { PipelineError } from "../core/errors.js";
import type { PipelineSpec, StepSpec } from "../core/spec/plan.js";

/** The function of a `mapRows` or `filterRows` step. */
export type RowCallback = (row: never) => unknown;

function lacksFunction(step: StepSpec | undefined): boolean {
  return (step?.transformer === "MapRows" || step?.transformer === "FilterRows") && step.params?.callback === undefined;
}

/** A saved pipeline with its functions put back in their places, in order. */
export function withFunctions(spec: PipelineSpec, functions: readonly RowCallback[] = []): PipelineSpec {
  if (!Array.isArray(spec?.steps)) return spec;
  const wanted = spec.steps.filter(lacksFunction);
  if (wanted.length !== functions.length) {
    const names = wanted.map(({ name, transformer }) => name ?? transformer).join(", ") || "none";
    throw new PipelineError(
      `a function cannot be saved. Give those of these steps again, in order, as { functions: [...] }: ${names}.`,
    );
  }
  const steps = spec.steps.map((step) =>
    lacksFunction(step) ? { ...step, params: { callback: functions[wanted.indexOf(step)] } } : step,
  );
  return { ...spec, steps };
}
