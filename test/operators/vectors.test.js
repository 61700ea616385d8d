import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  deduplicate,
  featureHasher,
  hashingVectorizer,
  lag,
  multiHotEncoder,
  oneHotEncoder,
  Pipeline,
  tfIdf,
} from "../../src/index.js";
import { murmur } from "../../src/stats/hashing/murmur.js";
import { lines, workspace } from "../support/command.js";
import { asJson, column, drive, parseLines, stream, TextRun, table, through } from "../support/run.js";

const reference = JSON.parse(readFileSync(new URL("vector-cases.json", import.meta.url), "utf8"));
const vectorOf = (text, params) => through(hashingVectorizer({ columns: "x", ...params }), [text])[0];

describe("the operators", () => {
  test.each(reference.cases)("%s equals scikit-learn's with %j", (transformer, params, expected) => {
    const rows = transformer === "FeatureHasher" ? reference.rows : table({ features: reference.texts });
    const vectors = column(new Pipeline([{ transformer, params }]).fitTransform(rows), "features");
    const entries = expected.map((row) =>
      row
        .split(" ")
        .filter(Boolean)
        .map((entry) => entry.split(":").map(Number)),
    );
    expect(vectors).toEqual(
      entries.map((row) => ({
        size: params.nFeatures ?? 2 ** 20,
        indices: row.map(([index]) => index),
        values: row.map(([, x]) => expect.closeTo(x, 10)),
      })),
    );
  });

  test("a list's items are its tokens, however many, and hash as the murmurhash package has it", () => {
    const params = { lowercase: false, alternateSign: false, norm: "none", nFeatures: 4096 };
    fc.assert(
      fc.property(fc.array(fc.string({ unit: "binary" }), { maxLength: 400, size: "max" }), (items) => {
        const counts = new Array(4096).fill(0);
        for (const item of items) counts[Math.abs(murmur(item) | 0) % 4096]++;
        const indices = counts.flatMap((count, index) => (count > 0 ? index : []));
        expect(vectorOf(items, params)).toEqual({ size: 4096, indices, values: counts.filter(Boolean) });
      }),
      { numRuns: 20 },
    );
  });

  test("TfIdf weighs a row by the rows before it, and a gap is no text", () => {
    const vectors = through(tfIdf({ norm: "none" }), ["aa", "bb", null, "aa", "aa"], { warmup: 2 });
    expect(vectors.slice(2).map((vector) => vector?.values[0])).toEqual([
      undefined,
      Math.log(3 / 2) + 1,
      Math.log(4 / 3) + 1,
    ]);
  });

  test("FeatureHasher hashes crosses and the items of lists, and leaves times, the target and what is only crossed", () => {
    const row = { t: "2024-01-01", city: "Oslo", n: 7, tags: ["a", "b"], y: 1 };
    const [all] = stream([featureHasher({ crosses: "city:n" })], [row], { target: "y" }).rows;
    const features = ["city=Oslo", "n", "tags=a", "tags=b", "city=Oslo&n=7"];
    expect(Object.keys(all)).toEqual(["t", "y", "features"]);
    expect(all.features.indices).toEqual(vectorOf(features, { lowercase: false }).indices);
    expect(stream([featureHasher({ columns: "city", crosses: [["city", "n"]] })], [row]).rows[0].n).toBe(7);
  });

  test("MultiHotEncoder takes arrays and text alike, keeps long ids apart, and counts an item once a row", () => {
    const rows = table({
      x: [["a", "a", "a"], "b, c", "[9007199254740993,9007199254740992]", "b,9007199254740993", "z"],
    });
    const { rows: output, rejected } = stream([multiHotEncoder({ maxCategories: 2, unknown: "error" })], rows, {
      warmup: 4,
      onError: "skip",
    });
    expect(Object.keys(output[0])).toEqual(["x_9007199254740993", "x_b"]);
    expect(output.map((row) => Object.values(row).join(""))).toEqual(["00", "01", "10", "11"]);
    expect(rejected).toMatchObject([{ line: 5, reason: '"z" is not one of the known categories' }]);
  });
});

describe("a vector column", () => {
  const rows = table({ x: ["red car", "red bus red", null, "red car"] });
  const vectors = through(hashingVectorizer(), column(rows, "x"));

  test("goes through a lag and held rows unchanged, and through a checkpoint of them", () => {
    const steps = [
      hashingVectorizer(),
      lag({ columns: "x" }),
      { transformer: "Oversample", params: { target: "y", method: "random" } },
    ];
    const labelled = rows.map((row, i) => ({ ...row, y: i % 2 }));
    const first = new Pipeline(steps, { warmup: 2 });
    const begun = labelled.slice(0, 3).flatMap((row) => first.process(row));
    const output = [...begun, ...drive(Pipeline.fromJSON(asJson(first)), labelled.slice(3))];
    expect(output).toEqual(stream(steps, labelled, { warmup: 2 }).rows);
    expect(output.slice(0, 2)).toEqual([
      { x: vectors[0], y: 0, x_lag_1: null },
      { x: vectors[1], y: 1, x_lag_1: vectors[0] },
    ]);
  });

  test("counts where rows are compared, and is no category", () => {
    expect(stream([hashingVectorizer(), deduplicate()], rows).rows).toHaveLength(3);
    expect(() => stream([hashingVectorizer(), oneHotEncoder({ columns: "x" })], rows)).toThrow("is of type vector");
  });

  test("is the same JSON in NDJSON and in a cell of CSV, whatever its decimal mark", () => {
    const spec = { steps: [{ transformer: "HashingVectorizer" }] };
    const input = lines(rows.map((row, id) => JSON.stringify({ id, ...row })));
    expect(column(parseLines(TextRun.of(spec, { to: "ndjson" }).over(input)), "x")).toEqual(vectors);
    const csv = TextRun.of(spec, { delimiter: ";", decimalMark: "," }).over(input);
    const cells = column(parseLines(TextRun.of({ steps: [] }, { to: "ndjson" }).over(csv)), "x");
    expect(cells.map((cell) => JSON.parse(cell))).toEqual(vectors);
  });

  test("is spread out in a matrix, unless it is long", () => {
    const matrix = (nFeatures) =>
      new Pipeline([hashingVectorizer({ nFeatures, norm: "none" })]).toMatrix(rows.slice(1, 3));
    const { indices, values } = vectorOf(rows[1].x, { nFeatures: 3, norm: "none" });
    const dense = [0, 1, 2].map((index) => values[indices.indexOf(index)] ?? 0);
    expect(matrix(3)).toEqual({
      data: Float32Array.of(...dense, Number.NaN, Number.NaN, Number.NaN),
      shape: [2, 3],
      names: ["x_0", "x_1", "x_2"],
    });
    expect(() => matrix(2 ** 20)).toThrow("Lower nFeatures");
  });

  test("in the command: a struct in Parquet and Arrow, a profile of its lengths, and a type", () => {
    const folder = workspace({ "in.json": JSON.stringify(rows) });
    folder.run("fit -i in.json -o model.json tf-idf");
    const written = parseLines(folder.run("apply model.json -i in.json --to ndjson").stdout);
    for (const file of ["out.parquet", "out.arrow"]) {
      folder.run(`apply model.json -i in.json -o ${file}`);
      const read = parseLines(folder.run(`-i ${file} --to ndjson`).stdout);
      expect(read.map(({ x }) => (x?.size ? x : null))).toEqual(column(written, "x"));
    }
    expect(JSON.parse(folder.run("profile -i in.json --to json tf-idf").stdout).columns).toMatchObject([
      { type: "vector", missing: 1, max: 2 },
    ]);
    expect(folder.run("explain model.json --to types").stdout).toContain("x: { size: number; indices: number[];");
  });
});

describe("libsvm", () => {
  const svm = (spec, input, options) => TextRun.of({ steps: [], ...spec }, { to: "libsvm", ...options }).over(input);

  test("has the target first, then columns and vectors side by side, without zeros and gaps", () => {
    const steps = [{ transformer: "HashingVectorizer", params: { nFeatures: 4, norm: "none", alternateSign: false } }];
    const [index] = vectorOf("car", { nFeatures: 4 }).indices;
    const input = lines("a,y,note,ok", "1.25,-1,car car,true", "0,,,false", ",2.5,,true");
    expect(svm({ target: "y", steps }, input, { precision: 1 })).toBe(
      lines(`-1 1:1.25 ${2 + index}:2 6:1`, "0", "2.5 6:1"),
    );
  });

  test("pitfall: a column keeps its index where the input lacks those before it, or has another order", () => {
    const fitting = TextRun.of({ target: "y", steps: [] });
    fitting.over(lines("y,a,b,c", "1,1,2,3"));
    expect(TextRun.applying(fitting.model(), { to: "libsvm" }).over(lines("c,b", "3,2"))).toBe("0 2:2 3:3\n");
  });

  test("text is an error that names its column, and a stray value or a late column a bad row", () => {
    expect(() => svm({}, lines("a,city", "1,Oslo"))).toThrow('column "city" is of type text');
    expect(() => svm({ warmup: 1 }, lines("a", "1", "many"))).toThrow('line 3, column "a": libsvm holds only numbers');
    expect(() => svm({ warmup: 1 }, lines('{"a":1}', '{"a":1,"b":2}'))).toThrow('line 2, column "b": the indices');
  });

  test("the command writes it by the extension, with the names of its indices", () => {
    const folder = workspace({ "in.csv": lines("y,a,note", "1,2,") });
    expect(
      folder.run("-i in.csv -o out.svm --target y --names-out names.csv hashing-vectorizer --columns note").status,
    ).toBe(0);
    expect(folder.read("out.svm")).toBe("1 1:2\n");
    expect(folder.read("names.csv")).toBe(lines("column,first,last", "a,1,1", "note,2,1048577"));
    expect(folder.run("-i in.csv --to libsvm --names-out in.csv").stderr).toContain("is an input");
    expect(folder.run("-i in.csv --names-out names.csv").stderr).toContain("--to libsvm");
  });
});
