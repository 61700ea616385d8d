import { PipelineError } from "../../core/errors.js";
import type { OffsetRange } from "./client.js";

interface FetchedRecord {
  readonly offset: string;
  readonly key: Buffer | null;
  /** kafkajs steps over such a record, and does not deliver it. */
  isControlRecord: boolean;
  readonly batchContext?: { readonly producerId: string; readonly inTransaction: boolean };
}

export interface FetchedPartition {
  readonly partition: number;
  readonly lastStableOffset: string;
  readonly preferredReadReplica?: number;
  abortedTransactions: { readonly producerId: string; readonly firstOffset: string }[];
  messages: FetchedRecord[];
}

interface Wanted {
  readonly partition: number;
  readonly fetchOffset: string;
}

/** A member reads one topic. */
interface Request {
  readonly topics: readonly { readonly topic: string; readonly partitions: readonly Wanted[] }[];
  readonly maxWaitTime?: number;
}

type Fetch = (request: Request) => Promise<{ responses: { partitions: FetchedPartition[] }[] }>;

interface Cluster {
  findBroker(which: object): Promise<{ fetch: Fetch }>;
}

const CREATE_CLUSTER = "private:Kafka:createCluster";

/** Hides the messages of aborted transactions, as the Java client does. The broker lists these in no useful order. */
export function hideAborted(fetched: FetchedPartition): void {
  const ahead = fetched.abortedTransactions.toSorted((a, b) => Number(b.firstOffset) - Number(a.firstOffset));
  if (ahead.length === 0) return;
  const aborting = new Set<string | undefined>();
  for (const record of fetched.messages) {
    while (Number(ahead.at(-1)?.firstOffset) <= Number(record.offset)) aborting.add(ahead.pop()?.producerId);
    const { producerId, inTransaction } = record.batchContext ?? {};
    const isAbortMarker = record.isControlRecord && record.key?.readInt16BE(2) === 0;
    if (isAbortMarker) aborting.delete(producerId);
    else if (inTransaction && aborting.has(producerId)) record.isControlRecord = true;
  }
  fetched.abortedTransactions = [];
}

/** No records have come, though the log goes on. */
function isStuck({ messages, lastStableOffset, preferredReadReplica = -1 }: FetchedPartition, at: string): boolean {
  return messages.length === 0 && preferredReadReplica < 0 && Number(at) < Number(lastStableOffset);
}

/**
 * Stands between one consumer of kafkajs and its brokers, to make up for two faults in how it reads a response. It
 * mistakes aborted transactions that overlap, and it fetches for ever a batch that compaction has emptied.
 */
export class Fetches {
  readonly emptyRanges = new Map<number, OffsetRange>();
  private readonly mended = new WeakSet<object>();

  /** A view of the client whose consumers fetch through this. The client itself is not changed. */
  mend<Kafka extends object>(kafka: Kafka): Kafka {
    const key = Object.getOwnPropertySymbols(kafka).find(({ description }) => description === CREATE_CLUSTER);
    if (key === undefined)
      throw new PipelineError("this kafkajs is not one that fe-stream knows. Install version 2.2.");
    const create = (kafka as Record<symbol, (options: object) => Cluster>)[key];
    return Object.create(kafka, { [key]: { value: (options: object) => this.intercept(create(options)) } });
  }

  private intercept(cluster: Cluster): Cluster {
    const findBroker = cluster.findBroker.bind(cluster);
    cluster.findBroker = async (which) => {
      const broker = await findBroker(which);
      if (this.mended.has(broker)) return broker;
      this.mended.add(broker);
      const fetch = broker.fetch.bind(broker);
      broker.fetch = (request) => this.fetch(fetch, request);
      return broker;
    };
    return cluster;
  }

  private async fetch(fetch: Fetch, request: Request): ReturnType<Fetch> {
    const response = await fetch(request);
    const [{ topic, partitions }] = request.topics;
    const all = response.responses.flatMap((each) => each.partitions);
    for (const wanted of partitions) {
      const fetched = all.find(({ partition }) => partition === wanted.partition);
      if (fetched === undefined) continue;
      if (isStuck(fetched, wanted.fetchOffset)) {
        // Other partitions may have filled the response. Asked for alone, one gets at least a whole batch.
        const again = await fetch({ ...request, maxWaitTime: 0, topics: [{ topic, partitions: [wanted] }] });
        const alone = again.responses[0]?.partitions[0];
        if (alone !== undefined && isStuck(alone, wanted.fetchOffset))
          alone.messages = [{ offset: wanted.fetchOffset, key: null, isControlRecord: true }];
        Object.assign(fetched, alone);
      }
      hideAborted(fetched);
      this.noteEmptyRange(fetched, Number(wanted.fetchOffset));
    }
    return response;
  }

  private noteEmptyRange({ partition, messages }: FetchedPartition, start: number): void {
    const to = Number(messages.at(-1)?.offset ?? -1) + 1;
    if (to <= start) return;
    const delivered = Number(messages.findLast(({ isControlRecord }) => !isControlRecord)?.offset ?? -1) + 1;
    const before = this.emptyRanges.get(partition);
    const goesOn = delivered <= start && before !== undefined && before.from <= start && start <= before.to;
    this.emptyRanges.set(partition, { from: goesOn ? before.from : Math.max(start, delivered), to });
  }
}
