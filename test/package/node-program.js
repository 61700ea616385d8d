// A program that also uses the streams, and the packages that their formats load on first use.
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { standardScaler } from "fe-stream";
import { readRows, toTransform, writeRows } from "fe-stream/streams";
import { ROWS } from "./lazy-steps.js";
import { portableAnswers } from "./portable-program.js";

const read = (bytes, options) => Readable.from([bytes]).pipe(readRows(options)).toArray();
const write = (rows) => text(rows.pipe(writeRows("csv")));

export async function answers() {
  return {
    ...(await portableAnswers()),
    scaled: await write(Readable.from(ROWS).pipe(toTransform([standardScaler()]))),
    quoted: await write(Readable.from([{ a: 'x,"y"' }])),
    irregular: await read(Buffer.from('a,b\n"x"y,1\n'), { format: "csv", relaxQuotes: true }),
    latin: await read(Buffer.from("name,n\ncafé crème,1\n", "latin1"), { encoding: "windows-1252" }),
    japanese: await read(Buffer.from("6e616d652c6e0a93fa967b2c310a", "hex"), { encoding: "shift_jis" }),
  };
}
