import { mkdirSync, readFileSync, renameSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { lookup, Pipeline, standardScaler } from "../../src/index.js";
import { runWorker } from "../../src/kafka.js";
import { MemoryKafka } from "../adapters/kafka/memory-kafka.js";
import { csv, lines, until, workspace } from "../support/command.js";
import { asJson, column, stream, table } from "../support/run.js";

const USERS = table({ user: ["ann", "bob"], age: [31, 45], vip: [true, false] });
const ANN = [{ user: "ann" }];

function warningsOf(pipeline) {
  const warnings = [];
  pipeline.on("warning", ({ message }) => warnings.push(message));
  return warnings;
}

describe("matching", () => {
  const cases = JSON.parse(readFileSync(new URL("lookup-cases.json", import.meta.url), "utf8"));

  test.each([
    ["keyed", { on: "id" }],
    ["ttl", { on: "id", ttl: "20s" }],
    ["unkeyed", {}],
  ])("as of a time, it equals pandas' merge_asof: %s", (name, params) => {
    const versions = cases.table.map(([id, since, v]) => ({ id, since, v }));
    const rows = cases.rows.map(([id, time]) => ({ id, time }));
    const step = lookup({ table: versions, asOf: "since", columns: "v", ...params });
    expect(column(stream([step], rows, { time: "time" }).rows, "v")).toEqual(cases[name]);
  });

  test("values keep their types, and nested fields their place", () => {
    const since = new Date("2024-01-02T03:04:05Z");
    const users = [{ user: "ann", vip: true, since, home: { zip: "01234", floor: 3 } }];
    expect(stream([lookup({ table: users, prefix: "u_" })], ANN, { key: "user" }).rows).toEqual([
      { user: "ann", u_vip: true, u_since: since, u_home: { zip: "01234", floor: 3 } },
    ]);
  });

  test("numbers and times match by value, text in NFC, and a gap matches a gap", () => {
    const found = (theirs, ours) => {
      const step = lookup({ table: theirs.map((k, v) => ({ k, j: 1, v })), on: ["k", "j"] });
      return column(stream([step], table({ k: ours, j: ours.map(() => 1) })).rows, "v");
    };
    expect(found([1.5, 7], ["1.50", "x", "007", "7"])).toEqual([0, null, null, 1]);
    expect(found(["3.1", "3.10"], ["3.10", "3.1"])).toEqual([1, 0]);
    expect(found([new Date("2024-05-01")], ["2024-05-01", "2024-05-02"])).toEqual([0, null]);
    expect(found(["é", null], ["e\u0301", null, "É"])).toEqual([0, 1, null]);
  });

  test("a row without a match is dropped, or is a bad row that names its key", () => {
    const rows = table({ user: ["ann", "cy"] });
    expect(stream([lookup({ table: USERS, on: "user", unknown: "drop" })], rows).dropped).toHaveLength(1);
    expect(() => stream([lookup({ table: USERS, on: "user", unknown: "error" })], rows)).toThrow(
      'row 2, step 1 (lookup): the table has no row for user "cy"',
    );
  });

  test("pitfall: first rows that mislead decide no type, and hide no column", () => {
    const rows = Array.from({ length: 5000 }, (_, id) => ({ id, zip: id < 2500 ? id : `A${id}`, when: null }));
    rows.push({ id: -1, zip: 5, when: "2024-01-01", late: 2 });
    expect(stream([lookup({ table: rows, on: "id" })], [{ id: -1 }]).rows).toEqual([
      { id: -1, zip: "5", when: new Date("2024-01-01"), late: 2 },
    ]);
  });

  test.each([
    [lines("user,age", "ann,1", "ann,2"), {}, /users.csv, line 3: a second row for user "ann"/],
    [lines("usr,age", "ann,1"), {}, /has no column "user". Did you mean "usr"/],
    [lines("user,age"), {}, /users.csv has no rows/],
    [lines("user,age", "ann,1", "bob,2", "cy,3,4", "di,5"), {}, /users.csv, line 4.*Mend the table/],
    [csv("user,age", 20, (i) => `u${i},${i === 9 ? "old" : i}`), {}, /line 11, column "age".*--types age=text/],
    [lines("user,t,age", "ann,2024-01-01,1", "ann,,2"), { asOf: "t" }, /line 3, column "t": it has no time/],
    [gzipSync("user,age\nann,1\n").subarray(0, 15), {}, /cannot read .*users.csv/],
  ])("a malformed table is an error before any row: %#", (contents, params, message) => {
    const path = workspace({ "users.csv": contents }).path("users.csv");
    expect(() => new Pipeline([lookup({ table: path, on: "user", ...params })])).toThrow(message);
  });
});

describe("saved state", () => {
  const fitted = () =>
    new Pipeline([lookup({ table: USERS, on: "user" }), standardScaler()]).fit(table({ user: ["ann", "bob"] }));

  test("has no rows, and asks for them; the same values in a file are the same table", () => {
    const saved = asJson(fitted());
    expect(JSON.stringify(saved)).not.toContain("bob");
    expect(() => Pipeline.fromJSON(saved)).toThrow("give them again as { tables: [rows] }");
    const file = workspace({ "u.gz": gzipSync(lines("vip,age,user", "true,31,ann", "false,45,bob")) }).path("u.gz");
    for (const source of [USERS, file]) {
      const pipeline = Pipeline.fromJSON(saved, { tables: [source] });
      const warnings = warningsOf(pipeline);
      expect(pipeline.transform(ANN)).toEqual([{ user: "ann", age: -1, vip: true }]);
      expect(warnings).toEqual([]);
    }
  });

  test("a changed table is used with a notice, unless its columns no longer fit", () => {
    const pipeline = fitted();
    const warnings = warningsOf(pipeline);
    pipeline.reloadTables([[{ user: "ann", extra: 1, vip: null, age: 52 }]]);
    expect(() => pipeline.reloadTables([[{ user: "ann", age: "old", vip: true }]])).toThrow('column "age"');
    expect(() => pipeline.reloadTables([[{ user: "ann", age: 1 }]])).toThrow('no column "vip"');
    expect(pipeline.transform(ANN)).toEqual([{ user: "ann", age: 2, vip: null }]);
    expect(warnings).toEqual([expect.stringContaining("the table has changed (rows: 2 then, 1 now")]);
  });

  test("a Kafka worker goes on from its checkpoint with a table that has changed", async () => {
    const [kafka, saved, warnings] = [new MemoryKafka(), asJson(fitted()), []];
    for (const [count, age] of [31, 45].entries()) {
      kafka.append("in", [{ value: JSON.stringify(ANN[0]) }]);
      const stop = new AbortController();
      const model = Pipeline.fromJSON(saved, { freeze: true, tables: [[{ ...USERS[0], age }, USERS[1]]] });
      const options = { group: "g", topic: "in", outTopic: "out", fromBeginning: true, signal: stop.signal };
      const done = runWorker(kafka, model, { ...options, onWarning: (message) => warnings.push(message) });
      await Promise.race([done, until(() => kafka.log("out").messages.length > count)]);
      stop.abort();
      await done;
    }
    expect(kafka.log("out").messages.map(({ value }) => JSON.parse(value).age)).toEqual([-1, 1]);
    expect(warnings).toEqual([expect.stringContaining("the table has changed")]);
  });
});

describe("the command", () => {
  const files = { "users.csv": lines("user,age", "ann,31"), "in.csv": lines("user", "ann") };

  test("a model finds its table from wherever the two are moved to, and no output may overwrite it", () => {
    const folder = workspace(files);
    mkdirSync(folder.path("a"));
    renameSync(folder.path("users.csv"), folder.path("a/users.csv"));
    folder.write("a/p.yaml", "steps: [{transformer: lookup, params: {table: users.csv, on: user}}]");
    expect(folder.run("fit -p a/p.yaml -i in.csv -o a/model.json").stderr).toBe("");
    renameSync(folder.path("a"), folder.path("b"));
    expect(folder.run("apply b/model.json -i in.csv")).toMatchObject({ stdout: files["users.csv"], stderr: "" });
    expect(folder.run("apply b/model.json -i in.csv -o b/users.csv").stderr).toContain("is a lookup's table");
    expect(folder.run("apply b/model.json --tables gone.csv")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("cannot read gone.csv: no such file"),
    });
  });

  test("a table may be Parquet or Arrow, and a long one is read to its end", () => {
    const folder = workspace({ "users.csv": csv("user,age", 5000, (i) => `u${i},${i}`) });
    for (const name of ["users.parquet", "users.arrows"]) {
      folder.run(`-i users.csv -o ${name}`);
      const pipeline = new Pipeline([lookup({ table: folder.path(name), on: "user" })]);
      expect(pipeline.transformOne({ user: "u4999" })).toEqual({ user: "u4999", age: 4999 });
    }
  });

  test.skipIf(process.platform === "win32")("SIGHUP reads it again, and a bad one leaves the last", async () => {
    const folder = workspace(files);
    const live = folder.start("--to csv --warmup 1 lookup users.csv --on user");
    const ask = async () => {
      const before = live.stdout;
      live.child.stdin.write('{"user":"ann"}\n');
      await until(() => live.stdout !== before && /\d\n$/.test(live.stdout));
      return live.stdout.trim().split("\n").at(-1);
    };
    expect(await ask()).toBe("ann,31");
    folder.write("users.csv", lines("user,age", "ann,1", "ann,2"));
    live.child.kill("SIGHUP");
    await until(() => live.stderr.includes("The table stays as it was"));
    expect(await ask()).toBe("ann,31");
    folder.write("users.csv", lines("user,age", "ann,32"));
    live.child.kill("SIGHUP");
    await until(async () => (await ask()) === "ann,32" && live.stderr.includes("users.csv has changed"));
  });
});
