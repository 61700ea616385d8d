import { linesOf } from "../caret.js";
import type { Batch } from "../data/batch.js";
import { CellReader } from "../data/cell-reader.js";
import { columnNamed, findColumn, MissingColumn } from "../input/match-columns.js";
import { Survey } from "../input/survey.js";
import type { Heirs, Legacy } from "../saved/carry-over.js";
import type { Extras } from "../spec/extras.js";
import { idleOptions, isFitted, type Plan, type PlannedStep } from "../spec/plan.js";
import type { Settings } from "../spec/settings.js";
import { Chain } from "./chain.js";
import { environmentFor, type Setting } from "./environment.js";
import { WARMUP } from "./frame.js";
import type { Journal } from "./journal.js";
import { allSteps } from "./lateness.js";
import { needsRows } from "./later-warmup.js";
import type { Recording } from "./recording.js";
import type { Environment } from "./schema.js";
import { forWarmupRows, Stage } from "./stage.js";
import { StepColumns } from "./step-columns.js";
import { type Classes, ClassSurvey } from "./target.js";

/** Asks for passes over the rows to fit on: each function that it yields is to be given all of them, in order. */
type Passes<Result> = Generator<(batch: Batch) => void, Result>;

/** The rows to fit on: the index of the stage that they go into, and what takes them all through the chain from there. */
interface Material {
  readonly from: number;
  feed(chain: Chain): Passes<void>;
}

/** Once the rows pass through this many stages to be fitted on, they are recorded. Fewer do not repay it. */
const STAGES_A_RECORDING = 16;

function recorded(recording: Recording): Material {
  return {
    from: recording.from,
    // biome-ignore lint/correctness/useYield: the rows are at hand, so this asks for no pass
    *feed() {
      recording.play();
    },
  };
}

const INPUT: Material = {
  from: 0,
  *feed(chain) {
    yield (batch) => chain.push(batch, WARMUP);
  },
};

/** Runs the rows through the stages so far, for the sake of `tail`, and leaves no trace of it. */
function* rehearse(chain: Chain, { from, feed }: Material, tail: () => void): Passes<void> {
  const { journal } = chain.environment;
  const tally = { ...journal.tally };
  chain.tail = tail;
  journal.rehearsing = chain.isFitting = true;
  try {
    yield* feed(chain);
    chain.flush(from);
  } finally {
    journal.rehearsing = chain.isFitting = false;
    Object.assign(journal.tally, tally);
    chain.rewind(from);
  }
}

function* findClasses(chain: Chain, material: Material, step: PlannedStep): Passes<Classes> {
  const supervision = step.definition.supervision?.(step.options);
  if (supervision === undefined) return undefined;
  const columns = new StepColumns(step, chain.schema, chain.environment);
  const survey = new ClassSurvey(columns, supervision);
  yield* rehearse(chain, material, () => forWarmupRows(columns, (row) => survey.add(row)));
  return survey.classes();
}

/** A slip in the target's name would otherwise go unseen, and the label be scaled along with the features. */
function checkNamedColumns({ stages, schema }: Chain, { target, key = [], time }: Settings): void {
  const schemas = [...stages.map(({ main }) => main.schema), schema];
  const named = [["target", target], ["time", time], ...key.map((part) => ["key", part] as const)] as const;
  for (const [role, name] of named) {
    if (name !== undefined && !schemas.some(({ columns }) => findColumn(columns, name)))
      columnNamed(schemas[0].columns, name, role);
  }
}

/** Fits the steps in order, each on the output of those before it. With no rows there is nothing to fit. */
export function* fitSteps(plan: Plan, run: Omit<Setting, "settings">, legacy?: Legacy): Passes<Chain | undefined> {
  const setting = { ...run, settings: plan.settings };
  const { settings, journal } = setting;
  for (const warning of plan.steps.flatMap(idleOptions)) journal.warn(warning);
  const survey = new Survey(new CellReader(settings.nullValues), settings);
  yield (batch) => survey.add(batch);
  if (survey.rows === 0) return undefined;
  for (const warning of survey.slips()) journal.warn(warning);
  const known = legacy?.columns ?? [];
  const environment = environmentFor(setting, [
    ...known,
    ...survey.columns().filter(({ name }) => !findColumn(known, name)),
  ]);
  try {
    return yield* fitChain(plan, environment, legacy);
  } catch (error) {
    if (!(error instanceof MissingColumn) || survey.hasHeaders || setting.wholeInput) throw error;
    const hint = `If it comes only after the warm-up, declare it: --types ${error.column}=number, or =text.`;
    const [problem, ...place] = linesOf(error.message);
    throw new MissingColumn([`${problem} ${hint}`, ...place].join("\n"), error.column);
  }
}

interface Aids {
  /** Hears of each step before it is fitted. */
  readonly made?: (step: PlannedStep) => void;
  readonly heirs?: Heirs | undefined;
  readonly record?: Extras["record"];
}

/** Appends steps to a chain, as far as this material can fit them. */
function* extend(
  chain: Chain,
  steps: readonly PlannedStep[],
  given: Material,
  { made, heirs, record }: Aids = {},
): Passes<void> {
  const { environment } = chain;
  chain.pending = [];
  let material = given;
  let emitter = -1;
  let recordsAt = given.from + STAGES_A_RECORDING;
  for (const [place, step] of steps.entries()) {
    const heir = heirs?.stageFor(step, chain);
    if (heir === undefined && emitter >= 0 && needsRows(step) && !environment.wholeInput) {
      chain.postpone(place - emitter - 1, steps.slice(emitter + 1));
      return;
    }
    const learns = heir === undefined && (isFitted(step) || step.definition.findsTypes);
    const recording = learns && chain.stages.length >= recordsAt && !environment.labels ? record?.(chain) : undefined;
    const stage = heir ?? new Stage(step, chain.schema, environment, yield* findClasses(chain, material, step));
    if (heir === undefined) heirs?.claim(stage, chain);
    made?.(step);
    if (learns) {
      stage.startFitting();
      yield* rehearse(chain, material, () => {
        recording?.add();
        stage.fit();
      });
    }
    if (recording?.isWhole) material = recorded(recording);
    if (recording !== undefined) recordsAt = recording.from + STAGES_A_RECORDING;
    chain.append(stage);
    if (step.definition.emits) emitter = place;
  }
  checkNamedColumns(chain, environment.settings);
}

function* fitChain(plan: Plan, environment: Environment, legacy?: Legacy): Passes<Chain> {
  const { intake } = environment;
  for (;;) {
    const chain = new Chain(environment);
    let strictAtFirst: number | undefined;
    chain.rows = chain.firstRow = legacy?.rows ?? 0;
    const made = (step: PlannedStep): void => {
      if (isFitted(step)) strictAtFirst ??= intake.strictViews;
    };
    const heirs = legacy && new (plan.extras.carrying().Heirs)(legacy);
    yield* extend(chain, allSteps(plan), INPUT, { made, heirs, record: plan.extras.record });
    // A row that a later step cannot read must teach the earlier ones nothing, but what a step reads is known
    // only once those before it are fitted. Where that turns out to matter, fit again.
    if (strictAtFirst === undefined || strictAtFirst === intake.strictViews) return chain;
  }
}

/** Fits the pending steps on at most so many of the rows that wait for them. Those rows still wait. */
export function fitPending(chain: Chain, most: number): void {
  const from = chain.stages.length;
  const { pending } = chain;
  const replay = chain.stages[from - 1].main.fresh?.startWarmup(most);
  // The rows are at hand, so this asks for no pass.
  function* feed(): Passes<void> {
    replay?.(() => chain.flow(from));
  }
  try {
    extend(chain, pending, { from, feed }).next();
  } catch (error) {
    chain.postpone(chain.stages.length - from, pending);
    throw error;
  }
}

/** The chain that a legacy is enough for; undefined if some step has to see rows first. */
export function inheritChain(plan: Plan, journal: Journal, legacy: Legacy): Chain | undefined {
  const setting = { settings: plan.settings, wholeInput: false, journal };
  try {
    const { done, value } = fitChain(plan, environmentFor(setting, legacy.columns), legacy).next();
    return done ? value : undefined;
  } catch (error) {
    if (error instanceof MissingColumn) return undefined;
    throw error;
  } finally {
    journal.rehearsing = false;
  }
}
