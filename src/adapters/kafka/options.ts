import * as z from "zod";
import { columnName, count, duration } from "../../core/contract/options.js";
import { PipelineError } from "../../core/errors.js";
import { parseOptions } from "../../core/spec/parse-options.js";
import { milliseconds } from "../../core/time/duration.js";
import { createWriter } from "../../formats/write/writer.js";
import type { KafkaOutput } from "./results.js";
import { schemaFlags, schemaSettingsOf } from "./schemas/options.js";
import type { RegistryAuth } from "./schemas/registry.js";
import { Schemas } from "./schemas/schemas.js";

const topicName = z.string().regex(/^[\w.-]{1,249}$/, "a topic's name has letters, digits, '.', '_' and '-' only");
const period = z.union([count, duration]);

/** The options that are also flags of `fe-stream kafka`. */
export const workerSchema = z.object({
  group: z.string().min(1).describe("The consumer group. Its workers share the topic's partitions."),
  topic: topicName.describe("The topic to read: one JSON object a message."),
  outTopic: topicName.optional().describe("The topic to write rows to. Default: standard output."),
  rejectsTopic: topicName.optional().describe("Send bad messages here, with the reason, rather than stop."),
  stateTopic: topicName.optional().describe("The compacted topic for checkpoints: GROUP.TOPIC.state unless given."),
  fromBeginning: z.boolean().default(false).describe("A new group starts at the oldest message, not at the next."),
  messageColumns: z
    .record(columnName, z.string().regex(/^(key|timestamp|header\..+)$/, "expected key, timestamp or header.NAME"))
    .optional()
    .describe("Add parts of each message as columns, such as user=key,t=timestamp,tenant=header.tenant."),
  ...schemaFlags,
  forwardTombstones: z.boolean().default(false).describe("Pass messages without a value on to the output topic."),
  exactlyOnce: z
    .boolean()
    .default(false)
    .describe("Write in transactions, which show each row once, at a checkpoint. It needs Confluent's client."),
  carryOver: z
    .boolean()
    .default(false)
    .describe("If the pipeline has changed, take from the checkpoints the state of each step that has not."),
  keepHistory: z
    .boolean()
    .optional()
    .describe("Go on from the model's lags and windows. Default: if it was fitted with this."),
  partitioner: z
    .enum(["murmur2", "crc32", "none"])
    .default("murmur2")
    .describe("How the producers place keys, so that each partition takes a model's history of its own."),
  checkpointEvery: count.default(100_000).describe("The most messages of a partition between checkpoints."),
  checkpointInterval: period.default("5s").describe("The longest that a message waits for a checkpoint."),
  sessionTimeout: period.default("30s").describe("How long a silent worker keeps its partitions."),
  brokerTimeout: period.default("60s").describe("How long to wait for an answer from the brokers."),
  precision: z.int().optional().describe("The most decimals of a number that a step wrote."),
});

interface Hooks {
  /** For basic authentication with `schemaRegistry`. */
  readonly schemaRegistryAuth?: RegistryAuth | undefined;
  /** Stops the worker: it checkpoints and leaves the group. */
  readonly signal?: AbortSignal | undefined;
  /** Takes the rows, after `outTopic` if there is one. No checkpoint passes them until it has resolved. */
  readonly onOutput?: ((outputs: KafkaOutput[]) => unknown) | undefined;
  /** After each rebalance, once the state of the worker's partitions is loaded. */
  readonly onAssigned?: ((partitions: number[]) => void) | undefined;
  readonly onWarning?: ((message: string) => void) | undefined;
}

/** Periods are milliseconds, or text such as `30s`. */
export interface KafkaOptions extends z.input<typeof workerSchema>, Hooks {}

type Period = "checkpointInterval" | "sessionTimeout" | "brokerTimeout";

export interface WorkerSettings extends Omit<z.output<typeof workerSchema>, Period>, Record<Period, number>, Hooks {
  readonly stateTopic: string;
  readonly schemas?: Schemas | undefined;
  warn(message: string): void;
}

/** A timer with a longer delay fires at once. */
const LONGEST_MS = 2 ** 31 - 1;

function inMilliseconds(given: number | string): number {
  return Math.min(Math.max(1, Math.round(typeof given === "string" ? milliseconds(given) : given)), LONGEST_MS);
}

export function settingsOf(options: KafkaOptions): WorkerSettings {
  const { signal, onOutput, onAssigned, onWarning, schemaRegistryAuth: auth, ...rest } = options ?? {};
  const given = parseOptions(workerSchema, rest, "kafka");
  const { group, topic, outTopic, rejectsTopic, precision } = given;
  const stateTopic = given.stateTopic ?? `${group.replace(/[^\w.-]/g, "_")}.${topic}.state`;
  const topics = [topic, outTopic, rejectsTopic, stateTopic].filter((name) => name !== undefined);
  const twice = topics.find((name, i) => topics.indexOf(name) < i);
  if (twice !== undefined) {
    throw new PipelineError(
      `kafka: ${twice} is named twice. Input, output, rejects and state each need their own topic.`,
    );
  }
  if (outTopic === undefined && onOutput === undefined) {
    throw new PipelineError("kafka: the rows have nowhere to go. Give outTopic or onOutput.");
  }
  if (given.forwardTombstones && outTopic === undefined) {
    throw new PipelineError("kafka: tombstones can only be forwarded to an output topic. Name one.");
  }
  // Refuses a bad precision now, not at the first partition.
  createWriter("ndjson", { precision });
  const settings = {
    ...given,
    stateTopic,
    checkpointInterval: inMilliseconds(given.checkpointInterval),
    sessionTimeout: inMilliseconds(given.sessionTimeout),
    brokerTimeout: inMilliseconds(given.brokerTimeout),
    signal,
    onOutput,
    onAssigned,
    warn: onWarning ?? ((message: string) => process.emitWarning(message)),
  };
  if (settings.exactlyOnce) checkExactlyOnce(settings);
  const registry = schemaSettingsOf(given, { auth, timeout: settings.brokerTimeout, signal, warn: settings.warn });
  return { ...settings, schemas: registry && new Schemas(registry) };
}

function checkExactlyOnce({ onOutput, checkpointInterval, brokerTimeout }: WorkerSettings): void {
  if (onOutput !== undefined) {
    throw new PipelineError(
      "kafka: a transaction covers only topics, so exactly once needs an output topic, and no other output.",
    );
  }
  // That is how long the transaction of a worker that has died can outlast its session, while the next one waits.
  if (checkpointInterval > brokerTimeout / 2) {
    throw new PipelineError(
      "kafka: with exactly once, the checkpoint interval may be at most half of the broker timeout. Shorten the one or lengthen the other.",
    );
  }
}
