import avro from "avsc";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { avroName } from "../../../src/adapters/kafka/schemas/avro-output.js";
import { aggregate, derive, hashingVectorizer, oneHotEncoder, Pipeline, standardScaler } from "../../../src/index.js";
import { runWorker } from "../../../src/kafka.js";
import { MemoryKafka } from "./memory-kafka.js";
import { StandInRegistry } from "./stand-in-registry.js";

const LONG = avro.types.LongType.__with({
  fromBuffer: (bytes) => bytes.readBigInt64LE(),
  toBuffer: (n) => Buffer.from(BigInt64Array.of(n).buffer),
  fromJSON: BigInt,
  toJSON: Number,
  isValid: (n) => typeof n === "bigint",
  compare: (a, b) => Number(a - b),
});

function typeOf(schema, options) {
  const typeHook = (part) => (part === "long" || part.type === "long" ? LONG : undefined);
  return avro.Type.forSchema(schema, { typeHook, ...options });
}

function record(fields, name = "Trip") {
  return { type: "record", name, fields: Object.entries(fields).map(([name, type]) => ({ name, type })) };
}

function frame(id, body) {
  return Buffer.concat([Buffer.from([0, 0, 0, 0, id]), Buffer.from(body)]);
}

const doubled = (options) => new Pipeline(derive({ expressions: { y: "2 * x" } }), { warmup: 2, ...options });
const copy = () => new Pipeline([], { warmup: 1 });

async function setUp() {
  const kafka = new MemoryKafka();
  const registry = await new StandInRegistry().start();
  onTestFinished(() => registry.close());
  const values = (topic) => kafka.log(topic).messages.map(({ value }) => value);
  const schemaOf = (value) => JSON.parse(registry.schemas[value.readUInt32BE(1) - 1].schema);
  const warnings = [];
  const send = (...all) =>
    kafka.append(
      "in",
      all.map((value) => ({ key: "k", value })),
    );
  return {
    kafka,
    registry,
    values,
    warnings,
    send,
    sendAvro(schema, rows, options) {
      const [id, type] = [registry.add("in-value", schema), typeOf(schema, options)];
      send(...rows.map((row) => frame(id, type.toBuffer(row))));
    },
    sendJson(schema, rows) {
      const id = registry.add("in-value", schema, { schemaType: "JSON" });
      send(...rows.map((row) => frame(id, JSON.stringify(row))));
    },
    /** Until all the input is committed. */
    async run(features, options) {
      const stop = new AbortController();
      const done = runWorker(kafka, features, {
        ...{ group: "g", topic: "in", outTopic: "out", rejectsTopic: "rejects", fromBeginning: true },
        ...{ checkpointInterval: 1, schemaRegistry: registry.url, signal: stop.signal },
        onWarning: (message) => warnings.push(message),
        ...options,
      });
      const isDone = () => stop.signal.aborted || Number(kafka.commits.get("g")?.offset) === kafka.log("in").high;
      await Promise.race([done, vi.waitUntil(isDone, { timeout: 30_000, interval: 2 })]).finally(() => stop.abort());
      return done;
    },
    rows: () => values("out").map((value) => value && typeOf(schemaOf(value)).fromBuffer(value.subarray(5))),
    outputSchemas: () => registry.versionsOf("out-value").map(({ schema }) => JSON.parse(schema)),
    reasons: () => kafka.log("rejects").messages.map(({ headers }) => headers.reason),
  };
}

const typesOf = ({ fields }) => Object.fromEntries(fields.map(({ name, type }) => [name, type[1]]));

describe("Avro", () => {
  const micros = { type: "long", logicalType: "timestamp-micros" };
  const money = { type: "bytes", logicalType: "decimal", precision: 22, scale: 2 };
  const EVERYTHING = record({
    id: "long",
    zip: "string",
    on: "boolean",
    ratio: "float",
    at: micros,
    local: { type: "long", logicalType: "local-timestamp-millis" },
    day: { type: "int", logicalType: "date" },
    clock: { type: "int", logicalType: "time-millis" },
    price: money,
    raw: "bytes",
    kind: { type: "enum", name: "Kind", symbols: ["CAR", "BIKE"] },
    again: ["null", "Kind"],
    geo: ["null", record({ lat: "double" }, "Geo")],
    stops: { type: "array", items: record({ n: "long", geo: "Geo" }, "Stop") },
    tags: { type: "map", values: "long" },
  });
  const ROW = {
    id: -(2n ** 63n) + 1n,
    zip: "00501",
    on: true,
    ratio: 0.5,
    at: 1_700_000_000_123_456n,
    local: -1n,
    day: 19_000,
    clock: 3_600_001,
    price: Buffer.from("ff54ab567314e0f52e", "hex"),
    raw: Buffer.from([255, 0, 92, 120]),
    kind: "BIKE",
    again: "CAR",
    geo: { lat: -1.5 },
    stops: [{ n: 2n ** 53n + 1n, geo: { lat: Number.POSITIVE_INFINITY } }],
    tags: { "a b": 2n ** 62n + 1n },
  };

  test("every type reaches the pipeline with its exact value", async () => {
    const scene = await setUp();
    scene.sendAvro(EVERYTHING, [ROW, { ...ROW, geo: null }]);
    await scene.run(copy(), { outFormat: "json" });
    const [first, second] = scene.values("out").map(String);
    expect(first).toBe(
      `{"id":-9223372036854775807,"zip":"00501","on":true,"ratio":0.5,"at":"2023-11-14T22:13:20.123456Z",` +
        `"local":"1969-12-31T23:59:59.999","day":"2022-01-08","clock":"01:00:00.001","price":-123456789012345678.90,` +
        String.raw`"raw":"\\xff\\x00\\x5cx","kind":"BIKE","again":"CAR","geo":{"lat":-1.5},` +
        `"stops":[{"n":9007199254740993,"geo":{"lat":1e999}}],"tags":{"a b":4611686018427387905}}`,
    );
    expect(second).toBe(first.replace('{"lat":-1.5}', "null"));
  });

  test("what no step changes comes out as it went in, also from a checkpoint of the warm-up", async () => {
    const scene = await setUp();
    const rows = [{ ...ROW, geo: null, again: null, stops: [], tags: {} }, ROW, ROW];
    const pipeline = () => new Pipeline(standardScaler({ columns: ["ratio"] }), { warmup: 3 });
    scene.sendAvro(EVERYTHING, rows.slice(0, 2));
    await scene.run(pipeline());
    scene.sendAvro(EVERYTHING, rows.slice(2));
    await scene.run(pipeline());
    expect(scene.reasons()).toEqual([]);
    expect(scene.rows()).toEqual(rows.map((row) => ({ ...row, ratio: 0 })));
    expect(scene.outputSchemas().map(typesOf)).toMatchObject([
      { id: "long", at: micros, price: money, kind: "string" },
    ]);
  });

  test("a string of digits is text, as its schema says", async () => {
    const scene = await setUp();
    scene.sendAvro(record({ zip: "string", x: "int" }), [
      { zip: "10", x: 1 },
      { zip: "30", x: 3 },
    ]);
    await scene.run(new Pipeline(standardScaler(), { warmup: 2 }));
    expect(scene.rows()).toEqual([
      { zip: "10", x: -1 },
      { zip: "30", x: 1 },
    ]);
  });

  test("fields may be added, removed, reordered and promoted, and old versions may come again", async () => {
    const scene = await setUp();
    const first = record({ x: "int", n: "int", old: "long" });
    scene.sendAvro(first, [
      { x: 1, n: 1, old: 7n },
      { x: 2, n: 2, old: 8n },
    ]);
    scene.sendAvro(record({ fresh: "int", n: "long", x: "double" }), [{ fresh: 5, n: 2n ** 60n + 1n, x: 0.25 }]);
    scene.sendAvro(first, [{ x: 3, n: 3, old: 9n }]);
    await scene.run(doubled());
    expect(scene.reasons()).toEqual([]);
    expect(scene.rows()).toEqual([
      { x: 1n, n: 1n, old: 7n, y: 2 },
      { x: 2n, n: 2n, old: 8n, y: 4 },
      { x: 0.25, n: 2n ** 60n + 1n, y: 0.5, fresh: 5n },
      { x: 3n, n: 3n, old: 9n, y: 6 },
    ]);
    expect(scene.outputSchemas()).toHaveLength(2);
    expect(scene.registry.requests).toHaveLength(4);
  });

  test("unions of several types, recursion, and a map's odd keys", async () => {
    const scene = await setUp();
    const schema = record({ u: ["null", "int", "string", { type: "map", values: "int" }], next: ["null", "Trip"] });
    const map = JSON.parse('{"__proto__": 1}');
    const rows = [
      { u: { int: 1 }, next: { Trip: { u: { string: "a" }, next: null } } },
      { u: { map }, next: null },
    ];
    scene.sendAvro(schema, rows, { wrapUnions: true });
    await scene.run(new Pipeline([], { warmup: 2 }));
    expect(scene.rows()).toEqual([
      { u: "1", next: '{"u":"a","next":null}' },
      { u: '{"__proto__":1}', next: null },
    ]);
  });

  test("references are followed, through others and across namespaces", async () => {
    const { registry, ...scene } = await setUp();
    const reference = (name) => ({ references: [{ name, subject: `s/${name}`, version: 1 }] });
    registry.add("s/a.Unit", { type: "enum", name: "a.Unit", symbols: ["M", "KM"] });
    registry.add(
      "s/a.Length",
      { ...record({ n: "int", unit: "Unit" }, "Length"), namespace: "a" },
      reference("a.Unit"),
    );
    const id = registry.add("in-value", record({ far: "a.Length", unit: "a.Unit" }, "b.Trip"), reference("a.Length"));
    scene.send(frame(id, [6, 2, 0]));
    await scene.run(copy());
    expect(scene.rows()).toEqual([{ far: { n: 3n, unit: "KM" }, unit: "M" }]);
  });

  test("names that Avro refuses are spelt out, and a worker that reads them has them back", async () => {
    const scene = await setUp();
    scene.send('{"9 lives":1,"to":"a-b"}', '{"9 lives":2,"to":"a_b"}');
    await scene.run(new Pipeline(oneHotEncoder({ columns: ["to"] }), { warmup: 2 }), { inFormat: "json" });
    expect(Object.keys(scene.rows()[0])).toEqual(["_x0039__x0020_lives", "to_a_x002D_b", "to_a_b"]);
    scene.send(scene.values("out")[0]);
    await scene.run(copy(), { outFormat: "json", stateTopic: "other" });
    expect(String(scene.values("out")[2])).toBe('{"9 lives":1,"to_a-b":1,"to_a_b":0}');
  });

  test("any name becomes one of Avro's, from which it can be told", () => {
    const pieces = fc.constantFrom("_", "x", "002D", "0000", "_x005F", "-", "9", "é", "😀", "__proto__");
    const original = (name) =>
      name === "_x0000" ? "" : name.replace(/_x([\dA-F]{4})_/g, (_, code) => String.fromCharCode(`0x${code}`));
    const property = fc.property(fc.string({ unit: pieces }), (name) => {
      expect(avroName(name)).toMatch(/^[A-Za-z_]\w*$/);
      expect(original(avroName(name))).toBe(name);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  test("windows, a message's own parts, and tombstones", async () => {
    const scene = await setUp();
    const rows = [1n, 2n, 61n, 62n].map((second) => ({ at: second * 1_000_000n, x: 2 }));
    scene.sendAvro(record({ at: micros, x: "int" }), rows);
    scene.send(null);
    const sums = aggregate({ every: "1m", measures: ["total = sum(x)"] });
    const options = { messageColumns: { user: "key" }, forwardTombstones: true };
    await scene.run(new Pipeline(sums, { warmup: 1, key: "user", time: "at" }), options);
    expect(scene.rows()).toMatchObject([{ user: "k", window_start: 0n, window_end: 60_000_000n, total: 4 }, null]);
  });

  test("a message's timestamp is a timestamp", async () => {
    const scene = await setUp();
    scene.sendAvro(record({ x: "double" }), [{ x: 1 }]);
    await scene.run(copy(), { messageColumns: { sent: "timestamp" } });
    expect(scene.rows()).toEqual([{ sent: 1n, x: 1 }]);
    expect(typesOf(scene.outputSchemas()[0]).sent.logicalType).toBe("timestamp-millis");
  });

  test("a vector is a record, with the values that JSON has", async () => {
    const scene = await setUp();
    const seen = [];
    scene.sendAvro(record({ words: "string" }), [{ words: "ab cd ab" }]);
    const pipeline = new Pipeline(hashingVectorizer({ columns: ["words"] }), { warmup: 1 });
    await scene.run(pipeline, { onOutput: (rows) => seen.push(...rows.map(({ value }) => JSON.parse(value))) });
    expect(Object.values(seen[0]).at(-1).indices).toHaveLength(2);
    expect(scene.rows()).toEqual(seen);
  });

  test("onOutput still gets JSON", async () => {
    const scene = await setUp();
    const seen = [];
    scene.sendAvro(record({ x: "double" }), [{ x: 1 }]);
    await scene.run(doubled({ warmup: 1 }), { onOutput: (rows) => seen.push(...rows.map(({ value }) => `${value}`)) });
    expect([seen, scene.rows()]).toEqual([['{"x":1,"y":2}'], [{ x: 1, y: 2 }]]);
  });
});

describe("JSON Schema", () => {
  const SCHEMA = {
    type: "object",
    properties: {
      zip: { type: "string" },
      x: { oneOf: [{ type: "null" }, { type: "number" }] },
      geo: { $ref: "#/definitions/Geo" },
      ids: { type: "array", items: { type: "integer" } },
    },
    definitions: { Geo: { type: ["object", "null"], properties: { floor: { type: "integer" } } } },
  };
  const ROWS = [
    { zip: "10", x: 1, geo: null, ids: [] },
    { zip: "30", x: 3, geo: { floor: 2 }, ids: [4] },
  ];
  const scaler = () => new Pipeline(standardScaler({ columns: ["x"] }), { warmup: 2 });

  test("in and out", async () => {
    const scene = await setUp();
    scene.sendJson(SCHEMA, [...ROWS, { zip: 5, x: 2 }]);
    await scene.run(scaler(), { outFormat: "json-schema" });
    expect(scene.values("out").map((value) => [value.readUInt32BE(1), JSON.parse(value.subarray(5))])).toEqual(
      ROWS.map((row, i) => [2, { ...row, x: 2 * i - 1 }]),
    );
    expect(scene.outputSchemas().map(({ properties }) => properties)).toEqual([
      {
        zip: { type: ["string", "null"] },
        x: { type: ["number", "null"] },
        geo: {
          type: ["object", "null"],
          properties: { floor: { type: ["number", "null"] } },
          additionalProperties: false,
        },
        ids: {},
      },
    ]);
    expect(scene.reasons()).toEqual([expect.stringMatching(/offset 2, column "zip": .* a string here/)]);
  });

  test("its types are those of an Avro output", async () => {
    const scene = await setUp();
    scene.sendJson(SCHEMA, ROWS);
    await scene.run(scaler());
    expect(scene.rows()).toEqual([
      { zip: "10", x: -1, geo: null, ids: [] },
      { zip: "30", x: 1, geo: { floor: 2n }, ids: [4n] },
    ]);
    expect(scene.outputSchemas()).toHaveLength(1);
  });
});

describe("bad rows", () => {
  test("each is rejected as it came, and the rest go on", async () => {
    const { registry, ...scene } = await setUp();
    const id = registry.add("in-value", record({ s: "string", list: { type: "array", items: "int" } }));
    const bad = [
      ['{"x":1}', "not in the schema registry's framing"],
      [[0, 0], "not in the schema registry's framing"],
      [frame(99, [0]), "no schema with the id 99"],
      [frame(id, [8, 97]), "truncated"],
      [frame(id, [0, 0, 7]), "trailing"],
      [frame(id, [2, 255, 0]), "not valid UTF-8"],
      [frame(id, [0, 254, 255, 255, 255, 7]), "more items than the message can hold"],
      [frame(registry.add("p", "message A {}", { schemaType: "PROTOBUF" }), [0]), "is PROTOBUF"],
      [frame(registry.add("s", '"string"'), [0]), "not that of a record"],
    ];
    scene.send(...bad.map(([value]) => value), frame(id, [6, 0xef, 0xbf, 0xbd, 0]));
    await scene.run(copy());
    expect(scene.reasons()).toEqual(bad.map(([, reason]) => expect.stringContaining(reason)));
    expect(scene.values("rejects")).toEqual(bad.map(([value]) => Buffer.from(value)));
    expect(scene.rows()).toEqual([{ s: "\ufffd", list: [] }]);
  });

  test("a value that the output's type cannot hold is not rounded", async () => {
    const scene = await setUp();
    scene.send('{"n":1}', '{"n":9007199254740993}', '{"n":"many"}', '{"n":2}');
    await scene.run(copy(), { inFormat: "json" });
    expect(scene.rows()).toEqual([{ n: 1 }, { n: 2 }]);
    expect(scene.reasons()).toEqual(["9007199254740993", "many"].map((n) => expect.stringContaining(`hold "${n}"`)));
  });
});

describe("the registry", () => {
  async function withOneRow() {
    const scene = await setUp();
    scene.sendAvro(record({ x: "double" }), [{ x: 1 }]);
    return scene;
  }

  test("is waited for", async () => {
    const scene = await withOneRow();
    const answers = ["hang up", undefined, [503, "busy"]];
    scene.registry.intercept = () => answers.shift();
    await scene.run(copy());
    expect(scene.rows()).toEqual([{ x: 1 }]);
    expect(scene.warnings).toEqual([expect.stringMatching(/fetch .* again/), expect.stringMatching(/register .* 503/)]);
  });

  test.for([
    ["GET", [500, { error_code: 50001, message: "store error" }], "cannot fetch schema 1: status 500: store error"],
    ["GET", [404, "<html>"], "Check the URL"],
    ["GET", [404, { error_code: 404, message: "Not Found" }], "status 404"],
    ["GET", [200, "<html>"], "Check the URL"],
    ["POST", "hang up", "cannot register the output's schema under out-value"],
  ])("stops the worker at %s %j, and nothing is lost or rejected", async ([method, answer, message]) => {
    const scene = await withOneRow();
    scene.registry.intercept = (request) => (request.method === method ? answer : undefined);
    await expect(scene.run(copy(), { brokerTimeout: 250 })).rejects.toThrow(message);
    scene.registry.intercept = () => undefined;
    await scene.run(copy());
    expect([scene.rows(), scene.reasons()]).toEqual([[{ x: 1 }], []]);
  });

  test("refuses an incompatible schema, before any row is written", async () => {
    const scene = await withOneRow();
    scene.registry.add("out-value", record({ x: "string" }, "fe_stream.Row"));
    await expect(scene.run(copy())).rejects.toThrow(/not compatible with those of out-value \(status 409: .*--types/);
    expect([scene.values("out"), scene.kafka.commits.get("g").offset]).toEqual([[], "0"]);
  });

  test("takes a password, which no message shows", async () => {
    const scene = await withOneRow();
    scene.registry.credentials = "me:hunter2";
    const as = (password) => ({ schemaRegistryAuth: { username: "me", password } });
    await expect(scene.run(copy(), as("wrong"))).rejects.toThrow("status 401. Check the registry's username");
    scene.registry.intercept = ({ headers }) => [400, { error_code: 400, message: `${headers.authorization} hunter2` }];
    await expect(scene.run(copy(), as("hunter2"))).rejects.toThrow("status 400: Basic *** ***.");
    const inUrl = await scene
      .run(copy(), { schemaRegistry: scene.registry.url.replace("//", "//me:hunter2@") })
      .catch(String);
    expect(inUrl).toMatch(/^(?!.*hunter2).*may not hold a password/);
    scene.registry.intercept = () => undefined;
    await scene.run(copy(), as("hunter2"));
    expect(scene.rows()).toEqual([{ x: 1 }]);
  });

  test("a format is refused where it cannot be had", async () => {
    const scene = await setUp();
    const reporting = doubled({ onError: "report" });
    await expect(scene.run(reporting, { rejectsTopic: undefined })).rejects.toThrow("no place for reports");
    await expect(scene.run(copy(), { schemaRegistry: undefined, outFormat: "avro" })).rejects.toThrow(
      "schema registry",
    );
    await expect(scene.run(copy(), { outTopic: undefined, onOutput() {}, outFormat: "avro" })).rejects.toThrow(
      "output topic",
    );
  });
});
