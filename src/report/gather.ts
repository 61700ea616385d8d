import type { Column } from "../core/data/column.js";
import type { Chain } from "../core/run/chain.js";
import type { Tally } from "../core/run/journal.js";
import type { Stage } from "../core/run/stage.js";
import type { Plan } from "../core/spec/plan.js";
import { Reservoir } from "../stats/sampling/reservoir.js";
import { type ExplainedStep, type Explanation, explain } from "./explanation.js";
import { watchSegments } from "./first-segments.js";
import { needsSample, picturesOf } from "./painters.js";
import type { Picture, Sample } from "./picture.js";
import { profilesIn } from "./shapes.js";
import type { Profile, Tap, Taps } from "./taps.js";

const SAMPLED_POINTS = 1500;
const MOST_SAMPLES = 12;

export interface ReportedStep extends ExplainedStep {
  readonly summary: string;
  readonly rowsIn: number;
  readonly rowsOut: number;
  readonly pictures: readonly Picture[];
}

/** All that the page shows. */
export interface Report {
  readonly input: Profile;
  readonly output: Profile;
  readonly steps: readonly ReportedStep[];
  readonly outputs: Explanation["outputs"];
  readonly tally: Tally;
  readonly lateColumns: readonly string[];
  /** Some step went on learning after it had transformed rows. */
  readonly online: boolean;
}

function watchSample(tap: Tap, x: Column, y: Column, seed: number): () => Sample {
  const reservoir = new Reservoir(SAMPLED_POINTS, 2, seed);
  const [xAt, yAt] = [tap.read(x).at, tap.read(y).at];
  const point = new Float64Array(2);
  tap.visit((row) => {
    const across = xAt(row);
    const up = yAt(row);
    if (typeof across !== "number" || typeof up !== "number") return;
    point[0] = across;
    point[1] = up;
    reservoir.add(point);
  });
  return () => {
    const [xs, ys] = reservoir.columns();
    return { x, y: y.name, points: Array.from(xs, (across, i) => [across, ys[i]]) };
  };
}

/** Each column that a step reads, against its target. */
function watchSamples({ step, main }: Stage, tap: Tap): Map<string, () => Sample> {
  const target = step.definition.supervision?.(step.options) && main.find(main.target.name);
  if (target === undefined) return new Map();
  const others = [...main.read.values()].filter(({ name }) => name !== target.name).slice(0, MOST_SAMPLES);
  return new Map(others.map((x) => [x.name, watchSample(tap, x, target, main.seed)]));
}

/** Watches only what the step's pictures will be drawn over. */
function watchStep(stage: Stage, before: Tap, after: Tap): (learnt: unknown) => Picture[] {
  const segments = watchSegments(stage, before, after);
  const atFirst = stage.main.kernel.describe?.();
  if (atFirst === undefined || profilesIn(atFirst)) return () => segments?.() ?? [];
  const profiles = new Map(Array.from(stage.main.read, ([name, column]) => [name, before.watch(column)]));
  const samples = needsSample(atFirst) ? watchSamples(stage, before) : new Map<string, () => Sample>();
  const [first] = samples.values();
  return (learnt) => [
    ...(segments?.() ?? []),
    ...picturesOf(learnt, {
      profile: (name) => profiles.get(name)?.(),
      sample: (name) => (samples.get(name ?? "") ?? first)?.(),
    }),
  ];
}

/** Sets the taps of a fitted chain to work. The function that it returns gives the report of the rows so far. */
export function gather(taps: Taps, chain: Chain, plan: Plan, headRows: number): () => Report {
  const input = taps.input.watchAll(headRows);
  const offset = chain.stages.length - plan.steps.length;
  const points = taps.points.slice(offset);
  const painters = plan.steps.map((_, i) => watchStep(chain.stages[offset + i], points[i], points[i + 1]));
  const output = chain.stages.length === 0 ? undefined : taps.output.watchAll(headRows);
  return () => {
    const { steps, outputs } = explain(chain, plan);
    const { warmup, freeze } = plan.settings;
    const before = input();
    const keepsLearning = plan.steps.some(({ learns }) => learns === "sketch" || learns === "sample");
    return {
      input: before,
      output: output?.() ?? before,
      steps: steps.map((step, i) => ({
        ...step,
        summary: plan.steps[i].definition.summary,
        rowsIn: points[i].rows,
        rowsOut: points[i + 1].rows,
        pictures: painters[i](step.learnt),
      })),
      outputs,
      tally: chain.environment.journal.tally,
      lateColumns: [...taps.lateColumns],
      online: keepsLearning && !freeze && warmup !== "all" && before.rows > warmup,
    };
  };
}
