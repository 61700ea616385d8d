// Bundles a program for a browser, runs it in Chromium, and compares its answers with Node's.
// Chromium is found on PATH, or by the variable CHROMIUM.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { build } from "esbuild";
import { portableAnswers } from "../test/package/portable-program.js";

const PATIENCE_MS = 120_000;

const PAGE = `<!doctype html>
<script type="importmap">{ "imports": { "highs": "/highs.mjs" } }</script>
<script type="module">
  const outcome = await import("/program.js")
    .then(async ({ portableAnswers }) => ({ answers: await portableAnswers() }))
    .catch((error) => ({ error: error.stack ?? String(error) }));
  await fetch("/outcome", { method: "POST", body: JSON.stringify(outcome) });
</script>`;

const { outputFiles, warnings } = await build({
  entryPoints: ["test/package/portable-program.js"],
  bundle: true,
  minify: true,
  format: "esm",
  platform: "browser",
  write: false,
});
assert.deepEqual(warnings, []);

const FILES = new Map([
  ["/", ["text/html", PAGE]],
  ["/program.js", ["text/javascript", outputFiles[0].text]],
  ["/highs.mjs", ["text/javascript", readFileSync("node_modules/highs/build/highs.mjs")]],
  ["/highs.wasm", ["application/wasm", readFileSync("node_modules/highs/build/highs.wasm")]],
]);

const server = createServer(async (request, response) => {
  if (request.url === "/outcome") server.emit("outcome", await json(request));
  const [type, body] = FILES.get(request.url) ?? ["text/plain", ""];
  response.writeHead(200, { "content-type": type }).end(body);
});
await once(server.listen(0, "127.0.0.1"), "listening");

const profile = mkdtempSync(join(tmpdir(), "fe-stream-browser-"));
const browser = spawn(
  process.env.CHROMIUM ?? "chromium",
  [
    ...["--headless", "--disable-gpu", "--no-first-run", `--user-data-dir=${profile}`],
    ...["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"],
    // It does not start as root otherwise.
    ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
    `http://127.0.0.1:${server.address().port}/`,
  ],
  { stdio: ["ignore", "ignore", "pipe"] },
);
let log = "";
browser.stderr.on("data", (text) => (log += text));
const exited = once(browser, "exit");

/** Two engines may round a logarithm differently. */
const rounded = (answers) =>
  JSON.parse(JSON.stringify(answers, (_, value) => (typeof value === "number" ? Number(value.toFixed(9)) : value)));

try {
  const [{ answers, error }] = await Promise.race([
    once(server, "outcome", { signal: AbortSignal.timeout(PATIENCE_MS) }),
    exited.then(() => assert.fail(`Chromium ended before the page answered:\n${log}`)),
  ]);
  assert.equal(error, undefined);
  assert.deepEqual(rounded(answers), rounded(await portableAnswers()));
  console.log(`Chromium gives Node's answers: ${Object.keys(answers).join(", ")}`);
} finally {
  browser.kill();
  await exited.catch(() => {});
  server.close().closeAllConnections();
  rmSync(profile, { recursive: true, force: true, maxRetries: 10 });
}
