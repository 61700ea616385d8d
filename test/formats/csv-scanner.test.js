import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Reader } from "../../src/formats/read.js";
import { isByteBatch, TEXT } from "../../src/formats/spans/byte-batch.js";
import { chunkSizes } from "./chunks.js";
import { openReader, read } from "./reading.js";

const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });
const padding = fc.constantFrom("", "", "", " ", "  ");
const bareCell = textOf("a", "7", ".", " ", "é", "😀", "#", 'x"');
const quotedCell = textOf("a", " ", ",", ";", "\t", '""', "\n", "\r\n", "\r", "é").map((text) => `"${text}"`);
const cell = fc.tuple(padding, fc.oneof(bareCell, quotedCell), padding).map((parts) => parts.join(""));

const plainCell = textOf("a", "7", "-", "!", "x y", "é");

const table = fc
  .record({ width: fc.integer({ min: 2, max: 4 }), delimiter: fc.constantFrom(",", ";", "\t", "|") })
  .chain(({ width, delimiter }) => {
    const cells = fc.oneof(...[cell, plainCell].map((each) => fc.array(each, { minLength: width, maxLength: width })));
    const row = fc.tuple(cells, fc.constantFrom("\n", "\r\n", "\r")).map(([row, end]) => row.join(delimiter) + end);
    const header = `${["a", "b", "c", "d"].slice(0, width).join(delimiter)}\n`;
    return fc.record({ delimiter: fc.constant(delimiter), header: fc.constant(header), rows: fc.array(row) });
  });

const NO_GUESSES = { headerRows: 1, skipRows: 0, comment: "", emptyRows: "keep" };
const lineCount = (text) => text.split(/\r\n|\n|\r/).length - 1;

/** Reads `body` after a first row and a pause, so that it is the scanner, and not the head, that sees the cuts. */
function readLive(header, body, options, sizes) {
  const { reader, result } = openReader(options);
  reader.push(Buffer.from(header + header.toUpperCase()));
  reader.pause();
  const bytes = Buffer.from(body);
  for (let at = 0, turn = 0; at < bytes.length; at += sizes[turn++ % sizes.length]) {
    reader.push(bytes.subarray(at, at + sizes[turn % sizes.length]));
  }
  return { reader, result };
}

describe("the scanner", () => {
  test("reads what csv-parse reads, as soon as it is whole, however the bytes are cut", () => {
    fc.assert(
      fc.property(table, chunkSizes, ({ delimiter, header, rows }, sizes) => {
        const body = rows.join("");
        const options = { delimiter, record_delimiter: ["\r\n", "\n", "\r"], relax_quotes: true };
        const trim = delimiter === "\t" ? withoutTabsTrimmed : (text) => parse(text, { ...options, trim: true });
        const expected = trim(body, options).map((row) => row.map((text) => text || null));
        const { result } = readLive(header, body, { ...NO_GUESSES, delimiter }, sizes);
        expect(result.rejections).toEqual([]);
        expect(result.rows.slice(1)).toEqual(expected);
        expect(result.lines.slice(1)).toEqual(rows.map((_, row) => 3 + lineCount(rows.slice(0, row).join(""))));
        expect(read(header + body, { ...NO_GUESSES, delimiter }, sizes).rows).toEqual(expected);
      }),
      { numRuns: 1000 },
    );
  });

  test("makes the same of any run of quotes, separators and line ends, however it is cut", () => {
    const noise = fc.string({ unit: fc.constantFrom('"', '"', ",", "\n", "\r", " ", "x", "#"), size: "medium" });
    const options = fc.record({ relaxQuotes: fc.boolean(), quote: fc.boolean() }, { requiredKeys: [] });
    fc.assert(
      fc.property(fc.constantFrom("a\n", "a,b\n"), noise, options, chunkSizes, (header, body, options, sizes) => {
        const [cut, whole] = [sizes, [1000]].map((each) => readLive(header, body, options, each));
        expect(cut.result).toEqual(whole.result);
        cut.reader.end();
        whole.reader.end();
        expect(cut.result).toEqual(whole.result);
      }),
      { numRuns: 1000 },
    );
  });

  test("leaves plain cells as spans that a writer can copy, quoted ones too", () => {
    const spans = [];
    const push = (batch) => {
      expect(isByteBatch(batch)).toBe(true);
      const { bytes, starts, ends, kinds } = batch;
      for (let at = 0; at < 4; at++) spans.push(kinds[at] === TEXT && bytes.toString("utf8", starts[at], ends[at]));
    };
    const reader = new Reader({}, { receiver: { push } });
    reader.push(Buffer.from('a,b,c,d\n x ,"y z","1,x",5"\n'));
    reader.end();
    expect(spans).toEqual(["x", "y z", false, false]);
  });

  test("gives the lines that a stray quote took in back to their rows", () => {
    const { rows, rejections } = read('a,b\n"x,1\ny,2\n"z\nz",3\n');
    expect(rejections).toMatchObject([{ line: 2, raw: '"x,1' }]);
    expect(rows).toEqual([
      ["y", "2"],
      ["z\nz", "3"],
    ]);
  });

  test("gets through lines that each leave a quote open", () => {
    const { rejections } = read(`a,b\n1,2\n${'x","y\n'.repeat(50_000)}`, {}, [64]);
    expect(rejections).toHaveLength(50_000);
  });
});

/** csv-parse would trim the tabs around a quoted cell, which here are separators. */
function withoutTabsTrimmed(text, options) {
  const rows = parse(text.replaceAll("\t", "\x01"), { ...options, delimiter: "\x01", trim: true });
  return rows.map((row) => row.map((cell) => cell.replaceAll("\x01", "\t")));
}

describe("limits", () => {
  test.each([
    ["an unclosed quote", 'a,b\n1,2\n3,"', '4,""\n', /^line 3: .*--max-record-size/, 1],
    ["a row that never ends", "a,b\n1,2\n3,", "x", /^line 3: .*--max-record-size/, 1],
    ["a header that never ends", "a", ",b", /^line 1: .*--max-record-size/, 0],
    ["an unclosed quote in the header", 'a,"b\n', "1,2\n", /^line 1: .*--no-quote/, 0],
    ["nothing but blank lines", "", "\n", /no (header|record)/, 0],
  ])("%s in an endless stream is refused", (_, start, repeated, message, rows) => {
    const { reader, result } = openReader();
    const chunk = Buffer.from(repeated.repeat(1000));
    reader.push(Buffer.from(start));
    expect(() => {
      for (let size = 0; size < 17 * 2 ** 20; size += chunk.length) reader.push(chunk);
    }).toThrow(message);
    expect(result.rows).toHaveLength(rows);
  });

  test("a record may be as long as the limit, and no longer", () => {
    for (const size of [1, 100]) {
      const { rows, error } = read("a,b\r\n123,456\r\n1234,567\r\n", { maxRecordSize: 7 }, [size]);
      expect([rows, error]).toEqual([[["123", "456"]], expect.stringMatching(/^line 3: .* 7 bytes/)]);
    }
  });

  test("a table may be as wide as the limit, and no wider", () => {
    const wide = (width) => {
      const header = Array.from({ length: width }, (_, column) => `feature_${column}`).join(",");
      return `${header}\n${`${"1,".repeat(width - 1)}2\n`.repeat(30)}`;
    };
    expect(read(wide(10_000)).rows.map((row) => row.length)).toEqual(Array(30).fill(10_000));
    expect(read(wide(10_001)).error).toMatch(/more than 10000 columns.*--max-columns/);
    expect(read(wide(30), { maxColumns: 5 }).error).toMatch(/more than 5 columns/);
  });
});
