import { messageOf } from "../../core/errors.js";
import { nodeCrypto } from "../../lazy-imports/packages.js";
import type { Commit, Member, OutMessage, TransactionalProducer } from "./client.js";
import { isOfKind } from "./client-errors.js";
import type { Cluster } from "./cluster.js";
import type { WorkerSettings } from "./options.js";

/** A stall or a change of coordinator costs a transaction or two. So many in a row have a cause that will stay. */
const MOST_FAILURES = 5;

/** The open transaction has failed. The worker can go on from the last one that the brokers have. */
export class TransactionFailed extends Error {}

/**
 * A worker's transactions, each of which holds all that its partitions write from one checkpoint to the next.
 * Its id is its own. What fences a worker that has lost its partitions is the group's generation, which goes with the
 * offsets (KIP-447).
 */
export class Transactions {
  private readonly id: string;
  private producer: TransactionalProducer | undefined;
  /** Defined while a transaction is open. */
  private begun: Promise<void> | undefined;
  private isBroken = false;
  private failures = 0;

  constructor(
    private readonly cluster: Cluster,
    private readonly member: Member,
    private readonly settings: WorkerSettings,
  ) {
    this.id = `${settings.group}.${nodeCrypto().randomUUID()}`;
  }

  /** Takes a new producer, which settles whatever the one before it had open. */
  async connect(): Promise<void> {
    const { cluster, producer: old } = this;
    const { checkpointInterval, sessionTimeout } = this.settings;
    // Whoever takes over from a worker that has died waits for its transaction to time out.
    this.producer = this.member.transactional?.(this.id, checkpointInterval + sessionTimeout);
    if (this.producer !== undefined) await cluster.open(this.producer, `start transactions as ${this.id}`);
    if (old !== undefined) void cluster.leave(old);
    this.isBroken = false;
  }

  async send(topic: string, messages: readonly OutMessage[]): Promise<void> {
    if (messages.length > 0) await this.within((producer) => this.cluster.send(topic, messages, producer));
  }

  async commit(offsets: readonly Commit[]): Promise<void> {
    await this.within((producer) => this.cluster.bounded("commit a transaction", producer.commit(offsets)));
    [this.begun, this.failures] = [undefined, 0];
  }

  /** Never fails: what it cannot abort is settled by `recover`, or by the transaction's timeout. */
  async abort(): Promise<void> {
    const { cluster, producer, begun } = this;
    this.begun = undefined;
    if (producer === undefined || begun === undefined) return;
    await cluster.bounded("abort a transaction", producer.abort()).catch(() => {
      this.isBroken = true;
    });
  }

  /** Call before state is loaded: until then, a commit that failed may yet turn out to have gone through. */
  async recover(): Promise<void> {
    if (this.isBroken) await this.connect();
  }

  private async within(work: (producer: TransactionalProducer) => Promise<unknown>): Promise<void> {
    if (this.begun === undefined) await this.recover();
    const { cluster, producer, settings } = this;
    try {
      if (producer === undefined) throw new Error("there is no transactional producer");
      this.begun ??= cluster.bounded("begin a transaction", producer.begin());
      await this.begun;
      await work(producer);
    } catch (error) {
      this.isBroken = true;
      if (isOfKind(error, "denied", "tooLarge", "invalidRecord") || ++this.failures >= MOST_FAILURES) throw error;
      settings.warn(`${messageOf(error)} Going back to the last checkpoint.`);
      throw new TransactionFailed();
    }
  }
}
