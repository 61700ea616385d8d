// Apache Kafka in KRaft mode, on loopback. All that is known of a cluster is in its folder, so that any process can
// stop or start one of its brokers.
import { execFile, spawn } from "node:child_process";
import { randomBytes, randomInt } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdtempSync, openSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { propertiesOf, SCRAM_MECHANISMS, USERS } from "./settings.js";

const run = promisify(execFile);
const JARS = fileURLToPath(new URL("jars", import.meta.url));
const START_MS = 300_000;
/** Enough for the tests, and quick to start. */
const SMALL_JVM = ["-Xmx384m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"];
/** Runs Java for as long as the cluster's owner lives, so that no broker outlasts a test run that is killed. */
const WATCHED = `owner=$1 pidfile=$2; shift 2
java "$@" & echo $! >"$pidfile"
while kill -0 $owner && kill -0 $!; do sleep 0.5; done 2>/dev/null
kill -0 $owner 2>/dev/null || kill -9 $!`;

/** Below the ports that the system hands out, so that none is taken while its broker is down. */
async function freePorts(count) {
  const servers = [];
  while (servers.length < count) {
    const server = createServer().listen(randomInt(20_000, 32_000), "127.0.0.1");
    await once(server, "listening").then(
      () => servers.push(server),
      () => {},
    );
  }
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

/** One self-signed certificate is the brokers', a client's and the authority. */
async function makeCertificate(folder) {
  const key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-keyout", "key.pem"];
  const subject = ["-subj", "/CN=tests", "-addext", "subjectAltName=IP:127.0.0.1"];
  await run("openssl", ["req", "-x509", "-days", "30", "-out", "cert.pem", ...key, ...subject], { cwd: folder });
  const both = ["key.pem", "cert.pem"].map((name) => readFileSync(join(folder, name)));
  writeFileSync(join(folder, "keystore.pem"), Buffer.concat(both));
}

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

export class LocalCluster {
  /** Formats and starts `size` brokers. The first is also the controller. They end with this process. */
  static async start({ size = 3 } = {}) {
    if (!existsSync(JARS)) throw new Error("the broker is not installed. Run test/kafka/install.sh.");
    const folder = mkdtempSync(join(tmpdir(), "fe-stream-kafka-"));
    const ports = await freePorts(3 * size + 1);
    const nodes = Array.from({ length: size }, (_, i) => {
      const [PLAINTEXT, SSL, SASL_SSL] = ports.splice(0, 3);
      return { id: i + 1, ports: { PLAINTEXT, SSL, SASL_SSL } };
    });
    nodes[0].ports.CONTROLLER = ports[0];
    writeFileSync(join(folder, "cluster.json"), JSON.stringify({ owner: process.pid, nodes }));
    await makeCertificate(folder);
    const cluster = new LocalCluster(folder);
    const clusterId = randomBytes(16).toString("base64url");
    await Promise.all(nodes.map((node) => cluster.format(node, clusterId)));
    await Promise.all(nodes.map(({ id }) => cluster.startBroker(id)));
    return cluster;
  }

  constructor(folder) {
    Object.assign(this, { folder }, JSON.parse(readFileSync(join(folder, "cluster.json"), "utf8")));
    this.tls = { ca: join(folder, "cert.pem"), cert: join(folder, "cert.pem"), key: join(folder, "key.pem") };
  }

  get version() {
    return /kafka-clients-(\S+)\.jar/.exec(readdirSync(JARS).join(" "))[1];
  }

  brokers(listener = "PLAINTEXT") {
    return this.nodes.map(({ ports }) => `127.0.0.1:${ports[listener]}`).join(",");
  }

  async startBroker(id) {
    const [log, pidfile] = [this.fileOf(id, "log"), this.fileOf(id, "pid")];
    const output = openSync(log, "w");
    const java = [...SMALL_JVM, ...this.classPath, "kafka.Kafka", this.fileOf(id, "properties")];
    const watcher = spawn("sh", ["-c", WATCHED, "sh", this.owner, pidfile, ...java], {
      stdio: ["ignore", output, output],
      detached: true,
    });
    watcher.unref();
    const deadline = Date.now() + START_MS;
    while (!readFileSync(log, "utf8").includes("Kafka Server started")) {
      if (watcher.exitCode !== null || Date.now() > deadline)
        throw new Error(`broker ${id} did not start:\n${readFileSync(log, "utf8").slice(-4000)}`);
      await sleep(200);
    }
  }

  signal(id, name) {
    process.kill(Number(readFileSync(this.fileOf(id, "pid"), "utf8")), name);
  }

  async killBroker(id) {
    const pidfile = this.fileOf(id, "pid");
    if (!existsSync(pidfile)) return;
    const pid = Number(readFileSync(pidfile, "utf8"));
    rmSync(pidfile);
    if (isAlive(pid)) process.kill(pid, "SIGKILL");
    while (isAlive(pid)) await sleep(50);
  }

  async stop() {
    await Promise.all(this.nodes.map(({ id }) => this.killBroker(id)));
    rmSync(this.folder, { recursive: true });
  }

  get classPath() {
    return ["-cp", join(JARS, "*"), "-Dorg.slf4j.simpleLogger.showDateTime=true"];
  }

  fileOf(id, kind) {
    return join(this.folder, `${id}.${kind}`);
  }

  async format(node, clusterId) {
    const file = this.fileOf(node.id, "properties");
    const lines = Object.entries(propertiesOf(node, this)).map(([name, value]) => `${name}=${value}\n`);
    writeFileSync(file, lines.join(""));
    const users = Object.entries(USERS).flatMap(([name, password]) =>
      SCRAM_MECHANISMS.flatMap((mechanism) => ["--add-scram", `${mechanism}=[name=${name},password=${password}]`]),
    );
    const format = ["format", `--cluster-id=${clusterId}`, "--config", file, ...(node.ports.CONTROLLER ? users : [])];
    await run("java", [...SMALL_JVM, ...this.classPath, "kafka.tools.StorageTool", ...format]);
  }
}
