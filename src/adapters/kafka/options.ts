import * as z from "zod";
import { count, duration } from "../../core/contract/options.js";
import { PipelineError } from "../../core/errors.js";
import { parseOptions } from "../../core/spec/parse-options.js";
import { milliseconds } from "../../core/time/duration.js";
import { createWriter } from "../../formats/write/writer.js";
import type { KafkaOutput } from "./results.js";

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
  checkpointEvery: count.default(100_000).describe("The most messages of a partition between checkpoints."),
  checkpointInterval: period.default("5s").describe("The longest that a message waits for a checkpoint."),
  sessionTimeout: period.default("30s").describe("How long a silent worker keeps its partitions."),
  brokerTimeout: period.default("60s").describe("How long to wait for an answer from the brokers."),
  precision: z.int().optional().describe("The most decimals of a number that a step wrote."),
});

interface Hooks {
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
  warn(message: string): void;
}

/** A timer with a longer delay fires at once. */
const LONGEST_MS = 2 ** 31 - 1;

function inMilliseconds(given: number | string): number {
  return Math.min(Math.max(1, Math.round(typeof given === "string" ? milliseconds(given) : given)), LONGEST_MS);
}

export function settingsOf(options: KafkaOptions): WorkerSettings {
  const { signal, onOutput, onAssigned, onWarning, ...rest } = options ?? {};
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
  // Refuses a bad precision now, not at the first partition.
  createWriter("ndjson", { precision });
  return {
    ...given,
    stateTopic,
    checkpointInterval: inMilliseconds(given.checkpointInterval),
    sessionTimeout: inMilliseconds(given.sessionTimeout),
    brokerTimeout: inMilliseconds(given.brokerTimeout),
    signal,
    onOutput,
    onAssigned,
    warn: onWarning ?? ((message) => process.emitWarning(message)),
  };
}
