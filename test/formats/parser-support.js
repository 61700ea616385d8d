import fc from "fast-check";
import { expect } from "vitest";
import { rowOf } from "../../src/core/data/batch.js";
import { objectOf } from "../../src/core/data/objects.js";
import { jsonParser } from "../../src/formats/json/parser.js";
import { logParser } from "../../src/formats/logs/parser.js";
import { LITERAL, TEXT } from "../../src/formats/spans/byte-batch.js";
import { feedInChunks } from "./chunks.js";

/** Writers copy spans unseen, so each must be the JSON of its cell. */
function checkSpans(batch) {
  if (batch.kinds === undefined) return;
  for (let cell = 0; cell < batch.length * batch.width; cell++) {
    const [start, end, kind] = [batch.starts[cell], batch.ends[cell], batch.kinds[cell]];
    if (kind === LITERAL) JSON.parse(batch.bytes.toString("utf8", start, end));
    if (kind !== TEXT) continue;
    const json = new TextDecoder("utf-8", { fatal: true }).decode(batch.bytes.subarray(start - 1, end + 1));
    if (JSON.parse(json) !== json.slice(1, -1) || /^" | "$/.test(json)) throw new Error(`no TEXT span: ${json}`);
  }
}

/** A parser, and the log of what it has handed over. `order` has the line of each row and rejection. */
export function open(format, options = {}) {
  const log = { rows: [], rejections: [], warnings: [], order: [], error: undefined };
  const receiver = {
    push(batch) {
      checkSpans(batch);
      for (let row = 0; row < batch.length; row++) {
        const { shape, cells, line, raw } = rowOf(batch, row);
        log.rows.push({ shape: { paths: shape.paths }, cells, line, raw });
        log.order.push(line);
      }
    },
    reject(rejection) {
      log.rejections.push(rejection);
      log.order.push(rejection.line);
    },
  };
  const context = { receiver, warn: (message) => log.warnings.push(message) };
  return { log, parser: (format.endsWith("json") ? jsonParser : logParser)(format, options, context) };
}

/** Parses the input in chunks whose sizes cycle through `sizes`, and overwrites each chunk after its push. */
export function parse(format, input, options = {}, sizes = [Number.POSITIVE_INFINITY]) {
  const { log, parser } = open(format, options);
  log.error = feedInChunks(parser, input, sizes, 0);
  return log;
}

/** The rows as objects, where nothing may go wrong. */
export function objects(format, input, options) {
  const { rows, rejections, error } = parse(format, input, options);
  expect([rejections, error]).toEqual([[], undefined]);
  return rows.map(objectOf);
}

/** Why the input's one row is turned away. */
export function reason(format, input, options) {
  const { rows, rejections } = parse(format, input, options);
  expect([rows.length, rejections.length]).toEqual([0, 1]);
  return rejections[0].reason;
}

const byte = fc.oneof(fc.constantFrom(...Buffer.from('{}[]":,\\ \t\r\n-+.0e=<>u')), fc.nat(255));
const edit = fc.tuple(fc.nat(), fc.nat(2), fc.array(byte, { maxLength: 2 }));

/** The texts with a few bytes dropped, added or changed, and sometimes cut short. */
export function damaged(texts) {
  return fc
    .tuple(texts, fc.array(edit, { maxLength: 3 }), fc.option(fc.nat(), { freq: 2 }))
    .map(([text, edits, cut]) => {
      const bytes = [...Buffer.from(text)];
      for (const [at, dropped, added] of edits) bytes.splice(at % (bytes.length + 1), dropped, ...added);
      return Buffer.from(cut === null ? bytes : bytes.slice(0, cut % (bytes.length + 1)));
    });
}

const key = fc.oneof(fc.constantFrom("a", "b", "ab", "__proto__", "é", 'q"', ""), fc.string({ maxLength: 3 }));
const scalar = fc.oneof(
  fc.constantFrom(null, true, false),
  fc.integer(),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.string({ maxLength: 5 }),
  fc.string({ unit: "binary", maxLength: 3 }),
);

export const { record } = fc.letrec((tie) => ({
  record: fc.array(fc.tuple(key, tie("value")), { maxLength: 3 }).map(Object.fromEntries),
  value: fc.oneof({ maxDepth: 3 }, scalar, scalar, fc.array(tie("value"), { maxLength: 3 }), tie("record")),
}));
