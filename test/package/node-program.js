// A program that uses the entry points and what they load on first use. bundles.test.js runs it plain and bundled.
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { Pipeline, RobustPiecewiseRegression, standardScaler } from "fe-stream";
import { toOperator } from "fe-stream/rxjs";
import { readRows, toTransform, writeRows } from "fe-stream/streams";
import { from, lastValueFrom, toArray } from "rxjs";
import { ROWS, STEPS } from "./lazy-steps.js";

const read = (bytes, options) => Readable.from([bytes]).pipe(readRows(options)).toArray();

export async function answers() {
  const line = await new RobustPiecewiseRegression({ objective: "l1", splits: [2] }).ready();
  const scaled = Readable.from(ROWS).pipe(toTransform([standardScaler()]));
  return {
    steps: await lastValueFrom(from(ROWS).pipe(toOperator(Pipeline.fromSpec({ steps: STEPS })), toArray())),
    scaled: await text(scaled.pipe(writeRows("csv"))),
    quoted: await text(Readable.from([{ a: 'x,"y"' }]).pipe(writeRows("csv"))),
    irregular: await read(Buffer.from('a,b\n"x"y,1\n'), { format: "csv", relaxQuotes: true }),
    latin: await read(Buffer.from("name,n\ncafé crème,1\n", "latin1"), { encoding: "windows-1252" }),
    japanese: await read(Buffer.from("6e616d652c6e0a93fa967b2c310a", "hex"), { encoding: "shift_jis" }),
    solved: Array.from(line.fit([0, 1, 2, 3, 4], [0, 1, 2, 1, 0]).predict([1.5]), (y) => y.toFixed(6)),
  };
}
