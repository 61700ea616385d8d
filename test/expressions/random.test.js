import fc from "fast-check";
import { expect, test } from "vitest";
import { derive, filter, Pipeline, PipelineError } from "../../src/index.js";
import { drive, table } from "../support/run.js";
import "../support/seed.js";
import { interpret, written } from "./interpreter.js";

const at = (text) => new Date(`${text}Z`);
const cycle = (...values) => Array.from({ length: 42 }, (_, i) => values[i % values.length]);

const ROWS = table({
  id: Array.from({ length: 42 }, (_, i) => i),
  x: cycle(0, 1.5, -2, null, 7, -0.25, 1e300),
  "unit price": cycle(3, null, 0, -2, 2.5, 1),
  p: cycle(true, false, null),
  q: cycle(true, true, true, false, false, false, null, null, null),
  s: cycle("ORD", " a b ", null, "😀x", "12.5"),
  "r.t": cycle("ORD", "x", "b", null),
  t: cycle(at("2024-02-29T23:59:30"), at("1969-12-31T12:00:00"), null, at("2001-01-01T00:00:00")),
});

const values = (...given) => fc.constantFrom(...given.map((value) => ({ value })));
const columns = (...names) => fc.constantFrom(...names.map((column) => ({ column })));
const apply = (ops, ...operands) =>
  fc.record({ op: fc.constantFrom(...ops.split(" ")), operands: fc.tuple(...operands) });
const COMPARISONS = "== != < <= > >=";
const durations = fc.constantFrom({ value: 90, written: "90s" }, { value: 5400, written: "1h30m" });
const NUMBERS = fc.oneof(columns("x", "unit price"), values(0, 1, 2, -3, 0.5), durations);
const TEXTS = fc.oneof(columns("s", "r.t"), values("ORD", "b", 'q"\\', "😀"));
const nested = (...choices) => fc.oneof({ maxDepth: 4, depthIdentifier: "tree", depthSize: "xlarge" }, ...choices);

const whole = fc.letrec((tie) => {
  const [number, truth, text, time] = ["number", "truth", "text", "time"].map(tie);
  const quantity = fc.oneof({ weight: 5, arbitrary: number }, { weight: 1, arbitrary: truth });
  const general = (type) => [apply("??", type, type), apply("?", truth, type, fc.oneof(type, values(null)))];
  const pattern = values("^[A-Z]+$", "\\s|x", "(.)b");
  return {
    number: nested(
      NUMBERS,
      apply("+ - * / % **", quantity, quantity),
      apply("+ - * /", quantity, fc.oneof(quantity, values(null))),
      apply("negate abs sign round floor ceil sqrt exp log log2 log10 log1p sin cos", quantity),
      apply("min max clamp", quantity, quantity, quantity),
      apply("length number", text),
      apply("year month day hour minute weekday", time),
      apply("-", time, time),
      ...general(number),
    ),
    truth: nested(
      fc.oneof(columns("p", "q"), values(true, false)),
      apply("and or", truth, fc.oneof(truth, truth, values(null))),
      apply("not", truth),
      ...[quantity, text, time].map((type) => apply(COMPARISONS, type, type)),
      apply("in", number, NUMBERS, NUMBERS),
      apply("in", text, TEXTS, TEXTS, TEXTS),
      apply("contains startsWith endsWith", text, text),
      apply("matches", text, pattern),
      apply("isMissing", fc.oneof(number, truth, text, time)),
      ...general(truth),
    ),
    text: nested(
      TEXTS,
      apply("lower upper trim", text),
      apply("concat", text, fc.oneof(text, number, truth)),
      apply("substring", text, values(0, 1, -2), values(1, 3, -1)),
      apply("replace", text, pattern, values("_", "<$1>")),
      apply("text", fc.oneof(number, truth)),
      ...general(text),
    ),
    time: nested(columns("t"), apply("+ - truncate", time, durations), ...general(time)),
  };
});

/** What a sweep can take. */
const plain = fc.letrec((tie) => ({
  number: nested(
    NUMBERS,
    apply("+ - * / ??", tie("number"), tie("number")),
    apply("* /", tie("truth"), tie("number")),
    apply("negate", tie("number")),
  ),
  truth: nested(
    columns("p", "q"),
    apply("and or ??", tie("truth"), tie("truth")),
    apply("not", tie("truth")),
    apply(COMPARISONS, tie("number"), tie("number")),
    apply("== !=", columns("s"), values("ORD")),
  ),
}));

/** -0 is 0, and a time is its text. */
const shown = (values) => JSON.stringify(values);

function agrees(tree) {
  const tally = { nonFinite: 0 };
  const expected = ROWS.map((row) => interpret(tree, row, tally));
  const pipeline = new Pipeline([derive({ expressions: { result: written(tree) } })], { warmup: 30 });
  const results = drive(pipeline, ROWS).map(({ result }) => result);
  expect(shown(results), written(tree)).toBe(shown(expected));
  expect(pipeline.summary().nonFinite, written(tree)).toBe(tally.nonFinite);
}

test("random expressions agree with a plain interpreter, in their values, gaps and counts", () => {
  fc.assert(fc.property(fc.oneof(...Object.values(whole)), agrees), { numRuns: 500 });
});

test("so do those that are swept", () => {
  fc.assert(fc.property(fc.oneof(plain.number, plain.truth), agrees), { numRuns: 300 });
});

test("Filter keeps the rows for which the interpreter gives true", () => {
  const keeps = (tree) => {
    const expected = ROWS.filter((row) => interpret(tree, row, { nonFinite: 0 }) === true);
    const kept = new Pipeline([filter({ when: written(tree) })]).fitTransform(ROWS);
    expect(kept.map(({ id }) => id)).toEqual(expected.map(({ id }) => id));
  };
  fc.assert(fc.property(whole.truth, keeps), { numRuns: 100 });
});

test("any text either runs, or is refused with a caret", () => {
  const pieces =
    `x s t p r.t y 1 .5 1e 1e999 5m 5x "a" "2024-01-01" " ' \` \\ ( ) [ ] , . ? : ?? + - * ** / % < == = != ! && and or not in
    null true when abs( min( hour( matches( inCidr( substring( truncate( constructor __proto__ toString( é 😀 \0 \ud800`.split(
      /\s+/,
    );
  const soup = fc.array(fc.constantFrom(...pieces, " ", "\n"), { maxLength: 9 }).map((words) => words.join(" "));
  const damaged = fc
    .tuple(fc.oneof(...Object.values(whole)).map(written), fc.nat(), fc.nat(3), fc.constantFrom("", ...pieces))
    .map(
      ([text, place, cut, piece]) =>
        text.slice(0, place % text.length) + piece + text.slice((place % text.length) + cut),
    );
  const outcomes = { ran: 0, refused: 0 };
  const survives = (source) => {
    try {
      new Pipeline([derive({ expressions: { result: source } })]).fitTransform(ROWS.slice(0, 4));
      outcomes.ran++;
    } catch (error) {
      expect(error, source).toBeInstanceOf(PipelineError);
      expect(error.message).toMatch(/^.*\.\n {2}.*\n {2,}\^$|^.*\?\n {2}.*\n {2,}\^$/);
      outcomes.refused++;
    }
  };
  fc.assert(fc.property(fc.oneof(soup, damaged, fc.string({ unit: "binary" })), survives), { numRuns: 2000 });
  expect(Math.min(outcomes.ran, outcomes.refused)).toBeGreaterThan(50);
});
