// A program against the installed package, which `npm run test:package` compiles in strict mode and runs.
import assert from "node:assert/strict";
import { Readable } from "node:stream";
import {
  defineOperator,
  lag,
  OptimalPLR,
  Pipeline,
  PipelineError,
  pca,
  pipelineFor,
  rolling,
  simpleImputer,
  standardScaler,
  z,
} from "fe-stream";
import * as kafka from "fe-stream/kafka";
import { toOperator } from "fe-stream/rxjs";
import { readRows, toTransform, toWebStream, writeRows } from "fe-stream/streams";
import { lastValueFrom, map, of } from "rxjs";

interface Reading {
  x: number | null;
}

const rows: Reading[] = [{ x: 1 }, { x: 3 }];
const features = new Pipeline<Reading, { x: number }>([simpleImputer({ strategy: "median" }), standardScaler()]);
const scaled: number[] = features.fitTransform(rows).map(({ x }) => x);
assert.deepEqual(scaled, [-1, 1]);
features.on("rejected", ({ line, reason }) => assert.fail(`${line + 1} ${reason.trim()}`));

// @ts-expect-error: no such strategy
assert.throws(() => simpleImputer({ strategy: "middle" }), PipelineError);
// @ts-expect-error: the window is required
assert.throws(() => rolling(), PipelineError);
// @ts-expect-error: no such option
assert.throws(() => lag({ column: "x" }), PipelineError);
// @ts-expect-error: no such unit
assert.throws(() => rolling({ window: "5min" }), PipelineError);
// @ts-expect-error: no such function
assert.throws(() => rolling({ window: 5, functions: "maen" }), PipelineError);
// @ts-expect-error: no such column
assert.throws(() => new Pipeline<Reading>([standardScaler({ columns: "y" })]).fit(rows), PipelineError);

const [low] = new Pipeline<{ x: number }>([standardScaler()]).fitTransform([{ x: 1 }, { x: 3 }]);
assert.equal(low.x * 2, -2);
const lagged = pipelineFor<Reading>().step(lag({ columns: "x" }));
const before: (number | null)[] = lagged
  .build()
  .transform(rows)
  .map((row) => row.x_lag_1);
assert.deepEqual(before, [null, 1]);
// @ts-expect-error: no such key
assert.throws(() => lagged.build({ key: "y" }).transform(rows), PipelineError);

const last: number = await lastValueFrom(
  of(...rows).pipe(
    toOperator(features),
    map(({ x }) => x),
  ),
);
assert.ok(last > 0);

const text = await Readable.from(["x\n1\n3\n"])
  .pipe(readRows())
  .pipe(toTransform(standardScaler()))
  .pipe(writeRows("csv"))
  .toArray();
assert.equal(text.join(""), "x\n-1\n1\n");
assert.ok(toWebStream(standardScaler()) instanceof TransformStream);
assert.ok(Object.keys(kafka).length > 0);

assert.equal(new OptimalPLR(1).process(0, 0), undefined);
assert.deepEqual(new Pipeline(pca({ nComponents: 1 })).fit(rows).featureNames(), ["pca_0"]);

const times = defineOperator({
  name: "Times",
  summary: "Multiplies x.",
  learns: "nothing",
  options: { factor: z.number().default(2) },
  example: { params: {}, input: ["x", "1"], output: ["x", "2"] },
  create(step, { factor }) {
    const [column] = step.numbers(["x"]);
    return {
      bind(out) {
        const result = out.replace(column);
        return (row) => result.set(row, column.values[row] * factor);
      },
    };
  },
});
assert.deepEqual(new Pipeline(times()).transform(rows), [{ x: 2 }, { x: 6 }]);
