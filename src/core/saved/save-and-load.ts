import { PipelineError } from "../errors.js";
import type { Engine } from "../run/engine.js";
import { type Plan, planPipeline, resolvedSpec, withSettings } from "../spec/plan.js";
import { Registry } from "../spec/registry.js";
import type { PipelineOptions } from "../spec/settings.js";
import { unpackState } from "./check-state.js";
import { type Json, Packer, pack } from "./pack.js";
import { checksum, loading, type Snapshot, seal } from "./snapshot.js";

/** The settings that say how a run behaves, not what its results are, and so may differ from the saved ones. */
export type RunOverrides = Pick<PipelineOptions, "freeze" | "onError" | "warmupTimeout" | "idle">;

/** Tells apart pipelines that give different results. */
function pipelineHash(plan: Plan): string {
  const { onError: _, warmupTimeout: __, maxColumns: ___, idle: ____, ...shaping } = resolvedSpec(plan);
  return checksum(shaping);
}

/** Whether a snapshot is of this pipeline. It is planned afresh, since options may have been added since it was saved. */
export function isSnapshotOf(snapshot: Snapshot, plan: Plan): boolean {
  try {
    return (
      pipelineHash(planOf(snapshot, new Registry(plan.steps.map(({ definition }) => definition)))) ===
      pipelineHash(plan)
    );
  } catch (error) {
    if (error instanceof PipelineError) return false;
    throw error;
  }
}

/** `plan` is the pipeline to record, where the engine's own has settings that are for this run only. */
export function takeSnapshot(engine: Engine, position?: Json, plan: Plan = engine.plan): Snapshot {
  return seal({ pipeline: resolvedSpec(plan), state: pack(engine.save()), position });
}

/** The same for `writeJson` to write. It holds no copy of the state, and so is good only until the next row. */
export function snapshotInPlace(engine: Engine, position?: Json, plan: Plan = engine.plan): Snapshot<Packer> {
  return seal({ pipeline: resolvedSpec(plan), state: new Packer(engine.save()), position });
}

export function planOf({ pipeline }: Snapshot, registry: Registry, overrides: PipelineOptions = {}): Plan {
  return planPipeline(withSettings(pipeline, overrides), registry);
}

/** Puts a snapshot that `unseal` has passed into a new engine of the same pipeline. */
export function restore(engine: Engine, { state }: Snapshot): void {
  loading(() => engine.load(unpackState(state)));
}

/** Puts what it can of another pipeline's snapshot into an engine that has had no row. `registry` has that pipeline's operators. */
export function carryOver(engine: Engine, snapshot: Snapshot, registry: Registry): void {
  const plan = planOf(snapshot, registry.with(engine.plan.steps));
  loading(() => engine.inherit(unpackState(snapshot.state), plan));
}
