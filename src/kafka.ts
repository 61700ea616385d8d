import { type Features, pipelineMaker } from "./adapters/features.js";
import type { KafkaClient } from "./adapters/kafka/client.js";
import { type KafkaOptions, settingsOf } from "./adapters/kafka/options.js";
import type { KafkaSummary } from "./adapters/kafka/partition.js";
import type { KafkaOutput } from "./adapters/kafka/results.js";
import { Template } from "./adapters/kafka/template.js";
import { Worker } from "./adapters/kafka/worker.js";
import { PARTS } from "./library/pipeline.js";

export type { KafkaClient, KafkaOptions, KafkaOutput, KafkaSummary };

/**
 * Runs steps or a Pipeline as one worker of a consumer group, until `options.signal` aborts or something fails.
 * Each partition gets its own copy of the pipeline, with what it has learnt so far; the one passed in is not changed.
 * Delivery is at least once, and a repeat is identical to the original.
 */
export async function runWorker<In extends object, Out extends object = object>(
  kafka: KafkaClient,
  features: Features<In, Out>,
  options: KafkaOptions,
): Promise<KafkaSummary> {
  const settings = settingsOf(options);
  const { engine } = pipelineMaker(features, undefined)()[PARTS];
  return new Worker(kafka, new Template(engine, settings.rejectsTopic !== undefined), settings).run();
}
