import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { seal } from "../../src/core/saved/snapshot.js";
import { DataError, Pipeline, PipelineError, regressionTree, standardScaler } from "../../src/index.js";
import { damaged } from "../formats/parser-support.js";
import { subjects } from "../laws/subjects.js";
import { asJson, drive, prepared, table } from "../support/run.js";

const ROWS = table({ x: [1, 2, 3, 4, 5, 6], y: [1, 1, 5, 5, 9, 9] });

/** The place of every value in a document. Only the first items of a list count, or long ones would get all the damage. */
function placesIn(value) {
  if (typeof value !== "object" || value === null) return [];
  const keys = Array.isArray(value) ? [...value.keys()].slice(0, 3) : Object.keys(value);
  return keys.flatMap((key) => [[value, key], ...placesIn(value[key])]);
}

function expectClear(error) {
  if (!(error instanceof DataError || error instanceof PipelineError)) throw error;
  expect(error.message).toMatch(/^[^\n]+$/);
}

test("a model with damaged bytes is refused, or is the same model", () => {
  const model = new Pipeline(standardScaler()).fit(ROWS);
  fc.assert(
    fc.property(damaged(fc.constant(JSON.stringify(model))), (bytes) => {
      let loaded;
      try {
        loaded = Pipeline.fromJSON(bytes.toString());
      } catch (error) {
        return expectClear(error);
      }
      expect(loaded.transform(ROWS)).toEqual(model.transform(ROWS));
    }),
    { numRuns: 500 },
  );
});

describe("wrong state under a right checksum", () => {
  const wrong = fc.constantFrom(undefined, null, "x", -1, 0, 0.5, 1e9, [], {});

  test.each(subjects.filter(({ isExample }) => isExample))("$title ends in rows or a clear error", async (subject) => {
    const { spec, rows } = subject;
    await prepared(spec);
    const pipeline = Pipeline.fromSpec(spec);
    const saved = [rows.slice(0, 3), rows.slice(3, 50)].map((part) => {
      for (const row of part) pipeline.process(row);
      return JSON.stringify(pipeline);
    });
    const [warming, running] = saved;
    fc.assert(
      fc.property(
        fc.constantFrom(running, running, running, warming),
        fc.noBias(fc.nat()),
        wrong,
        (text, at, value) => {
          const document = JSON.parse(text);
          const places = placesIn(document.state);
          const [parent, key] = places[at % places.length];
          parent[key] = value;
          try {
            const loaded = Pipeline.fromJSON(seal(asJson(document)));
            drive(loaded, rows.slice(50, 54));
            loaded.describe();
          } catch (error) {
            expectClear(error);
          }
        },
      ),
      { numRuns: 25, seed: fc.readConfigureGlobal().seed + subjects.indexOf(subject) },
    );
  });

  function edited(step, edit) {
    const document = asJson(new Pipeline(step).fit(ROWS));
    edit(document.state.data.chain);
    return Pipeline.fromJSON(seal(document));
  }

  test("the error names the part that is wrong", () => {
    const edit = ({ columns }) => Object.assign(columns[1], { type: "float" });
    expect(() => edited(standardScaler(), edit)).toThrow('damaged: it has no valid "state.chain.columns.1.type"');
  });

  test("a tree whose branch leads back to its root is refused", () => {
    const edit = ({ steps }) => steps[0].fitted.model.value.left.fill(0);
    const step = regressionTree({ target: "y", minSamplesLeaf: 1 });
    expect(() => edited(step, edit)).toThrow('damaged: the saved state of a fit has no valid "value"');
  });
});
