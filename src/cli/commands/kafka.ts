import { readFileSync } from "node:fs";
import * as z from "zod";
import { type ClientConfig, parseClientConfig, withoutSecrets } from "../../adapters/kafka/client-config.js";
import { CLIENTS, installedClient } from "../../adapters/kafka/installed-client.js";
import { settingsOf, workerSchema } from "../../adapters/kafka/options.js";
import type { KafkaSummary } from "../../adapters/kafka/partition.js";
import type { KafkaOutput } from "../../adapters/kafka/results.js";
import { Template } from "../../adapters/kafka/template.js";
import { Worker } from "../../adapters/kafka/worker.js";
import { DataError, explainRejection, PipelineError, RowError } from "../../core/errors.js";
import { loadTables } from "../../core/tables/plan-tables.js";
import { Run } from "../../driver/run.js";
import { yaml } from "../../lazy-imports/packages.js";
import { grouped, plural } from "../../report/words.js";
import { flagOf } from "../arguments/flag-parser.js";
import type { Command, Invocation } from "../command.js";
import { checkFlags, file, pipelineFlags, reportFlags } from "../flags.js";
import { ByteFile } from "../io/byte-file.js";
import { attempting } from "../io/system-error.js";
import { summaryLine } from "../job/summary.js";
import { metricsFlag, serveMetrics } from "../metrics/server.js";
import { loadModel, planFrom } from "../plans.js";
import { Signals } from "../signals.js";
import { reloadTablesOnHangUp, tablesFlag } from "../tables.js";
import { say } from "../terminal.js";

const clientFlags = {
  brokers: z.array(z.string().min(1)).min(1).describe("Brokers to start from, each HOST:PORT."),
  client: z.enum(CLIENTS).optional().describe("The client library. Default: the first of these that is installed."),
  clientConfig: file.describe(
    "A file of TLS, SASL and registry settings. KAFKA_SASL_USERNAME and KAFKA_SASL_PASSWORD go over it, as do SCHEMA_REGISTRY_USERNAME and SCHEMA_REGISTRY_PASSWORD.",
  ),
};
const modelFlags = {
  model: file.describe("A saved model for all partitions, in place of steps. It is frozen, unless it is to --learn."),
  learn: z.boolean().optional().describe("Let each partition's copy of the model go on learning from its own rows."),
};
const quietFlag = { quiet: reportFlags.quiet };

/** What was settled when a model was fitted. */
const FITTING_FLAGS = ["pipeline", "warmup", "warmupTimeout", "freeze", "target", "key", "time", "seed"];
const MOST_WARNINGS = 1000;
const NEWLINE = Buffer.from("\n");

function templateOf({ flags, steps }: Invocation): Template {
  const { model: path } = checkFlags(modelFlags, flags);
  const skips = flags.rejectsTopic !== undefined;
  if (skips && flags.onError === "fail")
    throw new PipelineError("--rejects-topic skips bad messages, so it cannot go with --on-error fail.");
  const idle = path === undefined ? ["tables", "learn"].find((name) => name in flags) : undefined;
  if (idle !== undefined) throw new PipelineError(`--${idle} goes with --model.`);
  if (path === undefined) return new Template(new Run(planFrom({ flags, steps })).engine, skips);
  const stray = steps.length > 0 ? "steps" : FITTING_FLAGS.filter((name) => name in flags).map(flagOf)[0];
  if (stray !== undefined) throw new PipelineError(`a model is fitted already, so --model cannot go with ${stray}.`);
  const { model, plan } = loadModel(path, flags);
  return new Template(new Run(plan).resume(model).engine, skips);
}

function readClientConfig(path: string | undefined): ClientConfig {
  const text = path === undefined ? "" : attempting("read", path, () => readFileSync(path, "utf8"));
  let document: unknown;
  try {
    document = yaml().parse(text, { logLevel: "error" });
  } catch {
    // The parser's message would quote the text, passwords and all.
    throw new PipelineError(`${path} is not valid JSON or YAML.`);
  }
  return parseClientConfig(document, process.env);
}

function printer(): (outputs: KafkaOutput[]) => Promise<void> {
  const output = new ByteFile(undefined);
  return (outputs) => output.write(Buffer.concat(outputs.flatMap(({ value }) => [value, NEWLINE])));
}

function closingLine(summary: KafkaSummary, forwardsTombstones: boolean): string {
  const rows = summaryLine(summary) ?? `${plural(summary.rowsIn, "row")} in, ${grouped(summary.rowsOut)} out.`;
  return summary.tombstones === 0
    ? rows
    : `${rows} ${plural(summary.tombstones, "tombstone")} ${forwardsTombstones ? "forwarded" : "skipped"}.`;
}

function reworded(error: unknown, config: ClientConfig): unknown {
  if (error instanceof RowError)
    return new DataError(`${explainRejection(error.rejection)}. To go on, pass --rejects-topic or --on-error skip.`);
  if (error instanceof Error) error.message = withoutSecrets(error.message, config);
  return error;
}

export const command: Command = {
  summary: "Runs steps or a model in a Kafka consumer group.",
  usage: "--brokers LIST --group NAME --topic NAME [OPTIONS] [STEP [then STEP]...]",
  flags: {
    Connection: clientFlags,
    Worker: { ...workerSchema.shape, ...metricsFlag, ...quietFlag },
    Pipeline: { ...modelFlags, ...tablesFlag, ...pipelineFlags },
  },
  words: "steps",
  examples: [
    "fe-stream kafka --brokers localhost:9092 --group features --topic trips --out-topic scaled standard-scaler",
    "fe-stream kafka --brokers localhost:9092 --group look --topic trips --from-beginning --model model.json",
  ],
  async run(invocation) {
    const { brokers, client, clientConfig, quiet } = checkFlags({ ...clientFlags, ...quietFlag }, invocation.flags);
    const options = checkFlags(workerSchema.shape, invocation.flags);
    const { metrics } = checkFlags(metricsFlag, invocation.flags);
    const template = templateOf(invocation);
    const config = readClientConfig(clientConfig);
    const tell = (message: string): void => void (quiet || say(withoutSecrets(message, config)));
    const warned = new Set<string>();
    const warn = (message: string): void => {
      if (warned.size >= MOST_WARNINGS) warned.clear();
      if (!warned.has(message)) tell(`warning: ${message}`);
      warned.add(message);
    };
    loadTables(template.plan);
    const signals = new Signals();
    reloadTablesOnHangUp(template.plan, signals);
    const settings = settingsOf({
      ...options,
      schemaRegistryAuth: config.schemaRegistry,
      signal: signals.stop,
      onOutput: options.outTopic === undefined ? printer() : undefined,
      onAssigned: (partitions) => tell(`partitions of ${options.topic}: ${partitions.join(", ") || "none"}.`),
      onWarning: warn,
    });
    try {
      const kafka = attempting("read", "a TLS file", () => installedClient(client, brokers, config, warn));
      const worker = new Worker(kafka, template, settings);
      if (metrics !== undefined) await serveMetrics(metrics, () => worker.status(), tell);
      tell(closingLine(await worker.run(), settings.forwardTombstones));
    } catch (error) {
      throw reworded(error, config);
    }
  },
};
