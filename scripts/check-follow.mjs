// Real nginx writes a log under load, real logrotate rotates it both ways, and the command that follows it is killed
// and restarted. Each request must be in the output exactly once. Needs nginx and logrotate; all is on loopback.
import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { Agent, get } from "node:http";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { gunzipSync } from "node:zlib";

const COMMAND = fileURLToPath(new URL("../dist/cli/fe-stream.cjs", import.meta.url));
const FORMAT = '$time_iso8601 worker=$pid "$request_method $request_uri" id=$arg_id $status $request_time';
const CLIENTS = 4;
/** Each client waits this long after an answer, which bounds the load at 2,000 requests a second. */
const PACE_MS = 2;
const DEADLINE = Date.now() + 100_000;

const folder = mkdtempSync(join(tmpdir(), "fe-stream-follow-"));
// Where nginx is started by root, its workers are nobody, and must get in to reopen the log.
chmodSync(folder, 0o755);
const path = (name) => join(folder, name);
const options = { cwd: folder, env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` } };
const textOf = (name) => (existsSync(path(name)) ? readFileSync(path(name), "utf8") : "");

async function until(what, condition) {
  while (!(await condition())) {
    assert.ok(Date.now() < DEADLINE, `gave up waiting for ${what}. The command said: ${follower.said}`);
    await sleep(20);
  }
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

function startNginx(port) {
  const temporaries = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (use) => `${use}_temp_path ${path(use)};`,
  );
  writeFileSync(
    path("nginx.conf"),
    `daemon off; worker_processes 2; pid ${path("nginx.pid")}; events {}
     http {
       ${temporaries.join(" ")}
       log_format own '${FORMAT}';
       access_log ${path("access.log")} own;
       keepalive_requests 1000000;
       server { listen 127.0.0.1:${port} reuseport; return 204; }
     }`,
  );
  return spawn("nginx", ["-p", folder, "-e", path("errors"), "-c", path("nginx.conf")], {
    ...options,
    stdio: "inherit",
  });
}

async function logrotate(way) {
  writeFileSync(path("rotation.conf"), `${path("access.log")} {\nrotate 20\ncompress\ndelaycompress\n${way}\n}\n`, {
    mode: 0o644,
  });
  await promisify(execFile)(
    "logrotate",
    ["--force", "--state", path("rotation.status"), path("rotation.conf")],
    options,
  );
}

/** The id in each line that nginx's files hold, whatever their names are now. */
function loggedIds() {
  const logs = readdirSync(folder).filter((name) => name.startsWith("access.log"));
  const texts = logs.map((name) => (name.endsWith(".gz") ? gunzipSync(readFileSync(path(name))) : textOf(name)));
  return Array.from(texts.join("").matchAll(/ id=(\d+) .*\n/g), ([, id]) => Number(id));
}

const load = {
  sent: 0,
  agent: new Agent({ keepAlive: true }),
  clients: undefined,
  start(port) {
    const request = async (id) => {
      const [response] = await once(
        get({ host: "127.0.0.1", port, path: `/?id=${id}`, agent: this.agent }),
        "response",
      );
      await once(response.resume(), "end");
    };
    this.clients = [];
    const { clients } = this;
    const client = async () => {
      while (this.clients === clients) await request(this.sent++).then(() => sleep(PACE_MS));
    };
    clients.push(...Array.from({ length: CLIENTS }, client));
  },
  async halt() {
    const { clients = [] } = this;
    this.clients = undefined;
    await Promise.all(clients);
  },
  /** nginx writes a line only after its answer, so this also waits for the lines. */
  async stop() {
    await this.halt();
    await until("nginx to log each request", () => loggedIds().length >= this.sent);
  },
  more(count = 500) {
    const target = this.sent + count;
    return until("more requests", () => this.sent >= target);
  },
};

const follower = {
  said: "",
  child: undefined,
  start() {
    const flags = "--follow -i access.log -o out.ndjson --checkpoint state.json --checkpoint-every 700 --warmup 1";
    const args = [COMMAND, "--log-format", FORMAT, ...`${flags} expanding --functions rows`.split(" ")];
    this.child = spawn(process.execPath, args, { cwd: folder, stdio: ["ignore", "inherit", "pipe"] });
    this.child.stderr.on("data", (text) => {
      this.said += text;
    });
  },
  async kill(signal) {
    assert.equal(this.child.exitCode, null, `the command ended by itself: ${this.said}`);
    this.child.kill(signal);
    await once(this.child, "close");
  },
  /** Waits until it has written a request that is yet to be sent. */
  catchUp() {
    const id = load.sent;
    return until(`request ${id} to come out`, () => textOf("out.ndjson").includes(`"arg_id":"${id}"`));
  },
};

const port = await freePort();
const nginx = startNginx(port);
const rename = () => logrotate(`create\npostrotate\nkill -USR1 ${nginx.pid}\nendscript`);

/** logrotate itself loses what is written between its copy and its truncation, so no request is made meanwhile. */
async function copyTruncate() {
  await load.stop();
  await logrotate("copytruncate");
  load.start(port);
}

async function scene(title, play) {
  await play();
  await load.more();
  await follower.catchUp();
  console.log(`${title}: ${load.sent} requests so far`);
}

try {
  await until("nginx to start", () => existsSync(path("nginx.pid")));
  load.start(port);
  await scene("started", () => follower.start());
  await scene("renamed under load", rename);
  await scene("killed and restarted", async () => {
    await follower.kill("SIGKILL");
    await load.more();
    follower.start();
  });
  await scene("copied and truncated", copyTruncate);
  await scene("copied and truncated with lines unread, and grown past the old place", async () => {
    follower.child.kill("SIGSTOP");
    await load.more();
    await copyTruncate();
    await load.more(3000);
    follower.child.kill("SIGCONT");
  });
  await scene("killed, rotated both ways and compressed, and restarted", async () => {
    await follower.kill("SIGKILL");
    for (const rotate of [rename, copyTruncate]) await load.more().then(rotate);
    await load.more();
    follower.start();
  });
  await scene("killed just after a rename", async () => {
    await rename();
    await follower.kill("SIGKILL");
    follower.start();
  });
  await load.stop();
  const wholeLines = () => textOf("out.ndjson").split("\n").slice(0, -1);
  await until("every row", () => wholeLines().length >= load.sent);
  await follower.kill("SIGTERM");

  const ascending = (numbers) => numbers.toSorted((a, b) => a - b);
  const ids = Array.from({ length: load.sent }, (_, id) => id);
  const rows = wholeLines().map((line) => JSON.parse(line));
  assert.deepEqual(ascending(loggedIds()), ids, "nginx's own files do not have each request once");
  assert.deepEqual(ascending(rows.map((row) => Number(row.arg_id))), ids, "the output does not have each request once");
  assert.ok(
    rows.every((row, i) => row.rows_expanding === i + 1),
    "the step's history lost or doubled a row",
  );
  assert.equal(follower.said, "");
  console.log(`Each of ${load.sent} requests is in the output exactly once.`);
} finally {
  await load.halt().catch(() => {});
  load.agent.destroy();
  follower.child?.kill("SIGKILL");
  if (nginx.exitCode === null && nginx.kill("SIGTERM")) await once(nginx, "close");
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}
