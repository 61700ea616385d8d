import * as z from "zod";
import { type Kernel, listOf, perColumn, type StepContext } from "../../src/core/contract/index.js";
import { derive } from "./derive.js";

/** Named features of a text, each worked out from what the operator has first made of it. */
export type Measures<Name extends string, Subject> = Record<Name, (subject: Subject) => number | boolean>;

/** An option that picks some of the measures: by default the first `byDefault`, or all. */
export function measuresOption<Name extends string>(
  measures: Record<Name, unknown>,
  byDefault?: number,
): z.ZodDefault<z.ZodType<Name[], Name | readonly Name[]>> {
  const names = Object.keys(measures) as Name[];
  const option = listOf(z.enum(names)) as z.ZodType<Name[], Name | readonly Name[]>;
  return option.default(names.slice(0, byDefault));
}

/** Appends `{column}_{name}` for each of the step's columns. A gap is measured as the empty text. */
export function measureTexts<Name extends string, Subject>(
  step: StepContext,
  measures: Measures<Name, Subject>,
  names: readonly Name[],
  study: (text: string) => Subject,
): Kernel {
  const labels = [...new Set(names)];
  const chosen = labels.map((name) => measures[name]);
  const compute = (text: string): number[] => {
    const subject = study(text);
    return chosen.map((measure) => Number(measure(subject)));
  };
  return perColumn(step.texts(), (column) => derive(column, { labels, compute, gapIsEmpty: true }));
}

export function ratio(part: number, whole: number): number {
  return whole === 0 ? 0 : part / whole;
}
