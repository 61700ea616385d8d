import * as is from "../../stats/forms.js";
import { Heap } from "../../stats/heap.js";
import type { HeldRow, Kernel } from "../contract/context.js";
import { isHeldRow } from "../contract/held-row.js";
import { defineOperator } from "../contract/operator.js";
import { duration, timeOption } from "../contract/options.js";
import { TRAITS } from "../data/column-types.js";
import type { Plan } from "../spec/plan.js";
import { type PlannedStep, planStep } from "../spec/plan.js";
import type { Settings } from "../spec/settings.js";
import { Box } from "../state/box.js";
import { milliseconds } from "../time/duration.js";
import type { BoundStep } from "./bound-step.js";
import type { RowHolder } from "./holder.js";

const MOST_HELD = 1_000_000;

interface Waiting {
  readonly time: number;
  readonly row: HeldRow;
}

function refuseJumps(step: BoundStep, maxJump: string): void {
  const clock = step.clock();
  const { trusted, column } = clock;
  // With `idle`, a silence moves this clock too.
  clock.onMove = () => {};
  const longest = milliseconds(maxJump);
  step.check((row) => {
    const latest = Number.isNaN(trusted.unconfirmed) ? trusted.now : Math.max(trusted.now, trusted.unconfirmed);
    if (!(column.values[row] - latest > longest) || latest === Number.NEGATIVE_INFINITY) return;
    const [time, now] = [column.values[row], latest].map(TRAITS.datetime.toText);
    step.reject(`${time} is more than ${maxJump} after the stream's ${now} (see --max-jump)`, column.name);
  });
}

function sortRows(step: BoundStep, delay: number): Kernel {
  const clock = step.clock();
  const { values: times } = clock.column;
  const waiting = step.history(
    "waiting",
    new Heap<Waiting>(
      (a, b) => a.time - b.time || a.row.number - b.row.number,
      is.record<Waiting>({ time: is.limit, row: isHeldRow }),
    ),
  );
  /** The clock as it stood when rows were last let out. */
  const latest = step.history("latest", new Box(Number.NEGATIVE_INFINITY, is.limit));
  let holder: RowHolder;
  const releaseUntil = (time: number): void => {
    while (waiting.size > 0 && waiting.peek().time <= time) holder.release(waiting.pop().row);
  };
  clock.holdsRows = () => waiting.size > 0;
  clock.onMove = () => {
    releaseUntil(clock.now - delay);
    if (clock.now > latest.value) latest.value = clock.now;
  };
  return {
    bind(out) {
      holder = out.holder() as RowHolder;
      holder.earliest = () => latest.value - delay;
      return (row) => {
        // A row without a time keeps its place among those that came with it.
        const time = Number.isNaN(times[row])
          ? Math.max(latest.value, clock.trusted.unconfirmed || latest.value)
          : times[row];
        waiting.push({ time, row: holder.hold(row) });
        releaseUntil(latest.value - delay);
        if (waiting.size <= MOST_HELD) return;
        step.warn(`more than ${MOST_HELD} rows are waiting, so some go early. Use a shorter lateness.`);
        holder.release(waiting.pop().row);
      };
    },
    finish: () => releaseUntil(Number.POSITIVE_INFINITY),
  };
}

const timeKeeper = defineOperator({
  name: "Lateness",
  summary:
    "Refuses a row that jumps too far, holds the others until the clock is `lateness` past them, and sorts them.",
  learns: "history",
  options: { lateness: duration, maxJump: duration.optional(), ...timeOption },
  example: { params: { lateness: "5s" }, settings: { time: "t" }, input: ["t", "2", "1"], output: ["t", "1", "2"] },
  create(context, { lateness, maxJump }) {
    const step = context as BoundStep;
    if (maxJump !== undefined) refuseJumps(step, maxJump);
    return milliseconds(lateness) > 0 ? sortRows(step, milliseconds(lateness)) : { bind: () => undefined };
  },
});

/**
 * The step that the settings `lateness` and `maxJump` put before all others, if either is set. Where the pipeline names
 * no time column, it goes by that of the first step to name one.
 */
function latenessSteps(settings: Settings, steps: readonly PlannedStep[]): PlannedStep[] {
  const { lateness = "0", maxJump } = settings;
  const { time = steps.find(({ options }) => options.time !== undefined)?.options.time } = settings;
  const sorts = milliseconds(lateness) > 0;
  if (!sorts && maxJump === undefined) return [];
  return [planStep(timeKeeper.definition, { lateness, maxJump, time }, sorts ? "lateness" : "max-jump")];
}

/** A pipeline's steps, behind those that its settings add. */
export function allSteps({ settings, steps, extras }: Plan): PlannedStep[] {
  return [...latenessSteps(settings, steps), ...extras.labelSteps(settings), ...steps];
}
