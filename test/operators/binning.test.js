import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as binners from "../../operators/binning/index.js";
import { Pipeline } from "../../src/index.js";
import { listOf } from "../support/numbers.js";
import { column, stream, TextRun, table } from "../support/run.js";

const { chi2Binning, dbscanBinning, equalFrequencyBinning, equalWidthBinning, geometricWidthBinning } = binners;
const { isotonicBinning, kMeansBinning, manualBinning, minimumWeightBinning, singletonBinning, treeBinning } = binners;

const labelled = (x) => table({ x, y: x.map((_, i) => Number(i % 3 === 0)) });
const run = (step, x, settings) => stream([step], labelled(x), { target: "y", ...settings });
const binned = (step, x, settings) => column(run(step, x, settings).rows, "x");
const learnt = (pipeline) => pipeline.describe()[0].learnt.x;
const edgesOf = (step, columns) => learnt(new Pipeline([step], columns.y && { target: "y" }).fit(table(columns))).edges;

const learners = Object.entries(binners).filter(([name]) => name !== "manualBinning");
const cutters = learners.filter(([name]) => name !== "singletonBinning");

const values = fc.array(
  fc.oneof(
    fc.integer({ min: -5, max: 5 }),
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.integer({ min: 0, max: 9 }).map((bits) => 0.3 + bits * 2 ** -54),
    fc.integer({ min: 0, max: 999 }).map((i) => i / 100),
  ),
  { minLength: 1, maxLength: 40, size: "max" },
);

describe.each(cutters)("%s", (_, binner) => {
  test("edges rise strictly from the least value to the greatest, and each value lands in the one bin that holds it", () => {
    fc.assert(
      fc.property(values, fc.constantFrom("left", "right"), (x, closed) => {
        const { rows, pipeline } = run(binner({ closed, outOfRange: "error" }), x);
        const { edges } = learnt(pipeline);
        expect(edges.every((edge, i) => i === 0 || edge > edges[i - 1])).toBe(true);
        expect(edges[0] === Math.min(...x) && edges.at(-1) === Math.max(...x)).toBe(true);
        const bins = listOf(Math.max(1, edges.length - 1));
        const holds = (bin, value) => {
          const [low, high = low] = edges.slice(bin);
          if (value === low) return closed === "left" || bin === 0;
          return value === high ? closed === "right" || bin === bins.length - 1 : value > low && value < high;
        };
        expect(rows.map((row) => [row.x])).toEqual(x.map((value) => bins.filter((bin) => holds(bin, value))));
      }),
      { numRuns: 60 },
    );
  });

  test("it goes on learning after the warm-up, unless frozen", () => {
    const greatest = (freeze) => learnt(run(binner(), listOf(80), { warmup: 10, freeze }).pipeline).edges.at(-1);
    expect(greatest(true)).toBe(9);
    expect(greatest(false)).toBeGreaterThan(70);
  });
});

describe.each(learners)("%s", (_, binner) => {
  test("a constant column, or a single row, has one bin", () => {
    expect(binned(binner({ output: "interval" }), [7, 7, null, 7])).toEqual(["[7, 7]", "[7, 7]", null, "[7, 7]"]);
    expect(binned(binner(), [7])).toEqual([0]);
  });

  test("a column of gaps stays so, with a warning", () => {
    const { rows, warnings } = run(binner({ columns: "x" }), [null, null]);
    expect(column(rows, "x")).toEqual([null, null]);
    expect(warnings).toEqual([expect.stringMatching(/^step 1 .*"x" has no values/)]);
  });
});

describe("placing and writing", () => {
  const fixed = (options) => equalWidthBinning({ nBins: 2, range: [0, 10], ...options });

  test.each([
    [{}, [0, 0, 1, 1, 1, null]],
    [{ closed: "right" }, [0, 0, 0, 1, 1, null]],
    [{ outOfRange: "missing", missingLabel: -1 }, [null, 0, 1, 1, null, -1]],
    [{ output: "midpoint", missingLabel: "none" }, [2.5, 2.5, 7.5, 7.5, 7.5, "none"]],
    [{ output: "label", labels: ["low", "high"] }, ["low", "low", "high", "high", "high", null]],
  ])("%j", (options, expected) => {
    expect(binned(fixed(options), [-1, 0, 5, 10, 11, null])).toEqual(expected);
  });

  test("an index is not spelt like the value that it equals", () => {
    const steps = [{ transformer: "ManualBinning", params: { edges: [0, 1, 2] } }];
    expect(TextRun.of({ steps }).over("x,y\n0.00,a\n1.0,b\n")).toBe("x,y\n0,a\n1,b\n");
  });

  test("a value beyond the edges can be a bad row", () => {
    const { rows, rejected } = run(fixed({ outOfRange: "error" }), [3, 11], { onError: "skip" });
    expect(rows).toHaveLength(1);
    expect(rejected).toMatchObject([{ column: "x", reason: expect.stringContaining("11 is outside the bins") }]);
  });

  test("intervals that rounding makes alike bring a warning", () => {
    const { warnings } = run(equalWidthBinning({ output: "interval" }), [0, 1e-5]);
    expect(warnings).toEqual([expect.stringContaining("Raise precision")]);
  });

  test("pitfall: equal bin edges", () => {
    const { pipeline, warnings } = run(equalFrequencyBinning({ nBins: 4 }), [0, 0, 0, 0, 0, 0, 5, 9]);
    expect(learnt(pipeline).edges).toEqual([0, 1.25, 9]);
    expect(warnings).toHaveLength(1);
  });

  test("pitfall: small data taken for constant", () => {
    for (const binner of [equalWidthBinning, geometricWidthBinning, kMeansBinning, binners.gaussianMixtureBinning])
      expect(binned(binner({ nBins: 3 }), [1e-20, 2e-20, 3e-20])).toEqual([0, 1, 2]);
  });

  test("pitfall: rounding noise taken for spread", () => {
    for (const [, binner] of cutters) expect(binned(binner(), [0.3, 0.30000000000000004, 0.3])).toEqual([0, 0, 0]);
  });

  test("the outer edges are those of all the values, not only of the sample", () => {
    const { edges } = learnt(run(kMeansBinning({ sampleSize: 20 }), listOf(500)).pipeline);
    expect([edges[0], edges.at(-1)]).toEqual([0, 499]);
  });

  test.each([
    [() => equalWidthBinning({ labels: ["a"] }), "labels are for the output label"],
    [() => kMeansBinning({ output: "label", labels: ["a"] }), "1 labels for 10 bins"],
    [() => equalWidthBinning({ precision: 1 }), "precision is for the output interval"],
    [() => dbscanBinning({ missing: "error", missingLabel: 0 }), "missingLabel"],
    [() => treeBinning({ maxDepth: 2, scoring: "r2" }), "maxDepth already gives"],
    [() => chi2Binning({ minBins: 11 }), "minBins must not be above"],
    [() => manualBinning(), "either edges or bins"],
    [() => manualBinning({ edges: [2, 1] }), "rising order"],
    [() => manualBinning({ edges: [1, 1] }), "two different edges"],
    [() => manualBinning({ bins: [1], closed: "right" }), "closed is for edges"],
    [() => manualBinning({ edges: { x: [1, 2] }, output: "label", labels: ["a", "b"] }), "2 labels for 1 bins"],
  ])("options that cannot work are refused: %#", (make, message) => {
    expect(make).toThrow(message);
  });
});

describe("labels, where only the fit tells the number of bins", () => {
  const named = (labels) => dbscanBinning({ eps: 1, minSamples: 1, output: "label", labels });

  test("spare ones go unused, with a warning", () => {
    const { rows, warnings } = run(named(["a", "b", "c"]), [0, 10]);
    expect(column(rows, "x")).toEqual(["a", "b"]);
    expect(warnings).toEqual([expect.stringContaining("gets 2 bins, and labels has 3")]);
  });

  test("too few are an error that names the step and the column", () => {
    expect(() => run(named(["a", "b"]), [0, 10, 20])).toThrow(/^step 1 .*"x" gets 3 bins, and labels has 2/);
  });

  test("a refit that finds too many bins leaves the last fit in use", () => {
    const { rows, warnings } = run(named(["a", "b"]), [0, 10, 20, 30, 40], { warmup: 2 });
    expect(column(rows, "x")).toEqual(["a", "b", "b", "b", "b"]);
    expect(warnings).toEqual([expect.stringContaining("The last fit stays in use")]);
  });
});

describe("MinimumWeightBinning", () => {
  const weighed = minimumWeightBinning({ nBins: 4, weight: "w", minimumWeight: 10 });

  test("a sample's weights stand for all the rows", () => {
    const step = minimumWeightBinning({ nBins: 4, minimumWeight: 700, sampleSize: 400 });
    expect(edgesOf(step, { x: listOf(2001) })).toEqual([0, 1000, 2000]);
  });

  test("too little weight in all gives one bin", () => {
    expect(edgesOf(weighed, { x: [0, 1, 4], w: [1, null, 2] })).toEqual([0, 4]);
  });

  test("a negative weight is a bad row, and a fitted step needs no weights", () => {
    const { pipeline, rejected } = stream([weighed], table({ x: [0, 9, 4], w: [10, -1, 10] }), { onError: "skip" });
    expect(rejected).toMatchObject([{ column: "w" }]);
    expect(pipeline.transform([{ x: 3 }])).toEqual([{ x: 1 }]);
  });
});

describe("supervised binners", () => {
  const x = listOf(12);
  const species = x.map((i) => "abc"[Math.floor(i / 4)]);

  test.each([treeBinning, chi2Binning, isotonicBinning])("a single class is an error that says so: %#", (binner) => {
    expect(() => edgesOf(binner(), { x: [1, 2], y: ["a", "a"] })).toThrow(/^step 1 .*the one class "a"/);
  });

  const predictions = (options, rows) =>
    column(
      new Pipeline([treeBinning({ target: "y", output: "prediction", ...options })]).fit(rows).transform(rows),
      "x",
    );

  test("a tree predicts the share of the positive class, which it needs named among three", () => {
    const rows = table({ x, y: species });
    const predict = (options) => predictions(options, rows);
    expect(() => predict({})).toThrow("Name the positive class");
    expect(predict({ positive: "b", maxDepth: 2 })).toEqual(species.map((y) => Number(y === "b")));
  });

  test("task decides whether two numbers are classes", () => {
    const rows = table({ x: [1, 2], y: [10, 30] });
    const predict = (task) => predictions({ task }, rows);
    expect(predict("auto")).toEqual([0, 1]);
    expect(predict("regression")).toEqual([10, 30]);
  });

  test("a scoring that does not suit the target is an error", () => {
    expect(() => edgesOf(treeBinning({ scoring: "r2" }), { x, y: species })).toThrow("r2 cannot score");
  });

  test("ChiMerge joins what is alike down to minBins, and what is not down to maxBins", () => {
    const edges = (options) => edgesOf(chi2Binning({ initialBins: 11, ...options }), { x, y: species });
    expect(edges({})).toEqual([0, 4, 8, 11]);
    expect(edges({ maxBins: 2 })).toEqual([0, 8, 11]);
    expect(edges({ minBins: 5 })).toHaveLength(6);
  });

  test("isotonic bins are large enough, few enough, and their means rise", () => {
    const rows = fc.array(fc.record({ x: fc.nat(30), y: fc.nat(20) }), { minLength: 3, maxLength: 80, size: "max" });
    fc.assert(
      fc.property(rows, fc.boolean(), (input, increasing) => {
        const step = isotonicBinning({ target: "y", maxBins: 4, minSamplesPerBin: 3, increasing });
        const output = stream([step], input).rows;
        const bins = listOf(Math.max(...column(output, "x")) + 1).map((bin) => output.filter((row) => row.x === bin));
        const means = bins.map((bin) => ((increasing ? 1 : -1) * bin.reduce((sum, { y }) => sum + y, 0)) / bin.length);
        expect(bins.length).toBeLessThanOrEqual(4);
        expect(bins.every(({ length }, i) => length >= 3 && (i === 0 || means[i] > means[i - 1]))).toBe(true);
      }),
    );
  });
});

describe("ManualBinning", () => {
  test("edges by column choose the columns, and equal edges collapse", () => {
    const { rows } = stream([manualBinning({ edges: { a: [0, 1, 1, 5] } })], table({ a: [1, 6], b: [1, 6] }));
    expect(rows).toEqual(table({ a: [1, null], b: [1, 6] }));
  });

  test("a chosen column must have edges, and may be barred from having gaps", () => {
    const rows = table({ a: [1, null], b: [1, 2] });
    const edges = { a: [0, 5] };
    expect(() => stream([manualBinning({ edges, columns: "b" })], rows)).toThrow('edges has nothing for column "b"');
    expect(() => stream([manualBinning({ edges, missing: "error" })], rows)).toThrow("the value is missing");
  });

  test("the first bin that holds a value wins, and clip takes the nearest", () => {
    const bins = [[1, 5], 3, [5, 7], 20];
    expect(binned(manualBinning({ bins }), [3, 5, 7, 9, 20])).toEqual([0, 0, 2, null, 3]);
    expect(binned(manualBinning({ bins, outOfRange: "clip" }), [0, 9, 19])).toEqual([0, 2, 3]);
  });
});

describe("SingletonBinning", () => {
  test("a value that the warm-up lacked is a gap, or with clip gets the nearest bin", () => {
    const x = [8, 4, 5, 7, 99, 4];
    expect(binned(singletonBinning(), x, { warmup: 2 })).toEqual([1, 0, null, null, null, 0]);
    expect(binned(singletonBinning({ outOfRange: "clip" }), x, { warmup: 2 })).toEqual([1, 0, 0, 1, 1, 0]);
  });

  test("too many values are an error", () => {
    expect(() => run(singletonBinning({ maxBins: 2 }), [1, 2, 3])).toThrow("more than 2 different values");
  });
});
