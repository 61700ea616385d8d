import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Shape } from "../../src/core/data/batch.js";
import { Packer, pack, unpack } from "../../src/core/saved/pack.js";
import { checksum } from "../../src/core/saved/snapshot.js";
import { JsonAssembler, writeJson } from "../../src/formats/json/long-json.js";
import { Pipeline } from "../../src/index.js";
import { csv, workspace } from "../support/command.js";
import { asJson } from "../support/run.js";

function assembled(text, size) {
  const [bytes, assembler] = [Buffer.from(text), new JsonAssembler()];
  for (let at = 0; at < bytes.length; at += size) assembler.push(bytes.subarray(at, at + size));
  return assembler.end();
}

function piecesOf(document) {
  const pieces = [];
  writeJson(document, (piece) => pieces.push(piece));
  return pieces;
}

const long = (Kind, item) => Kind.from({ length: 20_001 }, (_, i) => item(i)).subarray(1);
const STATE = {
  doubles: long(Float64Array, (i) => [Number.NaN, -0, Number.NEGATIVE_INFINITY, i / 7][i % 4]),
  others: [long(Int32Array, (i) => -i), long(Float32Array, (i) => i), long(BigInt64Array, BigInt)],
  bytes: Buffer.alloc(2000, 7),
  short: [Float64Array.of(1, Number.NaN), Float32Array.of(Number.NaN), undefined, -0],
  keys: new Map(Array.from({ length: 9000 }, (_, i) => [`"key\\${i}`, { $: i, b: 1, a: new Date(i) }])),
  shape: new Shape([["x"]], { typed: true, fixed: false, unit: "row" }),
};

describe("saving in pieces", () => {
  test("gives the text and the checksum of the packed state, and no long string", () => {
    const pieces = piecesOf({ state: new Packer(STATE) });
    expect(pieces.join("") === `${JSON.stringify({ state: pack(STATE) })}\n`).toBe(true);
    expect(Math.max(...pieces.map(({ length }) => length))).toBeLessThan(2 ** 17);
    expect(checksum(new Packer(STATE))).toBe(checksum(asJson(pack(STATE))));
  });

  test("a long typed array is saved as its bytes, and comes back as it was", () => {
    const packed = asJson(pack(STATE));
    expect(packed.data.doubles.$).toBe("bytes");
    expect(unpack(packed)).toEqual(STATE);
    packed.data.doubles.value[1]++;
    expect(() => unpack(packed)).toThrow("not valid");
  });
});

describe("loading in pieces", () => {
  test("gives what JSON.parse does, however the text is spaced and cut", () => {
    const awkward = fc.string({ unit: fc.constantFrom(...'"\\,[]{}é:a'), maxLength: 150, size: "max" });
    const documents = fc.dictionary(fc.oneof(awkward, fc.constant("__proto__")), fc.oneof(fc.jsonValue(), awkward));
    fc.assert(
      fc.property(documents, fc.nat(2), fc.integer({ min: 1, max: 200 }), (document, indent, size) => {
        const text = JSON.stringify(document, null, indent);
        expect(JSON.stringify(assembled(text, size))).toBe(JSON.stringify(JSON.parse(text)));
      }),
      { numRuns: 300 },
    );
  });

  test.each(["", '{"a":[1,2', '{"a":[1}}', '{"a":1}]', '{"a":1}{}', '{"a":"b', "x,y\n1,2\n"])("refuses %j", (text) => {
    for (const size of [1, 3, 100]) expect(() => assembled(text, size)).toThrow(SyntaxError);
  });

  test("a model of many pieces opens in the library, and in the command after it is reformatted", () => {
    const { run, read, write } = workspace({ "in.csv": csv("c", 9000, (i) => `category ${i % 8000}`) });
    run("fit -i in.csv -o model.json count-encoder");
    expect(Pipeline.fromJSON(read("model.json")).transformOne({ c: "category 5" })).toEqual({ c: 2 });
    const sorted = (_, value) =>
      value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort().reverse()) : value;
    write("model.json", Buffer.from(`\ufeff${JSON.stringify(JSON.parse(read("model.json")), sorted, 2)}`, "utf16le"));
    expect(run("apply model.json", "c\ncategory 5\ncategory 7999\n").stdout).toBe("c\n2\n1\n");
  });
});
