import { describe, expect, test } from "vitest";
import {
  ellipticEnvelope,
  isolationForest,
  kMeansBinning,
  oversample,
  Pipeline,
  powerTransformer,
  undersample,
  univariateSelection,
} from "../../src/index.js";
import { column, stream, table } from "../support/run.js";

const rows = Array.from({ length: 300 }, (_, i) => ({ a: Math.sin(i), b: Math.cos(i * i), y: i < 260 ? "no" : "yes" }));

function whole(step, input = rows) {
  const pipeline = new Pipeline(step, { target: "y" });
  const warnings = [];
  pipeline.on("warning", ({ message }) => warnings.push(message));
  return { output: pipeline.fitTransform(input), warnings, pipeline };
}

describe.each(
  [kMeansBinning, ellipticEnvelope, isolationForest, univariateSelection].map((make) => [make.definition.name, make]),
)("%s", (_, make) => {
  test("says once that a fit on the whole input was on a sample", () => {
    const { warnings, pipeline } = whole(make({ sampleSize: 100 }));
    expect(warnings).toEqual([
      expect.stringContaining("a random 100 of the 300 rows. To fit on all, raise sampleSize (--sample-size 300)"),
    ]);
    const model = Pipeline.fromJSON(JSON.stringify(pipeline));
    model.on("warning", ({ message }) => warnings.push(message));
    model.transform(rows);
    expect(warnings).toHaveLength(1);
  });

  test("is quiet if the sample has every row, or on a stream", () => {
    expect(whole(make({ sampleSize: 300 })).warnings).toEqual([]);
    expect(stream(make({ sampleSize: 100 }), rows, { target: "y" }).warnings).toEqual([]);
  });
});

test("PowerTransformer equals scikit-learn's beyond its sample, rare values and all", () => {
  const x = Array.from({ length: 30_000 }, (_, i) =>
    i % 1500 === 7 ? 140 + (i % 11) : -70 - ((i * 7919) % 5000) / 100,
  );
  const pipeline = new Pipeline(powerTransformer()).fit(table({ x }));
  expect(column(pipeline.transform(table({ x: [-120, -80, 145] })), "x")).toEqual(
    [-1.7822031944315986, 1.0250352455299447, 4.9820708521118755].map((z) => expect.closeTo(z, 5)),
  );
});

describe.each([
  ["last", rows],
  ["first", rows.toReversed()],
])("with the rare class %s", (_, input) => {
  const sizes = (output) => ["no", "yes"].map((label) => output.filter(({ y }) => y === label).length);

  test.each([
    [oversample({ blockSize: 50 }), [260, 260]],
    [undersample({ method: "near_miss", blockSize: 50 }), [40, 40]],
  ])("resampler %# reaches its ratio, and says that it works in blocks", (step, expected) => {
    const { output, warnings } = whole(step, input);
    expect(sizes(output)).toEqual(expected);
    expect(warnings).toEqual([expect.stringContaining("--block-size 300")]);
  });
});
