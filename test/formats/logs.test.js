import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { detectLog } from "../../src/formats/logs/detect.js";
import { chunkSizes } from "./chunks.js";
import { damaged, objects, open, parse, reason } from "./parser-support.js";

const COMMON = '192.0.2.7 - ada [03/Feb/2024:09:05:01 -0700] "GET /a?b=1,2 HTTP/1.1" 200 512';
const SAMPLES = {
  common: COMMON,
  combined: `${COMMON} "https://example.com/" "Probe/1.0 (x; \\"é\\")"`,
  syslog: "<38>Feb  3 09:05:01 gate sshd[41]: Accepted key for ada, port 22",
  logfmt: 'level=info msg="said \\"hi\\"" took=1.50 cached',
  lines: "any text, at all",
};
const RFC_5424 = '<165>1 2024-02-03T09:05:01.003Z gate api w1 ID7 [a@1 k="x\\"] y"][b@1] \ufeffstarted é';

const one = (format, line, options) => objects(format, line, options)[0];

describe("access logs", () => {
  test("combined has eleven columns, and common the first nine", () => {
    const entries = Object.entries({
      client: "192.0.2.7",
      ident: null,
      user: "ada",
      time: "2024-02-03T09:05:01-07:00",
      method: "GET",
      path: "/a?b=1,2",
      protocol: "HTTP/1.1",
      status: 200,
      bytes: 512,
      referrer: "https://example.com/",
      agent: 'Probe/1.0 (x; "é")',
    });
    expect(Object.entries(one("combined", SAMPLES.combined))).toEqual(entries);
    expect(Object.entries(one("common", COMMON))).toEqual(entries.slice(0, 9));
  });

  test.each([
    ["-", null, null, null],
    ["", null, "", null],
    ["GET /old", "GET", "/old", null],
    ["GET /a b/1 HTTP/1.0", "GET", "/a b/1", "HTTP/1.0"],
    ["GET /a b", "GET", "/a b", null],
    ["M-SEARCH * HTTP/1.1", "M-SEARCH", "*", "HTTP/1.1"],
    ['GET /\\"q\\x22\\\\ HTTP/2.0', "GET", '/"q"\\', "HTTP/2.0"],
    ["\\x16\\x03\\x01 \\xfc", null, "\\x16\\x03\\x01 \\xfc", null],
    ["\x16\x03\xfc", null, "\x16\x03\\xfc", null],
  ])("the request %j loses nothing", (request, method, path, protocol) => {
    const line = Buffer.from(`::1 - - [03/Feb/2024:09:05:01 +0000] "${request}" 400 - "-" "-"`, "latin1");
    expect(one("combined", line)).toMatchObject({ method, path, protocol, bytes: null, referrer: null, agent: null });
  });

  test.each([
    ["ada", "ada king", { user: "ada king" }],
    ["192.0.2.7", "192.0.2.7, 10.0.0.1", { client: "192.0.2.7, 10.0.0.1", ident: null }],
    ["200", "009", { status: 9 }],
    ["03/Feb/2024:09:05:01 -0700", "2024-02-03T09:05:01Z", { time: "2024-02-03T09:05:01Z" }],
  ])("%s may be %s", (from, to, fields) => {
    expect(one("common", COMMON.replace(from, to))).toMatchObject(fields);
  });

  test.each([
    ["03/Feb", "30/Feb", /expected a time/],
    ["Feb", "Fev", /expected a time/],
    ["-0700", "-0760", /expected a time/],
    ["200", "OK", /expected a status code, found "OK 512"/],
    ["512", "5kB", /expected a size/],
    ["192.0.2.7", "example.com:80 192.0.2.7", /expected a client/],
  ])("%s may not be %s", (from, to, why) => {
    expect(reason("common", COMMON.replace(from, to))).toMatch(why);
  });

  test("a line that is cut short anywhere is rejected", () => {
    const { combined } = SAMPLES;
    for (let end = 1; end < combined.length; end++)
      expect(reason("combined", combined.slice(0, end))).toMatch(/expected/);
    expect(parse("combined", `${combined}\n${combined.slice(0, -1)}\n${combined}\n`)).toMatchObject({
      order: [1, 2, 3],
      rejections: [{ line: 2, raw: combined.slice(0, -1), reason: "the row is cut short: expected a closing quote" }],
    });
  });

  test("further fields are left out, with one warning", () => {
    const { rows, warnings } = parse("combined", `${SAMPLES.combined} 0.012\n`.repeat(3));
    expect(rows).toHaveLength(3);
    expect(warnings).toEqual([expect.stringMatching(/^line 1: the fields after agent are left out: "0.012"/)]);
  });
});

describe("syslog", () => {
  const times = (stamps, options) =>
    objects("syslog", stamps.map((stamp) => `${stamp} 00:00:00 h a: m\n`).join(""), options).map(({ time }) =>
      time.slice(0, 10),
    );

  test("RFC 5424 fills every column", () => {
    expect(one("syslog", RFC_5424)).toEqual({
      facility: 20,
      severity: 5,
      time: "2024-02-03T09:05:01.003Z",
      host: "gate",
      app: "api",
      pid: "w1",
      msgid: "ID7",
      structured_data: '[a@1 k="x\\"] y"][b@1]',
      message: "started é",
    });
    expect(Object.values(one("syslog", "<0>1 - - - - - -"))).toEqual([0, 0, ...Array(7).fill(null)]);
  });

  test.each([
    [SAMPLES.syslog, { facility: 4, severity: 6, time: "2024-02-03T09:05:01", host: "gate", app: "sshd", pid: 41 }],
    [
      "Feb 13 09:05:01 gate kernel: [1.5] up: yes",
      { facility: null, app: "kernel", pid: null, message: "[1.5] up: yes" },
    ],
    [
      "2024-02-03T09:05:01.5+01:00 gate cron[7]: x",
      { time: "2024-02-03T09:05:01.5+01:00", host: "gate", message: "x" },
    ],
    ["<13>Feb  3 09:05:01 ada: hello", { host: null, app: "ada", message: "hello" }],
    ["Feb  3 09:05:01 fe80::1 last message repeated", { host: "fe80::1", app: null, message: "last message repeated" }],
    ["Feb  3 09:05:01 gate app[12]:msg", { host: "gate", app: "app", pid: 12, message: "msg" }],
    ["Feb  3 09:05:01 gate Photo Editor[41]: msg", { host: "gate", app: "Photo Editor", pid: 41, message: "msg" }],
    ["Feb  3 2019 09:05:01 gate a: m", { time: "2019-02-03T09:05:01" }],
  ])("reads %s", (line, fields) => {
    expect(one("syslog", line, { year: 2024 })).toMatchObject(fields);
  });

  test("the year turns after December, and back for a late line", () => {
    expect(times(["Dec 31", "Jan  1", "Dec 31", "Jan  2"], { year: 2023 })).toEqual([
      "2023-12-31",
      "2024-01-01",
      "2023-12-31",
      "2024-01-02",
    ]);
  });

  test("a long pause goes forward, and a short step back stays in its year", () => {
    expect(times(["Jan  5", "Sep  5", "Aug  1", "Mar  1", "Dec 20"], { year: 2024 })).toEqual([
      "2024-01-05",
      "2024-09-05",
      "2024-08-01",
      "2025-03-01",
      "2025-12-20",
    ]);
  });

  test("years that are made up have a leap day where the log has one", () => {
    expect(times(["Dec 31", "Jan 15", "Feb 29", "Mar  1"])).toEqual([
      "2000-12-31",
      "2001-01-15",
      "2004-02-29",
      "2004-03-01",
    ]);
  });

  test("without a year, times start in 2000, with one warning", () => {
    expect(times(["Feb 29"])).toEqual(["2000-02-29"]);
    expect(parse("syslog", `${SAMPLES.syslog}\n`.repeat(2)).warnings).toEqual([expect.stringContaining("--year")]);
    expect(parse("syslog", SAMPLES.syslog, { year: 2024 }).warnings).toEqual([]);
  });

  test.each([
    ["<192>Feb  3 09:05:01 h a: m", /priority/],
    ["Feb 29 09:05:01 h a: m", /no time in 2023.*--year/],
    ["hello", /expected a time/],
    ["<1>1 yesterday h a - - - m", /ISO 8601/],
    ['<1>1 - h a - - [a k="]', /structured data/],
  ])("rejects %s", (line, why) => {
    expect(reason("syslog", line, { year: 2023 })).toMatch(why);
  });
});

describe("logfmt", () => {
  test("values are text, a bare key is true, and fields come and go", () => {
    expect(objects("logfmt", `${SAMPLES.logfmt}\nurl=/a?b=c\tempty= dir=C:\\new s=" \\u00e9\\n\\d"\n`)).toEqual([
      { level: "info", msg: 'said "hi"', took: "1.50", cached: "true" },
      { url: "/a?b=c", empty: null, dir: "C:\\new", s: " é\n\\d" },
    ]);
  });

  test("of a key that comes twice the last value is read, with one warning", () => {
    const text = "a=1 b=2 a=3 c=4\nb=5 b=6\n";
    expect(objects("logfmt", text)).toEqual([{ a: "3", b: "2", c: "4" }, { b: "6" }]);
    expect(parse("logfmt", text).warnings).toEqual([expect.stringMatching(/line 1.*"a" comes twice/)]);
  });

  test("any text comes back from between quotes", () => {
    fc.assert(
      fc.property(fc.string({ unit: fc.oneof(fc.string(), fc.string({ unit: "binary" })) }), (text) => {
        expect(parse("logfmt", `__proto__=${JSON.stringify(text)} b=1`).rows[0].cells).toEqual([text || null, "1"]);
      }),
    );
  });

  test.each([
    ["panic: out of range", /expected key=value/],
    ["=1", /expected key=value/],
    ['a="open', /cut short/],
    ['a="x"y', /a space after/],
    ["a=1 b=2 c=3 d=4 e=5", /--max-columns/],
  ])("rejects %s", (line, why) => {
    expect(reason("logfmt", line, { maxColumns: 4 })).toMatch(why);
  });
});

test("plain lines are one column, kept as they are", () => {
  const bytes = Buffer.from('007\r\n\r\n  "a"\tb\rc \r\n\xff\xc3\xa9', "latin1");
  expect(objects("lines", bytes)).toEqual([{ line: "007" }, { line: '  "a"\tb\rc ' }, { line: "\\xffé" }]);
});

describe.each(Object.entries(SAMPLES))("%s", (format, line) => {
  test("a line comes out in the push that completes it", () => {
    const { parser, log } = open(format);
    parser.push(Buffer.from(`${line}\n${line}`));
    expect(log.order).toEqual([1]);
  });

  test("many lines in one chunk read as each does alone", () => {
    expect(objects(format, `${line}\n`.repeat(2500))).toEqual(Array(2500).fill(one(format, line)));
  });

  test("a line past the limit is refused", () => {
    expect(parse(format, line, { maxRecordSize: 10 }).error).toMatch(/^line 1: .*--max-record-size/);
  });

  test("each damaged line is a row or a rejection, wherever the bytes are cut", () => {
    const text = `${line}\n${format === "syslog" ? RFC_5424 : line}\n`;
    fc.assert(
      fc.property(damaged(fc.constant(text)), chunkSizes, (body, sizes) => {
        const bytes = Buffer.concat([Buffer.from("\n"), body]);
        const whole = parse(format, bytes);
        const lines = bytes.toString().split("\n");
        expect(whole.order).toEqual(lines.flatMap((each, index) => (/^[ \t\r]*$/.test(each) ? [] : index + 1)));
        expect(parse(format, bytes, {}, sizes)).toEqual(whole);
      }),
      { numRuns: 300 },
    );
  });
});

describe("detection", () => {
  test.each(["common", "combined", "syslog", "logfmt"])("finds %s, also among broken lines", (format) => {
    const line = SAMPLES[format];
    expect(detectLog([line])).toBe(format);
    expect(detectLog([line.slice(-9), line, "", "Traceback (most recent call last):", line, line])).toBe(format);
  });

  test.each([RFC_5424, "Feb  3 09:05:01 gate cron[7]: x", "2024-02-03T09:05:01+01:00 gate kernel: x"])(
    "finds syslog in %s",
    (line) => {
      expect(detectLog([line, line])).toBe("syslog");
    },
  );

  test.each([
    [[]],
    [["a,b", "1,2"]],
    [["sep=;", "a;b"]],
    [["a=1,b=2", "a=3,b=4"]],
    [["time,note", "Feb  3 09:05:01,disk: full", "Feb  3 09:05:02,disk: full"]],
    [["entry,label", `${SAMPLES.syslog},1`, `${SAMPLES.syslog},0`]],
    [["entry\tlabel", `${COMMON} \t1`, `${COMMON} \t0`]],
    [["query", "a=1", "b=2"]],
    [["2024-02-03T09:05:01Z INFO main: started"]],
    [["we set x=1 today"]],
  ])("finds no log in %j", (lines) => {
    expect(detectLog(lines)).toBeUndefined();
  });
});
