import { Readable } from "node:stream";
import { from, lastValueFrom, toArray } from "rxjs";
import { describe, expect, test } from "vitest";
import { registry } from "../../operators/index.js";
import { Pipeline, PipelineError } from "../../src/index.js";
import { PARTS } from "../../src/library/pipeline.js";
import { toOperator } from "../../src/rxjs.js";
import { toTransform, toWebStream } from "../../src/streams.js";
import { asJson, drive, parseLines, prepared, TextRun } from "../support/run.js";
import { ROWS, subjects, WARMUP } from "./subjects.js";

const ndjson = (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join("");
const holdsRows = (pipeline) => pipeline[PARTS].engine.chain.schema.delayed;
const learnsOf = ({ definition, options }) => definition.learnsWith?.(options) ?? definition.learns;

/** Some changes of one option make no sense for the example's data. The step must then say so, naming itself. */
async function runs(subject) {
  await prepared(subject.spec);
  try {
    drive(Pipeline.fromSpec(subject.spec), subject.rows);
    return true;
  } catch (error) {
    if (subject.isExample || !(error instanceof PipelineError && error.message.startsWith("step 1"))) throw error;
    return false;
  }
}

test("every operator of the registry is a subject", () => {
  const tested = subjects.filter(({ isExample }) => isExample).map(({ definition }) => definition);
  expect(tested).toEqual(registry.definitions);
});

describe.each(subjects)("$title", (subject) => {
  const { spec, rows, definition, options } = subject;
  const fresh = (changes) => Pipeline.fromSpec({ ...spec, ...changes });
  let reference;

  /** Each law compares with one plain run, a row at a time. */
  const law = (title, check) =>
    test(title, async (context) => {
      if (reference === undefined) {
        const pipeline = (await runs(subject)) && fresh();
        const ready = pipeline && rows.map((row) => asJson(pipeline.process(Object.freeze(row))));
        reference = pipeline && { pipeline, ready, output: [...ready.flat(), ...asJson(pipeline.finish())] };
      }
      if (!reference) context.skip("these options do not suit the example's data");
      await check(reference);
    });

  law("chunking: the output does not depend on how the input is cut", ({ pipeline, output }) => {
    // Text has ordinary rows where objects are pairs of features and target.
    const { paired, target } = pipeline[PARTS].engine.chain.schema;
    const written = paired ? output.map((pair) => ({ ...pair.features, [target]: pair.target })) : output;
    for (const size of subject.isExample ? [7, 1 << 16] : [1 << 16]) {
      expect(parseLines(TextRun.of(spec, { to: "ndjson" }).over(ndjson(rows), size))).toEqual(written);
    }
  });

  law("resume: a snapshot after any row changes nothing", ({ pipeline: whole, output }) => {
    const stops = subject.isExample ? (i) => i % 9 === 0 || Math.abs(i - WARMUP) < 2 : (i) => i === 17 || i === 62;
    let pipeline = fresh();
    const resumed = rows.flatMap((row, i) => {
      if (stops(i)) {
        if (pipeline.isFitted) pipeline.describe();
        pipeline = Pipeline.fromJSON(JSON.stringify(pipeline));
      }
      return pipeline.process(row);
    });
    expect(asJson([...resumed, ...pipeline.finish()])).toEqual(output);
    expect(pipeline.summary()).toEqual(whole.summary());
    expect(pipeline.describe()).toEqual(whole.describe());
  });

  law("accounted: every row comes out, or is dropped or rejected", ({ pipeline, output }) => {
    const { rowsIn, rowsOut, dropped, rejected, added, absorbed } = pipeline.summary();
    expect([rowsIn, rowsOut]).toEqual([ROWS, output.length]);
    if (options.emit !== "segments") expect(rowsOut + dropped + rejected + absorbed - added).toBe(rowsIn);
    if (subject.isExample) expect(rejected).toBeLessThan(ROWS / 4);
  });

  if (definition.supervision?.(options)?.heldOut) {
    law("leakage: a row's label does not reach its own values", ({ pipeline }) => {
      const target = options.target ?? spec.target;
      const [{ outputs }] = pipeline.describe();
      const featuresOf = (input, index) => {
        // A column that holds only gaps is picked by no step, so it can mark the row.
        const marked = input.map((row, i) => ({ ...row, _marked: i === index ? "NA" : null }));
        return drive(fresh(), marked).flatMap((row) => (row._marked ? outputs.map((name) => row[name]) : []));
      };
      for (const changed of [2, WARMUP - 2, WARMUP, ROWS - 6]) {
        const label = rows.find((row) => row[target] !== rows[changed][target])[target];
        const features = featuresOf(rows, changed);
        expect(features).toHaveLength(outputs.length);
        expect(featuresOf(rows.with(changed, { ...rows[changed], [target]: label }), changed)).toEqual(features);
      }
    });
  }

  const fitHalves = () => [rows.slice(0, WARMUP), rows.slice(WARMUP)].map((half) => fresh().fit(half));
  if (definition.mergeable === false) {
    law("merge: a step that says it cannot be merged refuses, by name", () => {
      expect(() => Pipeline.merge(fitHalves())).toThrow(/^step 1 .*cannot be merged.*order of the rows/);
    });
  } else if (learnsOf(subject) === "sketch") {
    law("merge: two halves give the whole", () => {
      const halves = fitHalves();
      const approximately = (row) =>
        Object.fromEntries(
          Object.entries(row).map(([name, x]) => [name, typeof x === "number" ? expect.closeTo(x, 4) : x]),
        );
      expect(Pipeline.merge(halves).transform(rows)).toEqual(fresh().fit(rows).transform(rows).map(approximately));
    });
  }

  if (!subject.isExample) return;

  law("chunking: every adapter gives the same rows", async ({ output }) => {
    expect(asJson(await Readable.from(rows).pipe(toTransform(fresh())).toArray())).toEqual(output);
    expect(
      asJson(
        await Readable.fromWeb(Readable.toWeb(Readable.from(rows)).pipeThrough(toWebStream(fresh())), {
          objectMode: true,
        }).toArray(),
      ),
    ).toEqual(output);
    expect(asJson(await lastValueFrom(from(rows).pipe(toOperator(fresh()), toArray())))).toEqual(output);
  });

  law("repeatable: the host's time zone does not matter", ({ output }) => {
    const { TZ } = process.env;
    process.env.TZ = "Pacific/Chatham";
    try {
      expect(asJson(drive(fresh(), rows))).toEqual(output);
    } finally {
      if (TZ === undefined) delete process.env.TZ;
      else process.env.TZ = TZ;
    }
  });

  law(
    "causal: after the warm-up each row comes out at once, unless the step says that it holds rows",
    ({ pipeline, ready, output }) => {
      expect(ready.slice(0, WARMUP - 1).flat()).toEqual([]);
      if (holdsRows(pipeline)) return;
      expect(ready.flat()).toEqual(output);
      expect(ready.slice(WARMUP).every(({ length }) => length <= 1)).toBe(true);
    },
  );

  law("frozen: nothing more is learnt, and a saved model gives the same rows", () => {
    const fitted = fresh().fit(rows.slice(0, WARMUP));
    const saved = Pipeline.fromJSON(JSON.stringify(fitted));
    const learnt = asJson(fitted.describe());
    const later = rows.slice(WARMUP);
    expect(asJson(saved.transform(later))).toEqual(asJson(fitted.transform(later)));
    if (learnsOf(subject) !== "history") expect(asJson(fitted.describe())).toEqual(learnt);
  });

  law("untouched: values that no step changes keep their text", () => {
    const odd = '"_id":"007","_price":1.50,"_big":9007199254740993';
    // The step is fitted first, so that it cannot pick these columns for itself.
    const model = fresh().fit(rows.slice(0, WARMUP));
    const lines = TextRun.applying(model, { to: "ndjson" })
      .over(ndjson(rows).replaceAll("}\n", `,${odd}}\n`))
      .split("\n")
      .slice(0, -1);
    const passesOn = model[PARTS].engine.chain.schema.open;
    expect(lines.filter((line) => line.includes(odd))).toHaveLength(passesOn ? lines.length : 0);
  });

  law("bounded: the state stops growing, whatever the number of rows, categories and keys", () => {
    const caps = {
      maxKeys: 20,
      maxTracked: 20,
      maxTemplates: 20,
      sampleSize: 60,
      blockSize: 50,
      window: typeof options.window === "number" ? 20 : undefined,
    };
    const limits = Object.entries(caps).filter(([name, cap]) => name in definition.options && cap !== undefined);
    const [{ transformer, params }] = spec.steps;
    const pipeline = fresh({ steps: [{ transformer, params: { ...params, ...Object.fromEntries(limits) } }] });
    const { time, target } = { ...spec, ...options };
    const sizes = [];
    for (let round = 0; round < 32; round++) {
      for (const row of rows) {
        const renew = ([name, value]) => {
          if (name === time)
            return [
              name,
              typeof value === "number" ? value + round * 1800 : new Date(Date.parse(value) + round * 1_800_000),
            ];
          return [name, typeof value === "string" && name !== target && round > 0 ? `${value}${round + 10}` : value];
        };
        pipeline.process(Object.fromEntries(Object.entries(row).map(renew)));
      }
      sizes.push(round >= 12 ? JSON.stringify(pipeline).length : 0);
    }
    // Twice the rows may lengthen counters and what grows with their logarithm, and no more.
    expect(Math.min(...sizes.slice(28))).toBeLessThan(1.25 * Math.max(...sizes.slice(12, 16)));
  });
});
