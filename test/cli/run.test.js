import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { csv, lines, until, workspace } from "../support/command.js";

const NUMBERS = lines("id,x", "007,1", "008,3");
const TWENTY = csv("x", 20, (i) => i);

describe("a run", () => {
  test("chains steps with then, and leaves other values as they were written", () => {
    const input = lines("id,price,x,city", "007,1.50,1,Oslo", "008,2.0,,Lima", "009,1e3,3,Oslo");
    const steps =
      "simple-imputer --columns x then min-max-scaler --columns x then one-hot-encoder --columns city --drop-first";
    expect(workspace().run(steps, input)).toEqual({
      status: 0,
      stdout: lines("id,price,x,city_Oslo", "007,1.50,0,1", "008,2.0,0.5,0", "009,1e3,1,1"),
      stderr: "",
    });
  });

  test("reads pipeline files in JSON and YAML, and flags override their settings", () => {
    const { run } = workspace({
      "p.json": JSON.stringify({ WARM_UP: 1, steps: [{ transformer: "max_abs_scaler" }] }),
      "p.yaml": "steps:\n  - transformer: StandardScaler\n    params: { with_std: false }\n",
    });
    expect(run("-p p.json --freeze", NUMBERS).stdout).toBe(lines("id,x", "007,1", "008,3"));
    expect(run("-p p.json --warmup 2 --precision 2", NUMBERS).stdout).toBe(lines("id,x", "007,0.33", "008,1"));
    expect(run("-p p.yaml", NUMBERS).stdout).toBe(lines("id,x", "007,-1", "008,1"));
  });

  test("converts between formats, by --to or the output's extension, and through gzip", () => {
    const { run, read, path } = workspace({ "in.csv.gz": gzipSync(NUMBERS) });
    const ndjson = lines('{"id":"007","x":1}', '{"id":"008","x":3}');
    expect(run("--to ndjson", NUMBERS).stdout).toBe(ndjson);
    run("-i in.csv.gz -o out.jsonl");
    expect(read("out.jsonl")).toBe(ndjson);
    run("-i out.jsonl -o back.csv.gz");
    expect(String(gunzipSync(readFileSync(path("back.csv.gz"))))).toBe(NUMBERS);
  });

  test("keeps a CSV's separator and decimal mark", () => {
    expect(workspace().run("max-abs-scaler", lines("a;x", "p;0,5", "q;2,0")).stdout).toBe(
      lines("a;x", "p;0,25", "q;1"),
    );
  });

  test("joins several inputs by column name", () => {
    const { run } = workspace({ "a.csv": lines("id,x", "a,1"), "b.csv": lines("X,id", "2,b") });
    expect(run("-i a.csv -i b.csv").stdout).toBe(lines("id,x", "a,1", "b,2"));
  });

  test("fits on all of a pipe with --warmup all, and leaves no file behind", () => {
    const { run, cwd } = workspace();
    const { stdout } = run(
      "--warmup all max-abs-scaler then standard-scaler --no-with-std",
      csv("x", 2001, (i) => i),
      { TMPDIR: cwd },
    );
    expect(Number(stdout.split("\n")[1])).toBeCloseTo(-0.5, 12);
    expect(readdirSync(cwd)).toEqual([]);
  });

  test("gives empty output for an empty input or a header alone", () => {
    const { run } = workspace();
    for (const input of ["", "a,b\n"])
      expect(run("standard-scaler", input)).toEqual({ status: 0, stdout: "", stderr: "" });
  });

  test("writes dropped rows, parts and the target to files of their own", () => {
    const { run, read } = workspace();
    const input = lines("part,x,y", "a,1,no", "../b,2,yes", "a,,no", "a,4,yes");
    expect(
      run("--target y -o x-{part}.csv --target-out y-{part}.csv --dropped gone.csv drop-missing-data", input).status,
    ).toBe(0);
    expect([read("x-a.csv"), read("y-a.csv")]).toEqual([lines("part,x", "a,1", "a,4"), lines("y", "no", "yes")]);
    expect(read("x-%2e%2e%2fb.csv")).toBe(lines("part,x", "../b,2"));
    expect(read("gone.csv")).toBe(lines("part,x,y", "a,,no"));
  });
});

describe("fit and apply", () => {
  test("fit finds a path that it cannot write before it uses up a stream", async () => {
    const live = workspace().start("fit -o absent/model.json standard-scaler");
    expect([await live.exit, live.stderr]).toEqual([1, expect.stringContaining("cannot write absent/model.json")]);
  });

  const fitted = () => {
    const space = workspace({ "train.csv": lines("x,city,y", "0,Oslo,1", "10,Lima,0") });
    expect(space.run("fit -i train.csv -o model.json --target y min-max-scaler then one-hot-encoder").status).toBe(0);
    return space;
  };

  test("a model finds its columns in any order or case, and needs no target", () => {
    expect(fitted().run("apply model.json", lines("City,id,X", "Lima,7,20")).stdout).toBe(
      lines("x,city_Lima,city_Oslo,id", "2,1,0,7"),
    );
  });

  test("an input that lacks a column is refused, naming the step", () => {
    const { status, stderr } = fitted().run("apply model.json", lines("z,city", "1,Lima"));
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/^fe-stream: step 1 \(min-max-scaler\): the input has no column "x"\..*\n$/),
    ]);
  });

  test.each([
    ["cut short", (text) => text.slice(0, 200), /damaged: it is not JSON/],
    ["with a number changed", (text) => text.replace('"range":10', '"range":11'), /damaged: .*checksum/],
    ["from a later release", (text) => text.replace(/"version":\d+/, '"version":99'), /version 99.*Upgrade/],
    ["that is a pipeline file", () => '{"steps":[]}', /not fitted/],
  ])("a model file %s gets one line", (_, damage, message) => {
    const { run, read, write } = fitted();
    write("model.json", damage(read("model.json")));
    const { status, stdout, stderr } = run("apply model.json", lines("x,city", "1,Lima"));
    expect([status, stdout, stderr.split("\n").length]).toEqual([1, "", 2]);
    expect(stderr).toMatch(message);
  });

  test("models of two shards merge into the model of both", () => {
    const { run } = workspace({ "a.csv": lines("x,c", "0,p"), "b.csv": lines("x,c", "10,q") });
    for (const shard of ["a", "b"]) run(`fit -i ${shard}.csv -o ${shard}.json min-max-scaler then one-hot-encoder`);
    expect(run("merge a.json b.json -o both.json").status).toBe(0);
    expect(run("apply both.json", lines("x,c", "5,q")).stdout).toBe(lines("x,c_p,c_q", "0.5,0,1"));
  });
});

describe("errors", () => {
  test.each([
    ["standrd-scaler", 'no operator "standrd-scaler". Did you mean "standard-scaler"?'],
    ["standard-scaler --colums x", "step 1 (standard-scaler): no option --colums. Did you mean --columns?"],
    ["--column x standard-scaler", "A step's options follow its name: standard-scaler --columns"],
    ["--max-column 5 standard-scaler", "no option --max-column. Did you mean --max-columns?"],
    ["lag then standard-scaler --columns z,xx", 'step 2 (standard-scaler): no column "z".'],
    ["simple-imputer --strategy medain", 'found "medain". Did you mean "median"?'],
    ["equal-width-binning --n-bins 0", 'option "nBins": expected number to be >=1.'],
    ["standard-scaler --columns id", 'column "id" is of type text (line 2 has "007"), not number.'],
    ["standard-scaler lag", 'Put "then" between two steps.'],
    ["data.csv", "To read a file, put -i before it."],
    ["--target yy standard-scaler", 'target: no column "yy".'],
    ["--warmup soon", 'option "warmup": expected a number or "all", found "soon".'],
    ["--to", "--to needs a value."],
    ["-p nowhere.json", "cannot read nowhere.json"],
    ["-i in.csv -o in.csv", "in.csv is an input."],
  ])("a bad command exits with 2 and one line: %s", (args, message) => {
    const { status, stdout, stderr } = workspace({ "in.csv": NUMBERS }).run(args, NUMBERS);
    expect([status, stdout, stderr.split("\n").length]).toEqual([2, "", 2]);
    expect(stderr).toContain(message);
  });

  test("a bad command leaves an existing output as it was", () => {
    const { run, read } = workspace({ "out.csv": "precious" });
    expect(run("-o out.csv standard-scaler --columns nope", NUMBERS).status).toBe(2);
    expect(read("out.csv")).toBe("precious");
  });

  test.each(["1000", "5", "all"])("the good rows before a bad one are written, with --warmup %s", (warmup) => {
    const { run } = workspace();
    for (const [bad, message] of [
      ["12kg,a", 'line 22, column "x": expected a number, found "12kg"'],
      ["1,a,b", "line 22: "],
    ]) {
      const input = csv("x,c", 30, (i) => (i === 20 ? bad : `${i},a`));
      const { status, stdout, stderr } = run(`--warmup ${warmup} standard-scaler`, input);
      expect([status, stdout.split("\n").length - 2]).toEqual([1, 20]);
      expect(stderr).toMatch(/^fe-stream: .*Fix the row, or pass --on-error skip\.\n$/);
      expect(stderr).toContain(message);
    }
  });

  test("pitfall: a type changes late", () => {
    const { status, stdout, stderr } = workspace().run(
      "--freeze max-abs-scaler",
      csv("x", 1002, (i) => ["2.5", "12kg"][i - 1000] ?? i % 6),
    );
    expect([status, stdout.split("\n").at(-2)]).toEqual([1, "0.5"]);
    expect(stderr).toContain('line 1003, column "x": expected a number, found "12kg"');
  });

  test("pitfall: keys change after the CSV header is out", () => {
    const { status, stdout, stderr } = workspace().run("--warmup 1 --to csv", lines('{"a":1,"b":2}', '{"a":3,"c":4}'));
    expect([status, stdout]).toEqual([1, lines("a,b", "1,2")]);
    expect(stderr).toMatch(/line 2, column "c".*MatchVariables/);
  });

  test("--rejects keeps each bad row with its reason, and the summary counts them", () => {
    const { run, read } = workspace();
    const { status, stdout, stderr } = run("--rejects bad.ndjson max-abs-scaler", `${TWENTY}12kg\n38\n`);
    expect([status, stdout.split("\n").at(-2)]).toEqual([0, "1"]);
    expect(JSON.parse(read("bad.ndjson"))).toEqual({
      line: 22,
      column: "x",
      step: null,
      reason: 'expected a number, found "12kg"',
      raw: "12kg",
    });
    expect(stderr).toBe("fe-stream: 22 rows in, 21 out, 1 skipped as bad.\n");
  });

  test("an input that is not there exits with 1", () => {
    expect(workspace().run("-i nowhere.csv")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("cannot read nowhere.csv"),
    });
  });
});

describe("a live pipe", () => {
  test("pitfall: the reader lags a row behind", async () => {
    const live = workspace().start("--warmup 2 max-abs-scaler");
    live.child.stdin.write(lines("k,x", "a,1", "b,2"));
    await until(() => live.stdout === lines("k,x", "a,0.5", "b,1"));
    live.child.stdin.write("c,1\n");
    await until(() => live.stdout.endsWith("c,0.5\n"));
    live.child.stdin.end();
    expect(await live.exit).toBe(0);
  });

  test.each([
    ["a pause, when there is nothing to fit", "lag --columns x", '{"x":4,"x_lag_1":null}\n'],
    ["--warmup-timeout", "--warmup-timeout 20ms standard-scaler", '{"x":0}\n'],
  ])("the warm-up ends at %s", async (_, args, output) => {
    const live = workspace().start(args);
    live.child.stdin.write('{"x":4}\n');
    await until(() => live.stdout !== "");
    expect(live.stdout).toBe(output);
  });

  test("a step that picks among JSON fields waits through a pause for those to come, and says why", async () => {
    const live = workspace().start("lag");
    live.child.stdin.write('{"x":4}\n');
    await until(() => live.stderr !== "");
    expect([live.stdout, live.stderr]).toEqual(["", expect.stringMatching(/more fields may come.*--columns/)]);
    live.child.stdin.end('{"y":5}\n');
    await live.exit;
    expect(live.stdout).toBe(lines('{"x":4,"x_lag_1":null,"y_lag_1":null}', '{"y":5,"x_lag_1":4,"y_lag_1":null}'));
  });

  test("a warm-up that waits says so, and a signal lets its rows out", async () => {
    const live = workspace().start("standard-scaler");
    live.child.stdin.write(NUMBERS);
    await until(() => live.stderr !== "");
    expect(live.stderr).toMatch(/has 2 of its 1,000 rows.*--warmup 2 or --warmup-timeout/);
    live.child.kill("SIGINT");
    expect([await live.exit, live.stdout]).toEqual([130, lines("id,x", "007,-1", "008,1")]);
  });

  test("a closed output ends the run quietly", async () => {
    const live = workspace({ "in.csv": csv("x", 300_000, (i) => i) }).start("-i in.csv standard-scaler");
    await until(() => live.stdout !== "");
    live.child.stdout.destroy();
    expect([await live.exit, live.stderr]).toEqual([0, ""]);
  });

  test("pitfall: no backpressure", async () => {
    const live = workspace().start("--warmup 10 standard-scaler");
    const block = `${"12345\n".repeat(10_000)}`;
    live.child.stdin.write(TWENTY);
    await until(() => live.stdout !== "");
    live.child.stdout.pause();
    // Whatever the machine's speed, a run that kept reading would take all of these blocks in the end.
    const accepted = () =>
      new Promise((resolve) => live.child.stdin.write(block, () => resolve(true)) + setTimeout(resolve, 500, false));
    let blocks = 0;
    while (blocks < 200 && (await accepted())) blocks++;
    expect(blocks).toBeLessThan(50);
    live.child.stdout.resume();
    live.child.stdin.end();
    expect(await live.exit).toBe(0);
    expect(live.stdout.split("\n").length - 2).toBe(20 + 10_000 * (blocks + 1));
  });
});

describe("help", () => {
  test("lists the operators, and explains each and the commands within 80 columns", () => {
    const { run } = workspace();
    expect(run("list").stdout).toMatch(/^scaling\n(?: {2}.*\n)*? {2}standard-scaler /m);
    expect(run("robust-scaler --help").stdout).toBe(run("help RobustScaler").stdout);
    for (const args of ["help", "--help", "help apply", "help robust-scaler"]) {
      const { status, stdout } = run(args);
      expect([status, stdout.split("\n").filter(({ length }) => length > 80)]).toEqual([0, []]);
    }
    expect(run("--version").stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  });
});

test("a value in a message cannot reorder the terminal's line", () => {
  const { stderr } = workspace().run("--warmup 20 standard-scaler", `${TWENTY}\u202ekg\n`);
  expect(stderr).toContain('found "\ufffdkg"');
});
