import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { logTemplate, Pipeline } from "../../../src/index.js";
import { column, stream, table } from "../../support/run.js";

const mine = (lines, params, settings) => stream([logTemplate(params)], table({ m: lines }), settings);
const ids = (...args) => column(mine(...args).rows, "m_template_id");
const features = (rows) => rows.map(({ m: _, ...rest }) => Object.values(rest));

describe("masks", () => {
  test.each([
    ["took 12.5ms, code=-3", "took <*>, code=<*>"],
    ["peer 192.0.2.1:443 (fe80::ab:cd:1) left", "peer <*> (<*>) left"],
    ["link aa:bb:cc:dd:ee:ff down", "link <*> down"],
    ["read /etc/hosts and C:\\Temp\\notes", "read <*> and <*>"],
    ['"GET /find?q=a&b=c" via https://example.com/a?b=c', '"GET <*>" via <*>'],
    ["mask ffffffff on db.example.com", "mask <*> on <*>"],
    ["got app.event.SCREEN_ON and/or I/O", "got app.event.SCREEN_ON and/or I/O"],
    ["May run at Sun Jul  3 10:05:25 2005", "May run at <*>"],
    ["  drop\t1, 2, 3   now ", "drop <*> now"],
    ["größe 5 überschritten", "größe <*> überschritten"],
  ])("%s", (line, template) => expect(mine([line]).rows[0].m_template).toBe(template));
});

test("a template widens within its punctuation, and keeps its id", () => {
  const lines = ["user 'ann' came in late", "user 'bob' came in late", "user 'ann' came in late"];
  expect(features(mine(lines, {}, { warmup: 1 }).rows)).toEqual([
    [1, "user 'ann' came in late", 1, 1],
    [1, "user '<*>' came in late", 2, 0],
    [1, "user '<*>' came in late", 3, 0],
  ]);
});

test("lines that differ in a verb, a state, a label or a constant stay apart", () => {
  const words = ["started", "stopped", "on", "off", "size:", "rank:", "GET", "POST", "readAll", "readOne"];
  expect(new Set(ids(words.map((word) => `the nightly job ${word} here`))).size).toBe(words.length);
  expect(ids(["block of 3 KB kept", "block of 4 MB kept"])).toEqual([1, 1]);
});

test("similarity is the share of words left, so a template does not wear away", () => {
  const lines = ["p q r s t", "p q r s x", "p q r y x"];
  expect(ids(lines, { similarity: 0.8 })).toEqual([1, 1, 2]);
  expect(ids(lines, { similarity: 0.6 })).toEqual([1, 1, 1]);
  expect(ids(lines, { similarity: 1 })).toEqual([1, 2, 3]);
});

test("frozen, an unknown line gets gaps and is new, and a gap stays a gap", () => {
  const model = new Pipeline([logTemplate()]).fit(table({ m: ["job 1 done by ann", "job 2 done by ann"] }));
  const rows = model.transform(table({ m: ["job 3 done by ann", "job 3 done by bob", "panic", null] }));
  expect(features(rows)).toEqual([
    [1, "job <*> done by ann", 2, 0],
    [null, null, null, 1],
    [null, null, null, 1],
    [null, null, null, null],
  ]);
});

test.each([1, 1000])("the least recently used template goes, and its id is not given again (warm-up %i)", (warmup) => {
  const { rows, pipeline } = mine(["x", "y", "x", "z", "x", "y"], { maxTemplates: 2 }, { warmup });
  expect(column(rows, "m_template_id")).toEqual([1, 2, 1, 3, 1, 4]);
  expect(pipeline.summary().evicted).toBe(2);
  expect(JSON.stringify(pipeline.describe())).toContain('{"id":4,"template":"y","count":1}');
});

test("among hundreds of templates of one length and first word, a line still finds and widens its own", () => {
  const word = (n) => `q${[...String(n)].map((digit) => "ghjklmnpqr"[digit]).join("")}`;
  const lines = (last) => Array.from({ length: 300 }, (_, i) => `said ${word(i)} ${word(i)} ${word(i)} ${last(i)}`);
  const own = Array.from({ length: 300 }, (_, i) => i + 1);
  const input = [...lines(word), ...lines(() => "x"), ...lines(() => "y")];
  expect(ids(input, {}, { warmup: 1 })).toEqual([...own, ...own, ...own]);
  expect(ids(input, { maxTemplates: 100 }, { warmup: 1 })).toEqual(input.map((_, i) => i + 1));
});

const pieces = fc.constantFrom("ann", "bob", "job", "failed", "7", "k=", ":", "(", "/x", "<*>", " ", " ", " ", "é");
const logs = fc.array(
  fc.array(pieces, { maxLength: 9 }).map((parts) => `at ${parts.join("")}`),
  { minLength: 1, maxLength: 40 },
);

test("ids and counts do not depend on the length of the warm-up", () => {
  const run = (lines, warmup) =>
    mine(lines, { maxTemplates: 5, features: ["template_id", "template_count", "template_new"] }, { warmup }).rows;
  const law = fc.property(logs, (lines) => void expect(run(lines, 1)).toEqual(run(lines, 30)));
  fc.assert(law, { seed: 1, numRuns: 50 });
});

test("a saved model knows every line that it was fitted on", () => {
  const law = fc.property(logs, fc.constantFrom(0, 0.3, 0.65), (lines, similarity) => {
    const model = new Pipeline([logTemplate({ similarity })]).fit(table({ m: lines }));
    const rows = Pipeline.fromJSON(JSON.stringify(model)).transform(table({ m: lines }));
    expect(column(rows, "m_template_new")).toEqual(lines.map(() => 0));
  });
  fc.assert(law, { seed: 1, numRuns: 100 });
});

test.each(["a ", "a", "/", "a.", "ab:", "(", "=", "1 ", "Mon "])(
  "a huge line of %j leaves a small template",
  (piece) => {
    expect(mine([`x ${piece.repeat(200_000)}`]).rows[0].m_template.length).toBeLessThan(2000);
  },
);
