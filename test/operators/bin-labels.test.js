import { expect, test } from "vitest";
import { parseInvocation } from "../../src/cli/arguments/invocation.js";
import { command } from "../../src/cli/commands/run.js";
import { equalWidthBinning, manualBinning, Pipeline } from "../../src/index.js";
import { stream, table, through } from "../support/run.js";

test("an edge may be infinite, as a number, as text or at the command", () => {
  const [typed] = parseInvocation(
    "",
    command,
    "manual-binning --edges -inf,0,5,inf --output interval".split(" "),
  ).steps;
  for (const step of [typed, manualBinning({ edges: [-Infinity, 0, 5, Infinity], output: "interval" })])
    expect(through(step, [-1e300, 0, 5, 1e300])).toEqual(["(-inf, 0)", "[0, 5)", "[5, inf)", "[5, inf)"]);
  expect(through(manualBinning({ bins: [0, ["-inf", 1], [1, "inf"]] }), [0, -9, 9])).toEqual([0, 1, 2]);
  expect(() => manualBinning({ edges: ["inf", 0] })).toThrow("rising order");
  expect(() => manualBinning({ edges: [0, "inf"], output: "midpoint" })).toThrow("has no midpoint");
});

test("with openEnds, a frozen binner's label is true of a value beyond those that it saw", () => {
  const labels = (openEnds) =>
    new Pipeline(equalWidthBinning({ nBins: 2, output: "interval", openEnds }))
      .fit(table({ x: [1, 9] }))
      .transform(table({ x: [-100, 100] }));
  expect(labels(false)).toEqual(table({ x: ["[1, 5)", "[5, 9]"] }));
  expect(labels(true)).toEqual(table({ x: ["(-inf, 5)", "[5, inf)"] }));
});

test("without includeEnds, the open side of the outer bin is open too", () => {
  const step = manualBinning({ edges: [0, 1, 2], closed: "right", includeEnds: false, output: "interval" });
  expect(through(step, [0, 1, 2])).toEqual([null, "(0, 1]", "(1, 2]"]);
});

test("each column may have labels of its own", () => {
  const rows = table({ a: [0, 9], b: [0, 9] });
  const step = (a) => manualBinning({ edges: [0, 5, 10], output: "label", columnLabels: { a } });
  expect(stream(step(["low", "high"]), rows).rows).toEqual(table({ a: ["low", "high"], b: ["_0", "_1"] }));
  expect(() => stream(step(["low"]), rows)).toThrow('column "a" gets 2 bins, and labels has 1');
});
