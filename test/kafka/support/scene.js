import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { expect, inject } from "vitest";
import { Pipeline } from "../../../src/index.js";
import { LocalCluster } from "../broker/cluster.js";
import { newClient } from "./clients.js";

export const PARTITIONS = [0, 1, 2, 3];
export const SESSION_MS = 10_000;
/** Tests wait for what they need to see, never for a time. This only ends one that hangs. */
const PATIENCE_MS = Number(process.env.KAFKA_PATIENCE_MS ?? 180_000);
/** The key of the messages that a test puts at the end of the output. */
const LAST = "last";
const FOLDER = fileURLToPath(new URL("..", import.meta.url));
/** FE_STREAM names another build of the command, to see what the tests make of it. */
const COMMAND = process.env.FE_STREAM ?? join(FOLDER, "../../dist/cli/fe-stream.cjs");

/** Every value depends on all the rows before it, so one that is lost or learnt twice shows. */
export const SPEC = {
  warmup: 50,
  key: ["user"],
  steps: [
    { transformer: "Lag", params: { columns: ["x"] } },
    { transformer: "StandardScaler", params: { columns: ["x"] } },
  ],
};

function defaultRow(partition, i) {
  return { user: `u${partition}-${i % 7}`, x: ((i * 7919 + partition * 31) % 1009) + i / 8 };
}

function messageOf(line) {
  const { key, payload, ts, headers: flat = [] } = JSON.parse(line);
  const headers = Object.fromEntries(flat.flatMap((name, i) => (i % 2 === 0 ? [[name, flat[i + 1]]] : [])));
  return { key, value: payload, timestamp: ts, headers };
}

/** One test's topics, group and processes. */
class Scene {
  name = `test-${randomUUID().slice(0, 8)}`;
  topic = `${this.name}.in`;
  outTopic = `${this.name}.out`;
  rejectsTopic = `${this.name}.rejects`;
  stateTopic = `${this.name}.${this.topic}.state`;
  folder = mkdtempSync(join(tmpdir(), "fe-stream-"));
  /** The rows that were sent, by partition. */
  rows = PARTITIONS.map(() => []);
  processes = [];
  lastMessages = 0;

  constructor(mode, cluster) {
    this.client = mode === "kafkajs" ? mode : "confluent";
    this.isExactlyOnce = mode.includes("exactly once");
    this.hasNewProtocol = mode.includes("consumer protocol");
    this.cluster = cluster;
    this.brokers = cluster.brokers();
    this.admin = newClient("kafkajs", this.brokers).admin();
    this.connections = [this.admin];
  }

  async open({ input, output }) {
    [this.producer] = await Promise.all([this.newProducer(), this.admin.connect()]);
    await Promise.all([this.createTopic(this.topic, input), this.createTopic(this.outTopic, output)]);
    this.written = this.follow(this.outTopic);
  }

  /** It is idempotent, so that the nth row of a partition has offset n whatever happens to the brokers. */
  async newProducer(config = {}) {
    const producer = newClient("confluent", this.brokers).producer({
      kafkaJS: { idempotent: true, allowAutoTopicCreation: false },
      retries: 1_000_000,
      "message.max.bytes": 2 ** 21,
      ...config,
    });
    this.connections.push(producer);
    await producer.connect();
    return producer;
  }

  /** Resolves once its partitions have leaders. */
  async createTopic(topic, config = {}, numPartitions = PARTITIONS.length) {
    const configEntries = Object.entries(config).map(([name, value]) => ({ name, value: `${value}` }));
    await this.eventually(`${topic} to be made`, () =>
      this.admin.createTopics({ topics: [{ topic, numPartitions, configEntries }], waitForLeaders: false }),
    );
    await this.extents(topic);
  }

  extents(topic) {
    return this.eventually(`the offsets of ${topic}`, () => this.admin.fetchTopicOffsets(topic));
  }

  async close() {
    for (const { child } of this.processes) child.kill("SIGKILL");
    await Promise.all(this.processes.map(({ closed }) => closed));
    const topics = (await this.admin.listTopics().catch(() => [])).filter((topic) => topic.includes(this.name));
    await Promise.allSettled([this.admin.deleteTopics({ topics })]);
    await Promise.allSettled(this.connections.map((connection) => connection.disconnect()));
    rmSync(this.folder, { recursive: true });
  }

  file(name, contents) {
    const path = join(this.folder, name);
    writeFileSync(path, JSON.stringify(contents));
    return path;
  }

  spawn(command, args, env = {}) {
    const child = spawn(command, args, {
      cwd: FOLDER,
      // kafkajs has other defaults under NODE_ENV=test.
      env: { ...process.env, NODE_ENV: undefined, ...env },
      stdio: ["ignore", "pipe", "pipe"],
    });
    const started = { child, lines: [], log: "", status: undefined };
    createInterface({ input: child.stdout }).on("line", (line) => started.lines.push(line));
    child.stderr.on("data", (text) => {
      started.log += text;
    });
    started.closed = new Promise((resolve) => child.on("close", (code, signal) => resolve(code ?? signal)));
    started.closed.then((status) => Object.assign(started, { status }));
    this.processes.push(started);
    return started;
  }

  node(args, env) {
    return this.spawn(process.execPath, args, env);
  }

  /** The command, with nothing but the connection and the input set. */
  command(args, { env, brokers = this.brokers } = {}) {
    const connection = ["--client", this.client, "--brokers", brokers, "--session-timeout", `${SESSION_MS}`];
    const input = ["--group", this.name, "--topic", this.topic];
    if (this.hasNewProtocol)
      connection.push("--client-config", this.file(randomUUID(), { librdkafka: { "group.protocol": "consumer" } }));
    return this.node([COMMAND, "kafka", ...connection, ...input, ...args], env);
  }

  worker(args = [], spec = SPEC, connection = {}) {
    const pipeline = ["-p", this.file(`${randomUUID()}.json`, spec)];
    const patience = ["--broker-timeout", `${PATIENCE_MS}`];
    const output = ["--out-topic", this.outTopic, ...(this.isExactlyOnce ? ["--exactly-once"] : [])];
    return this.command(["--from-beginning", ...output, ...pipeline, ...patience, ...args], connection);
  }

  kcat(args) {
    return this.spawn("kcat", ["-b", this.brokers, "-q", "-X", "isolation.level=read_committed", ...args]);
  }

  /** Returns a function that gives the topic's messages so far, as kcat reads them: the committed ones. */
  follow(topic, args = []) {
    const { lines } = this.kcat(["-C", "-t", topic, "-o", "beginning", "-J", "-u", "-E", ...args]);
    const messages = [];
    return () => {
      messages.push(...lines.splice(0).map(messageOf));
      return messages;
    };
  }

  /** What a topic has now, in kcat's format. */
  async list(topic, format) {
    const kcat = this.kcat(["-C", "-t", topic, "-e", "-f", `${format}\\n`]);
    expect(await this.exitOf(kcat), kcat.log).toBe(0);
    return kcat.lines;
  }

  send(messages, producer = this.producer) {
    return producer.send({ topic: this.topic, messages: messages.map((message) => ({ ...message })) });
  }

  /** Adds `count` rows to each partition. */
  async produce(count, makeRow = defaultRow, partitions = PARTITIONS, producer = this.producer) {
    const messages = partitions.flatMap((partition) =>
      Array.from({ length: count }, () => {
        const row = makeRow(partition, this.rows[partition].length);
        this.rows[partition].push(row);
        return { partition, key: row.user, value: JSON.stringify(row) };
      }),
    );
    await this.send(messages, producer);
  }

  /** Keeps rows coming until `isDone`, so that what happens meanwhile happens in the middle of the stream. */
  async produceUntil(what, isDone) {
    await this.until(what, async () => {
      if (this.rows[0].length < 20_000) await this.produce(3);
      return isDone();
    });
  }

  async until(what, isMet) {
    const deadline = Date.now() + PATIENCE_MS;
    while (!(await isMet())) {
      const hasFailed = this.processes.some(({ status, isAwaited }) => status > 0 && !isAwaited);
      if (hasFailed || Date.now() > deadline) {
        const logs = this.processes.flatMap(({ log, status }) => (log ? `[${status ?? "running"}] ${log}` : []));
        throw new Error(`gave up waiting for ${what}\n${logs.join("\n")}`);
      }
      await sleep(100);
    }
  }

  /** For a request that may fail while a leader or a coordinator is on its way. */
  async eventually(what, request) {
    let [answer, lastError] = [];
    await this.until(what, async () => {
      [answer, lastError] = await request().then(
        (value) => [value],
        (error) => [undefined, error],
      );
      return lastError === undefined;
    }).catch((error) => Promise.reject(Object.assign(error, { cause: lastError })));
    return answer;
  }

  async exitOf(started, signal) {
    started.isAwaited = true;
    if (signal !== undefined) started.child.kill(signal);
    await this.until("a process to end", () => started.status !== undefined);
    return started.status;
  }

  async committed() {
    const [{ partitions }] = await this.eventually("the group's offsets", () =>
      this.admin.fetchOffsets({ groupId: this.name, topics: [this.topic] }),
    );
    return partitions.sort((a, b) => a.partition - b.partition).map(({ offset }) => Number(offset));
  }

  untilCommitted() {
    return this.until("every row to be committed", async () =>
      (await this.committed()).every((offset, partition) => offset === this.rows[partition].length),
    );
  }

  outputs() {
    return this.written().filter(({ key }) => key !== LAST);
  }

  /** The first output for each input, by partition and offset. Any repeat must be identical to it. */
  distinctOutputs() {
    const found = PARTITIONS.map(() => new Map());
    for (const output of this.outputs()) {
      const [, partition, offset] = output.headers.source.split("/").map(Number);
      const seen = found[partition];
      if (!seen.has(offset)) seen.set(offset, output);
      else if (JSON.stringify(output) !== JSON.stringify(seen.get(offset))) expect(output).toEqual(seen.get(offset));
    }
    return found;
  }

  untilOutputs(count) {
    const distinct = () => new Set(this.outputs().map(({ headers }) => headers.source));
    return this.until(`${count} outputs`, () => distinct().size >= count);
  }

  untilDelivered() {
    return this.until("an output for every input", () =>
      this.distinctOutputs().every(({ size }, partition) => size >= this.rows[partition].length),
    );
  }

  /** All that is written so far. That includes waiting for the transactions that are open to be settled. */
  async untilOutputIsRead() {
    const messages = PARTITIONS.map((partition) => ({ partition, key: LAST, value: "" }));
    this.lastMessages += messages.length;
    await this.producer.send({ topic: this.outTopic, messages });
    await this.until(
      "the output's end",
      () => this.written().filter(({ key }) => key === LAST).length === this.lastMessages,
    );
  }

  /** Once the workers have stopped: each input has the output that one run over its partition gives. */
  async expectUndisturbed(makePipeline = () => Pipeline.fromSpec(SPEC)) {
    await this.untilOutputIsRead();
    if (this.isExactlyOnce) expect(this.outputs().length, "outputs").toBe(this.rows.flat().length);
    for (const [partition, outputs] of this.distinctOutputs().entries()) {
      const pipeline = makePipeline(partition);
      const expected = this.rows[partition].flatMap((row) => pipeline.process(row));
      const actual = [...outputs].sort(([a], [b]) => a - b).map(([, output]) => output);
      expect(actual.map(({ value }) => value)).toEqual(expected.map((row) => JSON.stringify(row)));
      expect(actual.map(({ key }) => key)).toEqual(this.rows[partition].map(({ user }) => user));
    }
  }

  /** Lets the worker catch up, stops it, and checks all that was written. */
  async finishWith(worker, makePipeline) {
    await this.untilDelivered();
    expect(await this.exitOf(worker, "SIGTERM"), worker.log).toBe(0);
    await this.expectUndisturbed(makePipeline);
  }
}

/** The partitions that a worker has last said it has. */
export function partitionsOf({ log }) {
  const latest = [...log.matchAll(/partitions of \S+: (.*)\./g)].at(-1)?.[1];
  return latest === undefined ? undefined : (latest.match(/\d+/g) ?? []).map(Number);
}

/**
 * `mode` is a client, or some of "exactly once" and "consumer protocol", which take Confluent's. `input` and `output`
 * are the configurations of those topics.
 */
export async function openScene(mode, { onTestFinished }, { cluster, ...topics } = {}) {
  const scene = new Scene(mode, cluster ?? new LocalCluster(inject("cluster")));
  onTestFinished(() => scene.close());
  await scene.open(topics);
  return scene;
}
