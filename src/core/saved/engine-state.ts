import type { InputRow } from "../data/batch.js";
import type { InputColumn } from "../data/column.js";
import type { Rejection } from "../errors.js";
import type { InputProfile } from "../profile/input-profile.js";
import { Chain } from "../run/chain.js";
import { environmentFor } from "../run/environment.js";
import { Journal, type Tally } from "../run/journal.js";
import { allSteps } from "../run/lateness.js";
import { startsWarmup } from "../run/later-warmup.js";
import { type SavedStage, Stage } from "../run/stage.js";
import { type SavedTrainingInput, TrainingInput } from "../run/training-input.js";
import type { Plan, PlannedStep } from "../spec/plan.js";
import type { Legacy } from "./carry-over.js";
import { redeclare } from "./redeclare.js";

export interface SavedChain {
  wholeInput: boolean;
  columns: InputColumn[];
  rows: number;
  lateness?: SavedStage | undefined;
  labels?: SavedStage | undefined;
  /** As a model, it goes on from its history. */
  keepsHistory?: boolean | undefined;
  steps: SavedStage[];
  /** How many more steps wait for a warm-up of their own. */
  pending?: number | undefined;
  training?: SavedTrainingInput | undefined;
}

/** All that an engine needs to go on, as a snapshot holds it before it is packed. */
export interface EngineState {
  held: InputRow[];
  tally: Tally;
  evictedBefore: number;
  /** Bad rows that are to be reported in their places, each after so many of the held rows. */
  errors?: [number, Rejection][] | undefined;
  /** What the steps will take from an earlier pipeline when the warm-up ends. */
  legacy?: Legacy | undefined;
  /** Absent during the warm-up. */
  chain?: SavedChain | undefined;
  /** Only `fit` keeps one, and in format 1 did not. */
  profile?: InputProfile | undefined;
}

export function saveChain({ environment, stages, rows, training, pending, keepsHistory }: Chain): SavedChain {
  const { intake, wholeInput } = environment;
  const columns = intake.columns.map(({ name, path, type, order, declared, quoted, supplied, reserved }) => ({
    name,
    path,
    type,
    order,
    declared,
    quoted,
    supplied,
    reserved,
  }));
  const steps = stages.map((stage) => stage.save());
  const [lateness, labels] = ["Lateness", "LateLabels"].map((name) =>
    stages[stages.length - steps.length]?.step.definition.name === name ? steps.shift() : undefined,
  );
  return {
    wholeInput,
    columns,
    rows,
    lateness,
    labels,
    keepsHistory: keepsHistory || undefined,
    steps,
    pending: pending.length || undefined,
    ...(training && { training: { ...training.known } }),
  };
}

/** `index` is the place among the pipeline's own steps; it is below 0 for one that a setting adds. */
type Amend = (stage: Stage, index: number, chain: Chain) => void;

/** Builds the steps again on the saved columns. `amend` may change a stage's state before its outputs are fixed. */
export function restoreChain(saved: SavedChain, plan: Plan, journal: Journal, amend?: Amend): Chain {
  const isRead = (name: string): boolean =>
    rebuild(saved, plan, new Journal({}, true)).stages.some(({ main }) =>
      [...main.read.values()].some(({ store }) => "name" in store && store.name === name),
    );
  return rebuild(
    { ...saved, columns: redeclare(saved.columns, plan.settings.types ?? {}, isRead) },
    plan,
    journal,
    amend,
  );
}

function addedState({ label }: PlannedStep, { lateness, labels }: SavedChain): SavedStage | undefined {
  if (label === "labels") return labels;
  // `apply` may have set a lateness where the model had only a greatest jump.
  return label !== "lateness" || Object.hasOwn(lateness?.history ?? {}, "waiting") ? lateness : undefined;
}

function rebuild(saved: SavedChain, plan: Plan, journal: Journal, amend?: Amend): Chain {
  const { steps, settings } = plan;
  const chain = new Chain(environmentFor({ settings, wholeInput: saved.wholeInput, journal }, saved.columns));
  const restore = (step: PlannedStep, state: SavedStage | undefined): Stage => {
    const stage = new Stage(step, chain.schema, chain.environment, state?.classes);
    if (state !== undefined) stage.load(state);
    return stage;
  };
  if (saved.steps.length + (saved.pending ?? 0) !== steps.length)
    throw new Error("it has state for another number of steps");
  const all = allSteps(plan);
  const added = all.length - steps.length;
  for (const [place, step] of all.slice(0, added + saved.steps.length).entries()) {
    const stage = restore(step, place < added ? addedState(step, saved) : saved.steps[place - added]);
    amend?.(stage, place - added, chain);
    chain.append(stage);
  }
  const { waiting } = saved.lateness?.history ?? {};
  if (Array.isArray(waiting) && waiting.length > 0 && all[0]?.label !== "lateness")
    journal.warn(`the ${waiting.length} rows that the saved lateness held are left out, since there is none now.`);
  chain.keepsHistory = saved.keepsHistory ?? false;
  chain.pending = steps.slice(saved.steps.length);
  if (chain.pending.length > 0 && !startsWarmup(steps, saved.steps.length - 1)) throw new Error("a step has no state");
  chain.rows = saved.rows;
  chain.training = saved.training && new TrainingInput(saved.training);
  return chain;
}
