import { PipelineError } from "../../core/errors.js";
import type { Engine } from "../../core/run/engine.js";
import { isSnapshotOf, takeSnapshot } from "../../core/saved/save-and-load.js";
import { checksum, type Snapshot, VERSION } from "../../core/saved/snapshot.js";
import type { Plan } from "../../core/spec/plan.js";
import { Run } from "../../driver/run.js";
import { describeSteps } from "../../library/describe.js";
import type { SavedDeletions } from "./deletions.js";
import { checkHoldsNoRows } from "./key-share.js";

/** What a partition keeps in a snapshot's `position`, beside the pipeline's own state. */
export type Note = { model: string | null; deletions?: SavedDeletions };

/** The first release kept only the model's id. */
export function noteOf({ position = null }: Snapshot): Note {
  return position === null || typeof position === "string" ? { model: position } : (position as Note);
}

/** What every partition starts from. */
export class Template {
  readonly plan: Plan;
  /** Undefined if each partition has a warm-up of its own. */
  readonly model: Snapshot | undefined;
  /** Tells one model from another, whatever the run's settings. */
  readonly modelId: string | null;

  /** Whether the model was fitted to keep its history. */
  readonly keepsHistory: boolean;

  constructor(engine: Engine, skipsBadRows: boolean) {
    const { plan } = engine;
    if (engine.waiting > 0) {
      throw new PipelineError("the pipeline is in the middle of its warm-up. Pass a new one, or one that is fitted.");
    }
    if (engine.fitted === undefined && plan.settings.warmup === "all") {
      throw new PipelineError('a topic has no end, so warmup cannot be "all". Give a number of rows, or fit a model.');
    }
    this.plan =
      skipsBadRows && plan.settings.onError === "fail"
        ? { ...plan, settings: { ...plan.settings, onError: "skip" } }
        : plan;
    this.model = engine.chain && takeSnapshot(engine);
    this.keepsHistory = engine.chain?.keepsHistory === true;
    this.modelId = this.model === undefined ? null : checksum(this.model.state);
  }

  /** Refuses a model whose history cannot be shared out. */
  checkHistory(): void {
    const chain = this.model && new Run(this.plan).apply(this.model, true).engine.chain;
    if (chain !== undefined) checkHoldsNoRows(chain);
  }

  made(checkpoint: Snapshot): boolean {
    return isSnapshotOf(checkpoint, this.plan) && this.hasModelOf(checkpoint);
  }

  /**
   * An id comes from the form in which a model is saved, so that of an earlier format is no use. What a frozen model
   * has learnt can be compared instead. One that goes on learning has left nothing to compare.
   */
  private hasModelOf(checkpoint: Snapshot): boolean {
    const { model, modelId, plan } = this;
    const theirs = noteOf(checkpoint).model;
    if (checkpoint.version === VERSION || theirs === null || model === undefined) return theirs === modelId;
    const learnt = (snapshot: Snapshot): string => {
      const { chain } = new Run(plan).apply(snapshot).engine;
      return JSON.stringify(chain && describeSteps(chain, plan));
    };
    return !plan.settings.freeze || learnt(checkpoint) === learnt(model);
  }
}
