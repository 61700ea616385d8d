import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { INPUT_FORMATS } from "../../src/formats/reader.js";
import { chunkSizes } from "./chunks.js";
import { openReader, read } from "./reading.js";

const REQUEST = '10.0.0.1 - ann [10/Oct/2024:13:55:36 +0200] "GET /a?b=1 HTTP/1.1" 200 2326';
const thrice = (line) => `${line}\n`.repeat(3);

/** Parquet and Arrow are tested in test/columnar. */
const TEXT_FORMATS = INPUT_FORMATS.filter((format) => format !== "parquet" && format !== "arrow");

/** Three rows in each format. */
const SAMPLES = {
  csv: 'name,size\n"Zoë, Jr.",1.5\n"two\nlines",2\nplain,3\n',
  tsv: `name\tsize\n${thrice("Zoë, Jr.\t1.5")}`,
  ndjson: thrice('{"name":"Zoë","at":{"x":1.50},"tags":[1,2]}'),
  json: JSON.stringify(Array(3).fill({ name: "Zoë", at: { x: 1.5 } }), null, 2),
  logfmt: thrice('level=info msg="up, at last" took=12'),
  common: thrice(REQUEST),
  combined: thrice(`${REQUEST} "-" "Mozilla/5.0 (X11; Linux) (KHTML, like Gecko)"`),
  syslog: thrice("<34>1 2024-10-11T22:14:15.003Z box su 12 ID47 - failed, again"),
  lines: "the job has started on box one\nit waits, and waits\nit is done\n",
};

describe("the format is found from the content", () => {
  test.each(TEXT_FORMATS)("%s, also with a byte-order mark and in UTF-16", (format) => {
    const text = SAMPLES[format];
    const { rows } = read(text, { format });
    expect(rows).toHaveLength(3);
    for (const input of [text, `\ufeff${text}`, Buffer.from(`\ufeff${text}`, "utf16le")]) {
      expect(read(input, {}, [3])).toMatchObject({ found: { format }, rows, rejections: [] });
    }
  });

  test.each([
    ['{\n  "a": 1\n}\n', "json"],
    ['{"a":1}{"a":2}', "json"],
    ['[\n{"a":1},\n{"a":2}\n]\n', "json"],
    ["[]", "json"],
    ['{"a":1}', "ndjson"],
    ['{"a":1,"b":"c', "ndjson"],
    ['1}\n{"a":2}\n{"a":3}\n', "ndjson"],
    ["[id],[name]\n1,a\n", "csv"],
    ["{id},{name}\n1,a\n", "csv"],
    ["GET /a 200\nGET /b 404\n", "lines"],
    ["Temperature in degrees Celsius\n12\n13\n", "csv"],
    ["[2024-01-01 10:00] job one has started\n[2024-01-01 10:01] job one is done\n", "lines"],
  ])("%j is %s", (input, format) => {
    expect(read(input).found.format).toBe(format);
  });

  test("a JSON document on one long line is not held whole", () => {
    const { reader, result } = openReader({ jsonPath: "rows" });
    reader.push(Buffer.from(`{"rows":[${'{"a":1},'.repeat(20_000)}`));
    expect(result.rows).toHaveLength(20_000);
  });

  test("what follows the head does not change the decision, however it is cut", () => {
    const input = `a;b\n${"1;2\n".repeat(1500)}1,5;2\n`;
    for (const size of [1, 4096, input.length]) expect(read(input, {}, [size]).found.decimalMark).toBe(".");
  });
});

describe("on a live input", () => {
  function live(...parts) {
    const { reader, result } = openReader();
    const counts = parts.map((part) => {
      reader.push(Buffer.from(part));
      reader.pause();
      return result.rows.length;
    });
    reader.end();
    return { ...result, counts };
  }

  test.each([
    [
      ["a;", "b\n", "1,5", ";2\n", "3;4\r", "\n5;6\n"],
      [0, 0, 0, 1, 2, 3],
    ],
    [
      ["a,b\n", '1,"x\n', 'y"\n'],
      [0, 0, 1],
    ],
    [
      ['{"a"', ":1}\n", '{"a":2}\n'],
      [0, 1, 2],
    ],
    [
      ["[", '{"a":1}', ',{"a":2}', "]"],
      [0, 1, 2, 2],
    ],
    [
      ["{\n", '"a":1\n', "}\n"],
      [0, 0, 1],
    ],
    [
      [`${REQUEST}\n`, `${REQUEST}\n`],
      [1, 2],
    ],
    [["the job has started on box one\n"], [1]],
    [
      [[0xef], [0xbb, 0xbf], "a,b\n1,2\n"],
      [0, 0, 1],
    ],
    [
      ["Report\n", "a,b,c\n", "1,2,3\n"],
      [0, 0, 1],
    ],
  ])("each row of %j comes out once it is whole", (parts, counts) => {
    expect(live(...parts)).toMatchObject({ counts, rejections: [] });
  });

  test("a bad first row is rejected without waiting for another", () => {
    const { reader, result } = openReader();
    reader.push(Buffer.from("a,b\n1,2,3\n"));
    reader.pause();
    expect(result.rejections).toMatchObject([{ line: 2 }]);
  });

  test("a row of totals cannot wait, and gets a warning if it was the last", () => {
    const { counts, warnings } = live("a,b\nx,1\n", "Total,1\n");
    expect([counts, warnings]).toEqual([[1, 2], [expect.stringMatching(/^line 3: .*totals/)]]);
  });
});

describe("damaged input ends in rows, rejections or a DataError, whatever the cuts", () => {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('"\n\r,;\t{}[]\\#\0')));
  const edit = fc.record({ at: fc.nat(), removed: fc.nat(4), added: fc.array(byte, { maxLength: 4 }) });
  const damage = fc.record({ edits: fc.array(edit, { maxLength: 5 }), cut: fc.option(fc.nat(), { freq: 2 }) });

  test.each(TEXT_FORMATS)("%s", (format) => {
    const encoding = fc.constantFrom("utf8", "utf8", "latin1", "utf16le");
    fc.assert(
      fc.property(damage, encoding, fc.boolean(), chunkSizes, ({ edits, cut }, encoding, isNamed, sizes) => {
        const bytes = [...Buffer.from(SAMPLES[format], encoding)];
        for (const { at, removed, added } of edits) bytes.splice(at % (bytes.length + 1), removed, ...added);
        if (cut !== null) bytes.length = cut % (bytes.length + 1);
        const options = isNamed ? { format } : {};
        const whole = read(bytes, options);
        expect(read(bytes, options, sizes)).toEqual(whole);
        const messages = [whole.error ?? "", ...whole.warnings, ...whole.rejections.map(({ reason }) => reason)];
        expect(messages.filter((message) => /[\r\n]|undefined/.test(message))).toEqual([]);
      }),
      { numRuns: 300 },
    );
  });
});

test.each([
  ["```csv\na,b\n1,2\n```\n", /Markdown code fence/],
  ['// exported\n[\n  {"a": 1}\n]\n', /JSON has no comments/],
])("what is left around copied data is named: %j", (input, cause) => {
  expect(read(input).error).toMatch(cause);
});
