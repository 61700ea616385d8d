import type { InputRow } from "../data/batch.js";
import type { InputColumn } from "../data/column.js";
import type { InputProfile } from "../profile/input-profile.js";
import { Chain } from "../run/chain.js";
import { environmentFor } from "../run/fitting.js";
import { Journal, type Tally } from "../run/journal.js";
import { latenessSteps } from "../run/lateness.js";
import { startsWarmup } from "../run/later-warmup.js";
import { type SavedStage, Stage } from "../run/stage.js";
import { type SavedTrainingInput, TrainingInput } from "../run/training-input.js";
import type { Plan, PlannedStep } from "../spec/plan.js";
import { redeclare } from "./redeclare.js";

export interface SavedChain {
  wholeInput: boolean;
  columns: InputColumn[];
  rows: number;
  lateness?: SavedStage | undefined;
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
  /** Absent during the warm-up. */
  chain?: SavedChain | undefined;
  /** Only `fit` keeps one, and in format 1 did not. */
  profile?: InputProfile | undefined;
}

export function saveChain({ environment, stages, rows, training, pending }: Chain): SavedChain {
  const { intake, settings, wholeInput } = environment;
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
  const lateness = latenessSteps(settings).length > 0 ? steps.shift() : undefined;
  return {
    wholeInput,
    columns,
    rows,
    lateness,
    steps,
    pending: pending.length || undefined,
    ...(training && { training: { ...training.known } }),
  };
}

type Amend = (stage: Stage, index: number) => void;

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

function rebuild(saved: SavedChain, { steps, settings }: Plan, journal: Journal, amend?: Amend): Chain {
  const chain = new Chain(environmentFor({ settings, wholeInput: saved.wholeInput, journal }, saved.columns));
  const restore = (step: PlannedStep, state: SavedStage | undefined): Stage => {
    const stage = new Stage(step, chain.schema, chain.environment, state?.classes);
    if (state !== undefined) stage.load(state);
    return stage;
  };
  if (saved.steps.length + (saved.pending ?? 0) !== steps.length)
    throw new Error("it has state for another number of steps");
  for (const step of latenessSteps(settings, steps)) {
    // `apply` may have set a lateness where the model had only a greatest jump.
    const fits = step.label !== "lateness" || Object.hasOwn(saved.lateness?.history ?? {}, "waiting");
    chain.append(restore(step, fits ? saved.lateness : undefined));
  }
  for (const [index, step] of steps.slice(0, saved.steps.length).entries()) {
    const stage = restore(step, saved.steps[index]);
    amend?.(stage, index);
    chain.append(stage);
  }
  chain.pending = steps.slice(saved.steps.length);
  if (chain.pending.length > 0 && !startsWarmup(steps, saved.steps.length - 1)) throw new Error("a step has no state");
  chain.rows = saved.rows;
  chain.training = saved.training && new TrainingInput(saved.training);
  return chain;
}
