import { Readable } from "node:stream";
import { text as textOf } from "node:stream/consumers";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Pipeline } from "../../src/index.js";
import { readRows, transformBytes } from "../../src/streams.js";
import { column, parseLines, TextRun } from "../support/run.js";
import { chunkSizes } from "./chunks.js";
import { read } from "./reading.js";

const NGINX =
  '$remote_addr - $remote_user [$time_local] "$request" $status $body_bytes_sent "$http_referer" "$http_user_agent"';
const APACHE = String.raw`%h %l %u %t \"%r\" %>s %O \"%{Referer}i\" \"%{User-Agent}i\"`;
const COMBINED = [
  '192.0.2.7 - ada lovelace [03/Feb/2024:09:05:01 -0700] "GET /a?b=1 2 HTTP/1.1" 200 512 "-" "Probe (\\"é\\" \\x22)"',
  '::1 - - [03/Feb/2024:09:05:02 +0000] "\\x16\\x03" 400 - "https://example.com/" "-"',
].join("\n");

const rowsBy = (options, text, spec = { steps: [] }) =>
  parseLines(TextRun.of(spec, { to: "ndjson", read: options }).over(text));
const reasonBy = (options, line) => read(line, options).rejections[0].reason;

describe("--log-format", () => {
  test("the combined format, as either server writes it, gives the built-in reader's rows", () => {
    const rows = rowsBy({ format: "combined" }, COMBINED);
    expect(rowsBy({ logFormat: APACHE }, COMBINED)).toEqual(rows);
    expect(rowsBy({ logFormat: NGINX }, COMBINED)).toEqual(rows.map(({ ident: _, ...row }) => row));
  });

  test.each([
    ["rt=$request_time id=$request_id", "rt=0.010 id=12e3", { request_time: 0.01, request_id: "12e3" }],
    ["$upstream_response_time $status", "- 200", { upstream_response_time: null, status: 200 }],
    ["$status", "200 ", { status: 200 }],
    ["$upstream_status,$status", "502,200", { upstream_status: 502, status: 200 }],
    ["$upstream_status $status", "502, 504 : 200 200", { upstream_status: "502, 504 : 200", status: 200 }],
    ['"$upstream_status" "$host"', '"" ""', { upstream_status: null, host: null }],
    ["$http_x_forwarded_for $host", "10.0.0.1, 10.0.0.2 a", { http_x_forwarded_for: "10.0.0.1, 10.0.0.2", host: "a" }],
    ["$scheme://$host$request_uri", "http://a/b?c", { scheme: "http", host: "a", request_uri: "/b?c" }],
    ["$uri$is_args$args $status", "/a?b=1 200", { uri: "/a", is_args: "?", args: "b=1", status: 200 }],
    ["$uri$is_args$args $status", "/a 200", { uri: "/a", is_args: null, args: null, status: 200 }],
    ["$request $status", "GET / HTTP/2.0 200", { method: "GET", path: "/", protocol: "HTTP/2.0", status: 200 }],
    ["$host\\t$http_user_agent|$host", "a\tb c|d", { host: "a", agent: "b c", host_2: "d" }],
    [`log_format timed '$status '\n  '"$host"';`, '200 "a"', { status: 200, host: "a" }],
    [
      'LogFormat "%v:%p \\"%U%q\\"" short',
      'a:80 "/b?c"',
      { server_name: "a", server_port: 80, uri: "/b", query_string: "?c" },
    ],
    ["%D %{ms}T 5%% %400,501{X-Id}i", "1500 1 5% 007", { request_time_us: 1500, request_time_ms: 1, http_x_id: "007" }],
    ["%{%F %T}t %b %O", "2024-02-03 09:05:01 1 2", { time: "2024-02-03 09:05:01", bytes: 1, bytes_sent: 2 }],
  ])("%s reads %s", (logFormat, line, row) => expect(rowsBy({ logFormat }, line)).toEqual([row]));

  test.each([
    ["é 200 ut=0.1", 'expected " rt=" after $status at character 6, found " ut=0.1"'],
    ["a OK rt=0.1", 'expected a number for $status at character 3, found "OK rt=0.1"'],
    ["a 200 rt=0.1 more", 'expected the end of the line at character 13, found " more"'],
    ["a 200 rt=", "the row is cut short: expected a number for $request_time at character 10"],
  ])("%s shows where it stops fitting", (line, reason) => {
    expect(reasonBy({ logFormat: "$host $status rt=$request_time" }, line)).toBe(reason);
  });

  test("a damaged line is one row or one bad row, whose JSON is sound, however the input is cut", () => {
    const logFormat = `${NGINX} $request_time $upstream_status`;
    const line = `${COMBINED.split("\n")[0]} 0.250 502, 200`;
    const holds = (at, cut, put, sizes) => {
      const text = `${line.slice(0, at)}${put}${line.slice(at + cut)}.\n${line}\n`.replace("200.\n", "200\n");
      const { rows, rejections } = read(text, { logFormat }, sizes);
      expect(rows.length + rejections.length).toBe(2);
      expect(rowsBy({ logFormat }, text, { steps: [], onError: "skip" })).toHaveLength(rows.length);
    };
    const puts = fc.constantFrom("", '"', "\\", " ", "-", "0", ".", "]", "é", "\t");
    fc.assert(fc.property(fc.nat(line.length), fc.constantFrom(0, 1, 200), puts, chunkSizes, holds), { numRuns: 400 });
  });
});

describe("--pattern", () => {
  const pattern = "^(?<time>\\S+ \\S+) (?<level>INFO|WARN) (?<user>\\w*) took (?<ms>\\d+)ms";

  test("its groups are columns, typed as those of CSV are", () => {
    expect(
      rowsBy({ pattern }, "2024-02-03 09:05:01,978 INFO 007 took 12ms\n2024-02-03 09:05:02,000 WARN  took 3ms"),
    ).toEqual([
      { time: "2024-02-03 09:05:01,978", level: "INFO", user: "007", ms: 12 },
      { time: "2024-02-03 09:05:02,000", level: "WARN", user: null, ms: 3 },
    ]);
  });

  test.each([
    ["d t DEBUG a took 1ms", 'the line stops fitting the pattern at character 5, "DEBUG a took 1ms"'],
    ["d t INFO a took 1.5ms", 'the line stops fitting the pattern at character 18, ".5ms"'],
    ["d t INFO a to", "the line ends before the pattern does"],
  ])("%s shows where it stops fitting", (line, reason) => expect(reasonBy({ pattern }, line)).toBe(reason));

  test("one that backtracks without end makes a bad row", () => {
    expect(reasonBy({ pattern: "^(?<w>(a+)+)$" }, `${"a".repeat(40)}!`)).toContain("character 41");
  });
});

test.each([
  ["time", { pattern: "^(?<time>\\S+ \\S+) (?<host>\\w) (?<status>\\d+)" }, (s) => `2015-10-18 18:01:0${s},978`],
  ["msec", { logFormat: "$msec $host $status" }, (s) => `170928360${s}.250`],
  ["time_iso8601", { logFormat: "$time_iso8601 $host $status" }, (s) => `2024-03-01T09:00:0${s}+01:00`],
])("%s serves as the time, with a key and lateness", (time, options, stamp) => {
  const text = [`${stamp(3)} a 4`, `${stamp(1)} a 1`, `${stamp(2)} b 8`, `${stamp(2)} a 2`].join("\n");
  const steps = [{ transformer: "Rolling", params: { columns: ["status"], window: "1500ms", functions: ["sum"] } }];
  const rows = rowsBy(options, text, { steps, time, key: ["host"], lateness: "5s" });
  expect(column(rows, "status_sum_1500ms")).toEqual([1, 8, 3, 6]);
});

test.each([{ logFormat: "$host $status" }, { pattern: "(?<host>\\w+) (?<status>\\d+)" }])(
  "the streams take %j",
  async (options) => {
    const bytes = () => Readable.from([Buffer.from("a 200\n")]);
    expect(await bytes().pipe(readRows(options)).toArray()).toEqual([{ host: "a", status: 200 }]);
    expect(await textOf(bytes().pipe(transformBytes(new Pipeline([]), options)))).toBe('{"host":"a","status":200}\n');
  },
);

test.each([
  [{ logFormat: "combined" }, /no variable.*single quotes.*--from/],
  [{ logFormat: "%h %J" }, /%J is not a directive/],
  [{ logFormat: "$host$status" }, /nothing stands between \$host and \$status/],
  [{ pattern: "(\\d+)" }, /--pattern: .*no named group/],
  [{ pattern: "(?<a>.)", logFormat: "%h" }, /--log-format and --pattern each say/],
  [{ pattern: "(?<a>.)", format: "csv" }, /--pattern and --from csv each say/],
])("%j is refused before any input", (options, message) => expect(() => read("", options)).toThrow(message));
