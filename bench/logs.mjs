// What a log costs to read by a format of its own, against the built-in reader of the combined format.
// Usage: npm run build && node bench/logs.mjs [LINES]

import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Random } from "../dist/src/stats/sampling/random.js";
import { compare, FE_STREAM, hardware, measure, tableHead, tableRow } from "./measure.mjs";

const LINES = Number(process.argv[2] ?? 1_000_000);
const ROUNDS = 5;
const NGINX =
  '$remote_addr - $remote_user [$time_local] "$request" $status $body_bytes_sent "$http_referer" "$http_user_agent"';
const APACHE = '%h %l %u %t "%r" %>s %b "%{Referer}i" "%{User-Agent}i"';
const PATTERN =
  '^(?<client>\\S+) \\S+ (?<user>\\S+) \\[(?<time>[^\\]]+)\\] "(?<method>\\S+) (?<path>\\S+) (?<protocol>[^"]+)" ' +
  '(?<status>\\d+) (?<bytes>\\d+) "(?<referrer>[^"]*)" "(?<agent>[^"]*)"';

const random = new Random(1);
const below = (limit) => Math.floor(limit * random.next());

function line(row) {
  const clock = new Date(row * 50).toISOString().slice(11, 19);
  const request = `GET /items/${below(5000)}?page=${below(9)} HTTP/1.1`;
  const agent = `Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/${100 + below(30)}.0`;
  return `192.0.2.${below(256)} - - [01/Mar/2024:${clock} +0000] "${request}" 200 ${below(1e5)} "-" "${agent}"`;
}

const folder = mkdtempSync(join(tmpdir(), "fe-stream-bench-"));
const [plain, timed] = ["plain.log", "timed.log"].map((name) => join(folder, name));
const seconds = (input, ...flags) => measure([...FE_STREAM, "-i", input, "-o", "/dev/null", ...flags]).cpu;
try {
  for (let start = 0; start < LINES; start += 10_000) {
    const lines = Array.from({ length: 10_000 }, (_, i) => line(start + i));
    appendFileSync(plain, lines.map((text) => `${text}\n`).join(""));
    appendFileSync(timed, lines.map((text) => `${text} rt=${random.next().toFixed(3)} urt=0.004\n`).join(""));
  }
  console.log(`${hardware}\n${LINES} lines to NDJSON, in CPU seconds; medians of ${ROUNDS} pairs\n`);
  tableHead("read by", "seconds", "`--from combined`", "ratio");
  for (const [name, ...job] of [
    ["nginx's combined format", plain, "--log-format", NGINX],
    ["Apache's", plain, "--log-format", APACHE],
    ["nginx's, with two more fields", timed, "--log-format", `${NGINX} rt=$request_time urt=$upstream_response_time`],
    ["`--pattern`", plain, "--pattern", PATTERN],
  ]) {
    const figures = compare(
      () => seconds(...job),
      () => seconds(plain, "--from", "combined"),
      ROUNDS,
    );
    tableRow(name, ...Object.values(figures).map((figure) => figure.toFixed(2)));
  }
} finally {
  rmSync(folder, { recursive: true });
}
