import { once } from "node:events";
import { createWriteStream } from "node:fs";
import { Readable, Transform, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGzip, gunzipSync, gzipSync } from "node:zlib";
import { Subject } from "rxjs";
import { describe, expect, test } from "vitest";
import { lag, Pipeline, RowError, standardScaler } from "../../src/index.js";
import { toOperator } from "../../src/rxjs.js";
import { readRows, toTransform, toWebStream, transformBytes, writeRows } from "../../src/streams.js";
import { csv, lines, workspace } from "../support/command.js";
import { column } from "../support/run.js";

const textOf = async (input, ...streams) => {
  const chunks = [];
  const sink = new Writable({ write: (chunk, _, done) => setImmediate(() => done(null, chunks.push(chunk))) });
  const error = await pipeline(Readable.from([input]), ...streams, sink).catch((failure) => failure);
  return { bytes: Buffer.concat(chunks), text: Buffer.concat(chunks).toString(), error };
};
const failureOf = (promise) => promise.then(null, (error) => error);

describe("transformBytes", () => {
  test.each([
    ["CSV with decimal commas", csv("id;x", 3000, (i) => `00${i};${i % 17},50`), {}, ""],
    [
      "gzip to JSON",
      gzipSync(csv("id,x", 1500, (i) => `a${i},${i}`)),
      { to: "json", precision: 2 },
      "--to json --precision 2",
    ],
    ["NDJSON to CSV", lines('{"x":1,"p":1.50}', '{"x":3,"p":"=1"}'), { to: "csv", warmup: 1 }, "--to csv --warmup 1"],
    ["a bad row", csv("x,y", 40, (i) => (i === 30 ? "12kg,1" : `${i},1`)), { to: "json" }, "--to json"],
    ["no rows", "", { to: "json" }, "--to json"],
  ])("gives the command's bytes: %s", async (_, input, options, flags) => {
    const { status, stdout } = workspace().run(`${flags} standard-scaler --columns x`, input);
    const { text, error } = await textOf(input, transformBytes(standardScaler({ columns: "x" }), options));
    expect([text, error === undefined]).toEqual([stdout, status === 0]);
  });

  test("leaves a Pipeline with what it has learnt, and giving objects again", async () => {
    const features = new Pipeline(standardScaler());
    const stream = transformBytes(features);
    await Promise.all([textOf(lines("x", "1", "3"), stream), once(stream, "close")]);
    expect(features.transformOne({ x: 4 })).toEqual({ x: 2 });
    expect(() => transformBytes(features, { warmup: 1 })).toThrow(/has its options already/);
  });

  test("reports the rows that it skips, and refuses a bad option at once", async () => {
    const stream = transformBytes(lag(), { onError: "skip" });
    const rejected = once(stream, "rejected");
    expect((await textOf(lines("a,b", "1,2", "3", "4,5"), stream)).text).toMatch(/4,5,1,2\n$/);
    expect(await rejected).toMatchObject([{ line: 3 }]);
    expect(() => transformBytes(lag(), { to: "xml" })).toThrow(/cannot write "xml"/);
    expect(() => transformBytes(lag(), { form: "csv" })).toThrow(/no option "form". Did you mean "from"/);
  });

  test("gives a live row while the input stays open", async () => {
    const stream = transformBytes(lag());
    stream.write("x\n1\n");
    expect(String(await once(stream, "data"))).toBe("x,x_lag_1\n1,\n");
    stream.destroy();
  });
});

describe("a chain of streams writes the good rows before it fails", () => {
  const input = (bad) => csv("a,b", 600, (i) => (i === 500 ? bad : `${i},2`));
  const copy = () => new Transform({ objectMode: true, transform: (row, _, done) => setImmediate(done, null, row) });

  test.each([
    ["a value that a step refuses", "12kg,2"],
    ["a line that cannot be read", "1"],
  ])("to a file, after %s", async (_, bad) => {
    const { path, read } = workspace();
    const stages = [
      readRows(),
      toTransform(standardScaler()),
      copy(),
      writeRows("csv"),
      createWriteStream(path("out")),
    ];
    await expect(pipeline(Readable.from([input(bad)]), ...stages)).rejects.toThrow(RowError);
    expect(read("out").split("\n")).toHaveLength(502);
  });

  test("with the error of the earliest bad row", async () => {
    const text = csv("a,b", 600, (i) => ({ 100: "12kg,2", 500: "1" })[i] ?? `${i},2`);
    const { text: written, error } = await textOf(text, readRows(), toTransform(standardScaler()), writeRows());
    expect([written.split("\n").length - 1, error.rejection.line]).toEqual([100, 101]);
  });

  test("and ends as usual when nothing fails", async () => {
    const { bytes } = await textOf(input("1,2"), readRows(), toTransform(lag()), writeRows("csv"), createGzip());
    expect(gunzipSync(bytes).toString().split("\n")).toHaveLength(602);
  });
});

test.each([readRows, () => transformBytes([], { to: "ndjson" })])(
  "a source may reuse its buffer once its write is called back",
  async (open) => {
    const stream = open();
    const output = stream.toArray();
    const buffer = Buffer.alloc(2);
    for (const line of "x12345") await new Promise((done) => stream.write(buffer.fill(`${line}\n`), done));
    stream.end();
    const text = (await output).map((item) => (Buffer.isBuffer(item) ? item : JSON.stringify(item))).join("");
    expect(text.match(/\d/g).join("")).toBe("12345");
  },
);

test.each([
  [() => toTransform(standardScaler(), { warmup: 1 }), { x: 1 }, { x: "12kg" }],
  [() => transformBytes(standardScaler(), { warmup: 1 }), csv("x", 100_000, (i) => i % 9).slice(0, 60), "\n12kg\n"],
])("a stream that nobody reads fails as a plain Transform does", async (open, good, bad) => {
  const stream = open();
  const failed = once(stream, "error");
  stream.write(good);
  const written = new Promise((resolve) => stream.write(bad, resolve));
  const ended = new Promise((resolve) => stream.end(resolve));
  expect(await Promise.all([failed, ended])).toEqual([[expect.any(RowError)], expect.any(RowError)]);
  await written;
});

test("a burst of objects goes through in batches, and its last row waits for no other", async () => {
  const features = new Pipeline(lag()).fit([{ x: 0 }]);
  const stream = toTransform(features);
  const rows = [];
  stream.on("data", (row) => rows.push(row));
  await new Promise(setImmediate);
  const row = {};
  for (let x = 1; x <= 5; x++) stream.write(Object.assign(row, { x }));
  expect(features.summary().rowsIn).toBe(1);
  await new Promise(process.nextTick);
  expect(column(rows, "x_lag_1")).toEqual([null, 1, 2, 3, 4]);
});

test("RxJS input that the subscriber feeds comes out in order", () => {
  const source = new Subject();
  const seen = [];
  source.pipe(toOperator(lag(), { warmup: 3 })).subscribe({
    next({ x }) {
      seen.push(x);
      if (x !== 1) return;
      source.next({ x: 4 });
      source.complete();
    },
    complete: () => seen.push("end"),
  });
  for (const x of [1, 2, 3]) source.next({ x });
  expect(seen).toEqual([1, 2, 3, 4, "end"]);
});

test.each([0, 20])("a Web stream that is cancelled %i ms into a bad write rejects with a reason", async (delay) => {
  const { readable, writable } = toWebStream(standardScaler(), { warmup: 12 });
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  const first = reader.read();
  const writes = [...Array(11).keys(), "12kg"].map((x) => failureOf(writer.write({ x })));
  const closed = failureOf(writer.close());
  await first.catch(() => {});
  await new Promise((resolve) => setTimeout(resolve, delay));
  await reader.cancel(new Error("enough")).catch(() => {});
  expect([await writes[11], await closed]).toEqual([expect.any(RowError), expect.any(Error)]);
});
