import type { OutMessage } from "./client.js";
import type { WorkerSettings } from "./options.js";
import { isRow, type Results } from "./results.js";

/** The cluster itself, or a transaction on it. */
export interface Sender {
  send(topic: string, messages: readonly OutMessage[]): Promise<unknown>;
}

/** Delivers results in order. One lot is in flight while the next is made, and that is all that ever waits. */
export class Outbox {
  /** Once a delivery has failed this stays rejected, so that no checkpoint can pass what was lost. */
  delivered: Promise<void> = Promise.resolve();

  constructor(
    private readonly sender: Sender,
    private readonly settings: WorkerSettings,
    private readonly failed: (error: unknown) => void,
  ) {}

  async post(all: readonly Results[]): Promise<void> {
    if (all.length === 0) return;
    const results =
      all.length === 1
        ? all[0]
        : {
            outputs: all.flatMap(({ outputs }) => outputs),
            rejects: all.flatMap(({ rejects }) => rejects),
            encoded: new Map(all.flatMap(({ encoded }) => [...encoded])),
          };
    await this.delivered;
    this.delivered = this.deliver(results);
    this.delivered.catch(this.failed);
  }

  /** For when all that was posted since the last checkpoint is given up. */
  async clear(): Promise<void> {
    this.delivered = this.delivered.catch(() => {});
    await this.delivered;
  }

  private async deliver({ outputs, rejects, encoded }: Results): Promise<void> {
    const { outTopic, rejectsTopic, onOutput, schemas } = this.settings;
    if (outTopic !== undefined && schemas !== undefined) {
      await this.sender.send(outTopic, await schemas.frame(outTopic, outputs, encoded));
    } else if (outTopic !== undefined) {
      // Confluent's client rewrites the messages that it is given.
      await this.sender.send(outTopic, onOutput ? outputs.map((output) => ({ ...output })) : outputs);
    }
    if (rejectsTopic !== undefined) await this.sender.send(rejectsTopic, rejects);
    const rows = onOutput === undefined ? [] : outputs.filter(isRow);
    if (rows.length > 0) await onOutput?.(rows);
  }
}
