import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Shape } from "../../src/core/data/batch.js";
import { parseNumber } from "../../src/core/data/cell-reader.js";
import { parseIso } from "../../src/core/time/iso.js";
import { TimeZone } from "../../src/core/time/zone.js";
import { Reader } from "../../src/formats/read.js";
import { TEXT } from "../../src/formats/spans/byte-batch.js";
import { decimalAt } from "../../src/formats/spans/decimal-bytes.js";
import { Interner } from "../../src/formats/spans/interner.js";
import { SpanBatch } from "../../src/formats/spans/spans.js";

function fromBytes(text, mark = ".") {
  return decimalAt(Buffer.from(`9${text}9`), 1, 1 + text.length, mark.charCodeAt(0));
}

describe("a decimal read from bytes", () => {
  test("is the double that was written", () => {
    const doubles = fc.oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }).filter((x) => Math.abs(x) < 2 ** 53 || Math.abs(x) >= 1e21),
      fc.tuple(fc.integer(), fc.integer({ min: 1 })).map(([a, b]) => a / b),
    );
    fc.assert(
      fc.property(doubles, (x) => fromBytes(String(x)) === x),
      { numRuns: 20_000 },
    );
  });

  test("is rounded rightly also next to the middle of two doubles", () => {
    const nearMiddle = fc
      .tuple(
        fc.bigInt(2n ** 52n, 2n ** 53n - 1n),
        fc.bigInt(1n, 60n),
        fc.integer({ min: 16, max: 24 }),
        fc.bigInt(0n, 1n),
      )
      .map(([mantissa, shift, digits, up]) => {
        const exact = String((2n * mantissa + 1n) * 5n ** shift);
        const kept = String(BigInt(exact.slice(0, digits)) + up);
        return `${kept[0]}.${kept.slice(1)}e${exact.length - 1 - Number(shift)}`;
      });
    fc.assert(
      fc.property(nearMiddle, (text) => fromBytes(text) === Number(text)),
      { numRuns: 20_000 },
    );
  });

  test("is a number exactly when its text is one", () => {
    const text = fc.string({ unit: fc.constantFrom(..."00159.,-+eEx"), maxLength: 7 });
    fc.assert(
      fc.property(text, fc.constantFrom(".", ","), (text, decimalMark) =>
        Object.is(fromBytes(text, decimalMark), parseNumber(text, { decimalMark }) ?? Number.NaN),
      ),
      { numRuns: 20_000 },
    );
  });

  test.each(["007", "9007199254740993", "1e999"])("leaves %s to the cell", (text) => {
    expect(fromBytes(text)).toBeNaN();
  });
});

test("the interner gives the right text through many refills, and holds a bounded number", () => {
  const interner = new Interner();
  const wrong = [];
  for (let n = 0; n < 150_000; n++) {
    const text = n % 3 === 0 ? `é${n % 7}` : String(n).repeat(n % 100 === 1 ? 60 : 1);
    const bytes = Buffer.from(` ${text} `);
    if (interner.text(bytes, 1, bytes.length - 1) !== text) wrong.push(text);
  }
  expect(wrong).toEqual([]);
  expect(interner.texts.length).toBeLessThan(40_000);
});

test("a batch fills in whole columns, and leaves what is not plain to the cell", () => {
  const [numbers, texts] = [new Float64Array(4), []];
  const push = (batch) => {
    batch.numbers(0, numbers);
    batch.texts(1, texts);
  };
  const reader = new Reader({}, { receiver: { push } });
  reader.push(Buffer.from('x;y\n1,5;a\n"-2";"b"\n;"c;d"\n08;\n'));
  reader.end();
  expect([...numbers]).toEqual([1.5, -2, Number.NaN, Number.NaN]);
  expect(texts).toEqual(["a", "b", undefined, undefined]);
});

/** A column whose cells follow each other to the last byte, so that a read beyond a cell meets digits or the end. */
function columnOf(texts) {
  const batch = new SpanBatch(new Shape([["x"]], {}), undefined, () => null);
  batch.bytes = Buffer.from(texts.join(""));
  for (const [row, text] of texts.entries()) {
    batch.starts[row] = batch.ends[row - 1] ?? 0;
    batch.ends[row] = batch.starts[row] + Buffer.byteLength(text);
    batch.kinds[row] = TEXT;
    batch.addRow(row, 0, 0);
  }
  return batch;
}

test.each([
  ["short texts", fc.string({ unit: fc.constantFrom(..."0001599-+.e/:é"), maxLength: 6 })],
  ["decimals", fc.stringMatching(/^-?[0-9]{0,5}\.[0-9]{0,9}[./:]?$/)],
])("a column of %s has the numbers that each has alone, up to the last byte of the input", (_, cell) => {
  fc.assert(
    fc.property(fc.array(cell, { maxLength: 40 }), (texts) => {
      const numbers = new Float64Array(texts.length);
      columnOf(texts).numbers(0, numbers);
      expect([...numbers]).toEqual(texts.map((text) => parseNumber(text) ?? Number.NaN));
    }),
    { numRuns: 2000 },
  );
});

test("a column of times that share their minutes has the times that each has alone", () => {
  const minute = fc.constantFrom("2024-03-31T01:59", "2024-03-31T03:00", "2023-03-31T03:00", "2024-02-30T03:00");
  const rest = fc.constantFrom("", ":07", ":61", ":59.25", ":07Z", "+05:30", ":0");
  const time = fc.oneof(
    fc.tuple(minute, rest).map((parts) => parts.join("")),
    fc.constant("2024-03-31"),
  );
  const zone = new TimeZone("Europe/Paris");
  fc.assert(
    fc.property(fc.array(time, { maxLength: 20 }), (texts) => {
      const times = new Float64Array(texts.length);
      columnOf(texts).times(0, times, zone);
      expect([...times]).toEqual(texts.map((text) => parseIso(text, zone) ?? Number.NaN));
    }),
  );
});

test("the interner tells apart texts that differ in any one byte, or only in length", () => {
  const interner = new Interner();
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom("a", "b", "\0"), maxLength: 14 }), (text) => {
      return ["", "abababab"].every((after) => interner.text(Buffer.from(text + after), 0, text.length) === text);
    }),
    { numRuns: 20_000 },
  );
});
