import type { Engine } from "../core/run/engine.js";
import type { Summary } from "../core/run/journal.js";
import type { Stage } from "../core/run/stage.js";
import { KeyTable } from "../core/state/key-table.js";

export interface StepStatus {
  /** Its place in the pipeline, from 1. */
  readonly number: number;
  readonly operator: string;
  /** Undefined in a step that keeps no keys. */
  readonly keys: number | undefined;
  readonly evicted: number;
}

/** How a run stands, or one of a Kafka worker's partitions. Nothing in it is a value from the data, but for the latest time. */
export interface Status {
  readonly summary: Summary;
  readonly driftAlarms: number;
  readonly isWarmingUp: boolean;
  readonly warmupRows: number;
  /** The latest time that the stream can be trusted to have reached by its rows, if any step goes by time. */
  readonly eventTime: number | undefined;
  /** Those that are fitted. */
  readonly steps: readonly StepStatus[];
  /** When its state was last saved or loaded, and how many rows have come since. */
  readonly checkpoint?: { readonly time: number; readonly unsaved: number } | undefined;
  readonly partition?: number;
  /** Offsets of the partition that are still to be read, if the brokers have said. */
  readonly lag?: number | undefined;
}

function keysOf({ main: { state } }: Stage): number | undefined {
  const members = [...state.history.members.values(), ...state.learnt.members.values()];
  return members.find((member) => member instanceof KeyTable)?.size;
}

/**
 * Reads an engine on demand, and so costs a row nothing. It counts from when it was made: saved counts fall back a little
 * after a crash, which a monitor would take for a new start and a burst of all the rows there ever were.
 */
export class Meter {
  private readonly inherited: Summary;
  private readonly evictedBefore: ReadonlyMap<Stage, number>;

  constructor(private readonly engine: Engine) {
    this.inherited = engine.summary;
    this.evictedBefore = new Map(engine.chain?.stages.map((stage) => [stage, stage.evicted]));
  }

  get summary(): Summary {
    const { summary } = this.engine;
    for (const name of Object.keys(summary) as (keyof Summary)[]) summary[name] -= this.inherited[name];
    return summary;
  }

  get status(): Status {
    const { engine, summary } = this;
    const stages = engine.chain?.stages ?? [];
    const eventTime = stages.find(({ main }) => main.ownClock !== undefined)?.main.ownClock?.trusted.latest;
    return {
      summary,
      driftAlarms: engine.journal.driftAlarms,
      isWarmingUp: engine.fitted === undefined,
      warmupRows: engine.waiting,
      eventTime: Number.isFinite(eventTime) ? eventTime : undefined,
      steps: engine.plan.steps.flatMap((step, index) => {
        const stage = stages.find((each) => each.step === step);
        if (stage === undefined) return [];
        const evicted = stage.evicted - (this.evictedBefore.get(stage) ?? 0);
        return { number: index + 1, operator: step.definition.name, keys: keysOf(stage), evicted };
      }),
    };
  }
}
