import { describe, expect, test } from "vitest";
import { otherLibraries } from "../../operators/equivalents/index.js";
import { registry } from "../../operators/index.js";
import { parseInvocation } from "../../src/cli/arguments/invocation.js";
import { helpOn } from "../../src/cli/commands/index.js";
import { command } from "../../src/cli/commands/run.js";
import { typedStep } from "../../src/cli/help/options.js";
import { resolveOptions } from "../../src/core/contract/operator.js";
import { kebabCase } from "../../src/core/names.js";
import { equivalentsIn } from "../../src/core/spec/equivalents.js";
import { Pipeline } from "../../src/index.js";
import { column, stream, table } from "../support/run.js";

const parse = (line) => parseInvocation("", command, line.split(" ")).steps;

/** For an operator that cannot do without some option, such as a window or edges: those of its example. */
function leftToTheUser(definition) {
  try {
    resolveOptions(definition, {}, "");
    return {};
  } catch {
    const { labels: _, ...params } = definition.example.params;
    return params;
  }
}

describe.each(otherLibraries)("$name", (library) => {
  const equivalents = equivalentsIn(library);

  test("each row names an operator, with options that it takes, and can be typed as shown", () => {
    for (const { theirs, ours, params } of equivalents) {
      const definition = registry.get(ours);
      expect(definition.name).toBe(ours);
      const given = { ...leftToTheUser(definition), ...params };
      expect(resolveOptions(definition, given, theirs)).toMatchObject(params);
      expect(parse(typedStep(ours, params))).toEqual([{ transformer: ours, params }]);
    }
  });

  test("no transformer is listed twice", () => {
    expect(new Set(equivalents.map(({ theirs }) => theirs)).size).toBe(equivalents.length);
  });

  test("each name that is not ours is answered with the step, in either spelling", () => {
    for (const { name, ours, params } of equivalents.filter((other) => !registry.find(other.name))) {
      expect(() => parse(name)).toThrow(`use ${typedStep(ours, params)}.`);
      expect(() => parse(kebabCase(name))).toThrow(`use ${typedStep(ours, params)}.`);
    }
  });
});

test("a pipeline file is answered in its own terms, also with operators of the user's", () => {
  expect(() => Pipeline.fromSpec({ steps: [{ transformer: "MeanMedianImputer" }] }, { operators: [] })).toThrow(
    'no operator "MeanMedianImputer". For MeanMedianImputer of feature-engine, use SimpleImputer with {"strategy":"median"}.',
  );
});

test("a name that leads to several steps, or is in several libraries, says so", () => {
  expect(() => parse("KBinsDiscretizer")).toThrow(
    /"quantile"\) of scikit-learn, use equal-frequency-binning.*"uniform"\), use equal-width-binning.*use kmeans-binning/,
  );
  expect(() => parse("BinaryEncoder")).toThrow(
    "For BinaryEncoder of category_encoders or BinaryEncoder of gators, use base-n-encoder.",
  );
});

test("a slip for their name is understood, and a slip for ours still gets ours", () => {
  expect(() => parse("EqualWidthDiscretisr")).toThrow("use equal-width-binning --closed right.");
  expect(() => parse("standard-scalar")).toThrow('Did you mean "standard-scaler"?');
});

test("help shows the step and the difference", async () => {
  expect(helpOn("glmm-encoder")).toMatch(
    /^GLMMEncoder of category_encoders:\n {2}fe-stream target-encoder --method glmm\n {2}Theirs gives/,
  );
});

test("the help on an operator warns of a namesake that does something else", async () => {
  expect(helpOn("power-transformer")).toMatch(/feature-engine:\n +fe-stream math-transformer --method power/);
  expect(helpOn("standard-scaler")).not.toContain("elsewhere");
});

test("the step for Binarizer gives 1 above the threshold and 0 up to it", () => {
  const [{ ours, params }] = registry.equivalentsOf("Binarizer");
  const { rows } = stream({ transformer: ours, params }, table({ x: [-7, 0, 1e-9, 7] }));
  expect(column(rows, "x")).toEqual([0, 0, 1, 1]);
});

test("help leaves out an option that does nothing, which is still accepted", () => {
  expect(helpOn("hash-encoder")).not.toMatch(/--max-tracked|--unknown/);
  expect(helpOn("binned-columns-encoder")).not.toContain("--max-tracked");
  expect(parse("hash-encoder --max-tracked 5 --unknown error")[0].params).toEqual({ maxTracked: 5, unknown: "error" });
});
