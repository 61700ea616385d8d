import * as is from "../../stats/forms.js";
import { Heap } from "../../stats/heap.js";
import type { HeldRow, Holder } from "../contract/context.js";
import { isHeldRow } from "../contract/held-row.js";
import { defineOperator } from "../contract/operator.js";
import { duration, timeOption } from "../contract/options.js";
import { type PlannedStep, planStep } from "../spec/plan.js";
import type { Settings } from "../spec/settings.js";
import { Box } from "../state/box.js";
import { milliseconds } from "../time/duration.js";

const MOST_HELD = 1_000_000;

interface Waiting {
  readonly time: number;
  readonly row: HeldRow;
}

const sortByTime = defineOperator({
  name: "Lateness",
  summary: "Holds each row until one has come that is later by `lateness`, and lets them out in order of time.",
  learns: "history",
  options: { lateness: duration, ...timeOption },
  example: { params: { lateness: "5s" }, settings: { time: "t" }, input: ["t", "2", "1"], output: ["t", "1", "2"] },
  create(step, { lateness }) {
    const { values: times } = step.time();
    const delay = milliseconds(lateness);
    const waiting = step.history(
      "waiting",
      new Heap<Waiting>(
        (a, b) => a.time - b.time || a.row.number - b.row.number,
        is.record<Waiting>({ time: is.limit, row: isHeldRow }),
      ),
    );
    const latest = step.history("latest", new Box(Number.NEGATIVE_INFINITY, is.limit));
    let holder: Holder;
    const releaseUntil = (time: number): void => {
      while (waiting.size > 0 && waiting.peek().time <= time) holder.release(waiting.pop().row);
    };
    return {
      bind(out) {
        holder = out.holder();
        return (row) => {
          // A row without a time keeps its place among those that came with it.
          const time = Number.isNaN(times[row]) ? latest.value : times[row];
          latest.value = Math.max(latest.value, time);
          waiting.push({ time, row: holder.hold(row) });
          releaseUntil(latest.value - delay);
          if (waiting.size <= MOST_HELD) return;
          step.warn(`more than ${MOST_HELD} rows are waiting, so some go early. Use a shorter lateness.`);
          holder.release(waiting.pop().row);
        };
      },
      finish: () => releaseUntil(Number.POSITIVE_INFINITY),
    };
  },
});

/**
 * The step that the `lateness` setting puts before all others, if it is set. Where the pipeline names no time column,
 * it goes by that of the first step to name one.
 */
export function latenessSteps(settings: Settings, steps: readonly PlannedStep[] = []): PlannedStep[] {
  const { lateness, time = steps.find(({ options }) => options.time !== undefined)?.options.time } = settings;
  if (lateness === undefined || milliseconds(lateness) === 0) return [];
  return [planStep(sortByTime.definition, { lateness, time }, "lateness")];
}
