import { appendFileSync, existsSync, linkSync, readdirSync, readFileSync, renameSync, statSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { FileContent } from "../../src/cli/io/file-content.js";
import { Fingerprint } from "../../src/cli/io/fingerprint.js";
import { Pipeline } from "../../src/index.js";
import { csv, lines, until, workspace } from "../support/command.js";

const RESUMING = "-i in.csv -o out.csv --checkpoint state.json";

describe("a file that grows between runs", () => {
  test("pitfall: a last line without its end is not final", () => {
    const { run, read, path } = workspace({ "in.csv": "id,v\n1,10\n2,3" });
    const after = (more) => {
      appendFileSync(path("in.csv"), more);
      return { ...run(`${RESUMING} lag --columns v`), out: read("out.csv") };
    };
    expect(after("")).toMatchObject({ status: 0, stderr: "", out: lines("id,v,v_lag_1", "1,10,", "2,3,10") });
    expect(after("00\n3")).toMatchObject({ status: 0, stderr: expect.stringMatching(/line 4.*no end yet/) });
    expect(after(",40\n").out).toBe(lines("id,v,v_lag_1", "1,10,", "2,300,10", "3,40,300"));
  });

  test("where the output cannot be cut, such a line waits", () => {
    const { run, path } = workspace({ "in.csv": "id,v\n1,10\n2,3" });
    const first = run("-i in.csv --checkpoint state.json");
    expect([first.stdout, first.stderr]).toEqual([lines("id,v", "1,10"), expect.stringContaining("has no end")]);
    appendFileSync(path("in.csv"), "00\n");
    expect(run("-i in.csv --checkpoint state.json").stdout).toBe(lines("id,v", "2,300"));
  });

  test("held rows and open records come out as in one run, wherever the file ended", () => {
    const text = csv("t,note,x", 30_000, (i) => `${1e9 + i - (i % 3)},${i % 7 ? "a" : '"b\nc"'},${i % 97}`);
    const steps = "--time t --lateness 5s lag --columns x then standard-scaler --columns x";
    const { run, read, write } = workspace({ "in.csv": text });
    const whole = run(`-i in.csv ${steps}`).stdout;
    for (const end of [text.indexOf("b\n", 3e5) + 2, 400_003, text.length]) {
      write("in.csv", text.slice(0, end));
      run(`${RESUMING} --on-error skip ${steps}`);
    }
    expect(read("out.csv") === whole).toBe(true);
  });

  test.each([
    ["in.csv", (text) => text],
    ["in.csv.gz", gzipSync],
  ])("lines of %s keep their numbers after a jump to the place", (name, encode) => {
    const text = csv("id,x", 100_000, (i) => `${i},1`);
    const { run, write } = workspace({ [name]: encode(text) });
    run(`-i ${name} -o out.csv --checkpoint state.json`);
    write(name, encode(`${text}7,1\nbroken\n8,1\n`));
    expect(run(`-i ${name} -o out.csv --checkpoint state.json`).stderr).toContain("line 100003");
  });

  test("the most parts that an output may have are counted over all runs", () => {
    const { run, write } = workspace({ "in.csv": csv("k", 200, String) });
    const args = "-i in.csv -o part-{k}.csv --checkpoint state.json";
    run(args);
    write("in.csv", csv("k", 201, String));
    expect(run(args)).toMatchObject({ status: 1, stderr: expect.stringContaining("beyond the 200") });
  });

  test("pitfall: a file with the same first lines is another file", () => {
    const text = csv("id,x", 100_000, (i) => `${i},1`);
    const { run, write } = workspace({ "in.csv": text });
    run(RESUMING);
    write("in.csv", text.replace("\n50000,1", "\n50000,2"));
    expect(run(RESUMING)).toMatchObject({ status: 1, stderr: expect.stringContaining("another input") });
  });

  test("a fingerprint that was kept up equals one that is sampled afterwards", async () => {
    const bytes = Buffer.alloc(66 * 2 ** 20, "0123456789abc");
    const { path } = workspace({ big: bytes });
    const [content, print] = [new FileContent(path("big")), new Fingerprint()];
    for (const end of [0, 5, 70_000, 2 ** 18, 2 ** 25, 2 ** 25 + 9, 2 ** 25 + 2 ** 18, 34e6, 2 ** 26 + 3e5]) {
      print.add(bytes.subarray(print.bytes, end));
      expect((await Fingerprint.of(content, end)).digest, `${end} bytes`).toBe(print.digest);
    }
    expect(await Fingerprint.of(content, bytes.length + 1)).toBeUndefined();
    content.close();
  });
});

describe("what a run must not destroy", () => {
  test("pitfall: a second run on one checkpoint is refused, but a killed run does not block the next", async () => {
    const { run, start, path, cwd } = workspace();
    const args = "--warmup 1 --checkpoint state.json --checkpoint-every 1 -o out.csv.gz";
    const first = start(args);
    first.child.stdin.write(lines("x", 1));
    await until(() => existsSync(path("state.json")));
    expect(run(args, lines("x", 2))).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`in use by another run (process ${first.child.pid})`),
    });
    first.child.kill("SIGKILL");
    await first.exit;
    expect(run(args, lines("x", 3)).status).toBe(0);
    expect(String(gunzipSync(readFileSync(path("out.csv.gz"))))).toBe(lines("x", 1, 3));
    expect(readdirSync(cwd).sort()).toEqual(["out.csv.gz", "state.json"]);
  });

  test("pitfall: an output that was replaced is refused, and left as it is", () => {
    const { run, read, write } = workspace({ "in.csv": lines("x", 1, 2) });
    run(RESUMING);
    write("out.csv", lines("y", 7, 8, 9));
    expect(run(RESUMING)).toMatchObject({ status: 1, stderr: expect.stringContaining("out.csv is not the file") });
    expect(read("out.csv")).toBe(lines("y", 7, 8, 9));
  });

  test.each([
    ["apply m.json -i in.csv -o m.json", "m.json is a model"],
    ["apply m.json -i in.csv --rejects link.json", "link.json is a model"],
    ["merge m.json -o m.json", "m.json is a model"],
    ["fit -p p.json -i in.csv -o p.json", "p.json is the pipeline file"],
    ["fit -p p.json -i in.csv -o in.csv", "in.csv is an input"],
    ["profile -i in.csv -o in.csv", "in.csv is an input"],
    ["-p p.json -i in.csv --checkpoint p.json", "p.json is the pipeline file"],
    ["-i in.csv -o m.json --dropped link.json", "is written twice"],
  ])("pitfall: no file that is read is written over: %s", (args, message) => {
    const pipeline = { steps: [{ transformer: "StandardScaler" }] };
    const model = new Pipeline(pipeline.steps).fit([{ x: 1 }, { x: 2 }]);
    const files = { "in.csv": lines("x", 1, 2), "p.json": JSON.stringify(pipeline), "m.json": JSON.stringify(model) };
    const { run, read, path } = workspace(files);
    linkSync(path("m.json"), path("link.json"));
    expect(run(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
    expect(Object.keys(files).map(read)).toEqual(Object.values(files));
  });
});

test.each([
  ["out.csv", [lines("x,x_lag_1", "1,"), lines("x,x_lag_1", "2,1")]],
  ["out.json", ['[\n{"x":1,"x_lag_1":null}\n]\n', '[\n{"x":2,"x_lag_1":1}\n]\n']],
])("SIGHUP saves, and reopens %s, without stopping", async (out, expected) => {
  const { start, read, path } = workspace();
  const live = start(`--warmup 1 --checkpoint state.json -o ${out} lag`);
  live.child.stdin.write(lines("x", 1));
  await until(() => statSync(path(out), { throwIfNoEntry: false })?.size > 0);
  renameSync(path(out), path("old"));
  live.child.kill("SIGHUP");
  await until(() => existsSync(path("state.json")));
  live.child.stdin.end(lines(2));
  expect([await live.exit, read("old"), read(out)]).toEqual([0, ...expected]);
});

describe("from a backfill to live rows", () => {
  const steps = "--checkpoint state.json --time t --lateness 2s lag --columns x";
  const live = lines('{"t":1700000003,"x":4}');

  test.each([
    ["a file to a file", "-i in.csv -o out.csv", "\n"],
    ["a file whose last line has no end", "-i in.csv -o out.csv", ""],
    ["a file to standard output", "-i in.csv", "\n"],
    ["CSV on standard input", "", "\n"],
  ])("the checkpoint of %s goes on with NDJSON on standard input", (_, args, end) => {
    const history = `t,x\n1700000000,1\n1700000001,2\n1700000002,3${end}`;
    const { run } = workspace({ "in.csv": history });
    run(`${args} ${steps}`, history);
    expect(run(steps, live)).toEqual({ status: 0, stderr: "", stdout: lines('{"t":1700000003,"x":4,"x_lag_1":3}') });
  });
});
