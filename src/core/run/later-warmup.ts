// The steps after one that emits rows of its own see only those, and so have a warm-up that is counted in them.
import { isFitted, type PlannedStep } from "../spec/plan.js";

export function needsRows(step: PlannedStep): boolean {
  const { definition, options } = step;
  return isFitted(step) || definition.findsTypes === true || definition.supervision?.(options) !== undefined;
}

/** The first steps, up to and with the first that emits rows of its own: those that one warm-up is for. */
export function firstSection(steps: readonly PlannedStep[]): readonly PlannedStep[] {
  return steps.slice(0, steps.findIndex(({ definition }) => definition.emits) + 1 || steps.length);
}

/** Whether the steps that follow the one at this place have to wait for a warm-up of its rows. */
export function startsWarmup(steps: readonly PlannedStep[], place: number): boolean {
  return steps[place].definition.emits === true && firstSection(steps.slice(place + 1)).some(needsRows);
}
