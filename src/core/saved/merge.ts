import { PipelineError, quote } from "../errors.js";
import { mergeProfiles } from "../profile/input-profile.js";
import { emptyTally, Journal } from "../run/journal.js";
import { type SavedStage, Stage } from "../run/stage.js";
import { isFitted, type Plan, resolvedSpec } from "../spec/plan.js";
import { unpackState } from "./check-state.js";
import { type EngineState, restoreChain, type SavedChain, saveChain } from "./engine-state.js";
import { pack } from "./pack.js";
import { checksum, loading, type Snapshot, seal } from "./snapshot.js";

const WAY_OUT = "Fit one model on all the rows instead.";

/** What a shard has learnt, without its history. */
function learningOf({ chain }: EngineState, index: number): SavedChain {
  if (chain === undefined || chain.pending)
    throw new PipelineError(`model ${index + 1} is still in its warm-up, and has nothing to merge.`);
  const steps = chain.steps.map(({ classes, learnt, fitted }) => ({ classes, learnt, fitted }));
  return { ...chain, rows: 0, lateness: undefined, labels: undefined, keepsHistory: undefined, steps };
}

function checkAlike(snapshots: readonly Snapshot[], shards: readonly SavedChain[]): void {
  const pipelineOf = ({ pipeline: { steps, target, key, time, types, nullValues } }: Snapshot): string =>
    checksum({ steps, target, key, time, types, nullValues });
  const other = snapshots.findIndex((snapshot) => pipelineOf(snapshot) !== pipelineOf(snapshots[0]));
  if (other > 0)
    throw new PipelineError(
      `model ${other + 1} has other steps or options than model 1. Fit every shard with one pipeline file.`,
    );
  const columns = shards.map(
    (shard) => new Set(shard.columns.map(({ name, type }) => `${quote(name)} of type ${type}`)),
  );
  for (const [index, own] of columns.entries()) {
    const odd = [...own, ...columns[0]].find((column) => own.has(column) !== columns[0].has(column));
    if (odd !== undefined)
      throw new PipelineError(`only one of models 1 and ${index + 1} has a column ${odd}. ${WAY_OUT}`);
  }
}

function mergeStage(stage: Stage, others: readonly SavedStage[]): void {
  const { main, step, classes } = stage;
  if (!isFitted(step)) return;
  const refuse = (reason: string): never => main.fail(`it cannot be merged, since ${reason}. ${WAY_OUT}`);
  if (step.definition.mergeable === false) refuse("what it learns depends on the order of the rows");
  const dependent = [...main.read.values()].find(({ learntBy }) => learntBy !== undefined);
  if (dependent)
    refuse(
      `it learnt from ${quote(dependent.name)} as ${dependent.learntBy} left it, which differs from shard to shard`,
    );
  if (main.schema.filteredBy)
    refuse(`it learnt from the rows that ${main.schema.filteredBy} kept, which differ from shard to shard`);
  const { learnt, fitted } = main.state;
  if (learnt.members.size === 0 || !learnt.mergeable) refuse("it keeps no summary of the rows that could be added up");
  for (const saved of others) {
    if (checksum(saved.classes ?? []) !== checksum(classes ?? [])) refuse("the shards' targets have different classes");
    const twin = new Stage(step, main.schema, main.environment, classes);
    try {
      twin.load(saved);
    } catch {
      refuse("it works on different columns in different shards");
    }
    learnt.merge(twin.main.state.learnt);
    fitted.merge(twin.main.state.fitted);
  }
}

/** One model from those that were fitted on the shards of an input, in order. `plan` is the first one's pipeline. */
export function mergeSnapshots(
  snapshots: readonly Snapshot[],
  plan: Plan,
  warning?: (message: string) => void,
): Snapshot {
  const states = snapshots.map(({ state }) => loading(() => unpackState(state)));
  const shards = states.map(learningOf);
  checkAlike(snapshots, shards);
  if (states.some(({ chain }) => chain?.keepsHistory))
    warning?.(
      "a merged model keeps no history: its lags and windows start empty, and rows that the models still held are left out.",
    );
  const [first, ...rest] = shards;
  const amend = (stage: Stage, index: number): void => {
    if (rest.length > 0 && index >= 0)
      mergeStage(
        stage,
        rest.map(({ steps }) => steps[index]),
      );
  };
  const chain = loading(() => restoreChain(first, plan, new Journal({ warning }, false), amend));
  const evictedBefore = chain.stages.reduce((total, stage) => total + stage.evicted, 0);
  const profile = states.map((shard) => shard.profile).reduce(mergeProfiles);
  const state: EngineState = { held: [], tally: emptyTally(), evictedBefore, chain: saveChain(chain), profile };
  return seal({ pipeline: resolvedSpec(plan), state: pack(state) });
}
