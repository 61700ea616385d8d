import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { RowBatch, rowOf } from "../../src/core/data/batch.js";
import { CellReader } from "../../src/core/data/cell-reader.js";
import { Reader } from "../../src/formats/read.js";
import { isByteBatch } from "../../src/formats/spans/byte-batch.js";
import { createWriter } from "../../src/formats/write/writer.js";
import { layoutOf, outputOf, taken, writeAll } from "./write-support.js";

const NAMES = ["a", "b", "c", "d"];
const PLAIN = [
  "1",
  "-5",
  "1.50",
  "-0",
  "007",
  "+3",
  ".5",
  "5.",
  "1e3",
  "NA",
  "-",
  "true",
  "TRUE",
  "null",
  "x",
  "é😀",
  "",
];
const AWKWARD = ["1,5", "1.234,5", "1,234.5", "9007199254740993", "2024-01-01", "=1", "-f(x)", "@a|b", "@a", "=a,b"];

const plainText = fc.constantFrom(...PLAIN);
const anyText = fc.oneof(
  plainText,
  fc.constantFrom(...AWKWARD, '"a,b"', '"a""b"', "long ".repeat(30).trim()),
  fc.string({ unit: fc.constantFrom(...'a1 ,;|"\\\n\r\t\u00a0=-(é'), maxLength: 9 }),
);

/** Some tables are tame and long enough to be cleared as a whole. */
function tables(tame, wild) {
  const rows = (cell, minLength) => fc.array(fc.tuple(cell, cell, cell, cell), { minLength, maxLength: 24 });
  return fc.oneof(rows(wild, 1), rows(tame, 16), rows(fc.oneof({ arbitrary: tame, weight: 60 }, wild), 16));
}

const treatments = fc.record({
  columns: fc.array(
    fc.record({
      type: fc.constantFrom("number", "text", "boolean", "datetime", "empty"),
      isReplaced: fc.constantFrom(false, false, true),
    }),
    { minLength: 4, maxLength: 4 },
  ),
  order: fc.oneof(fc.constant([0, 1, 2, 3]), fc.shuffledSubarray([0, 1, 2, 3], { minLength: 1 })),
  nullValues: fc.constantFrom([], [], ["x", "1.5"]),
  format: fc.constantFrom("csv", "csv", "tsv", "ndjson", "json"),
  options: fc.record({
    delimiter: fc.constantFrom(undefined, undefined, ";", "|", " ", ".", "::"),
    decimalMark: fc.constantFrom(".", ".", ","),
    precision: fc.constantFrom(undefined, 2),
    escapeFormulas: fc.boolean(),
  }),
});

/** As a step would leave a column: every other row as it was read. */
function replaced(batch, at, type, nullValues) {
  const reader = new CellReader(nullValues);
  const cells = Array.from({ length: batch.length }, (_, row) => batch.cell(at, row));
  const before =
    type === "text"
      ? cells.map((cell) => reader.text(cell))
      : Float64Array.from(cells, (cell) => reader.number(cell, batch.shape.dialect));
  const values = Array.from(before, (value, row) => (row % 2 === 0 ? value : [row / -7, "a,b", undefined][row % 3]));
  return outputOf(type, values, before);
}

function treated(batch, { columns, order, nullValues }) {
  const changes = columns.slice(0, batch.shape.names.length).map(({ type, isReplaced }, at) => {
    const output = isReplaced ? replaced(batch, at, type, nullValues) : undefined;
    return [batch.shape.names[at], { type, output }];
  });
  const layout = layoutOf(batch, Object.fromEntries(changes), nullValues);
  layout.outputColumns.unshift(...layout.outputColumns.splice(0, 4).flatMap((_, i, first) => first[order[i]] ?? []));
  return layout;
}

function read(text, options, push) {
  const reader = new Reader(options, { receiver: { push, reject: () => {} }, warn: () => {} });
  reader.push(Buffer.from(text));
  reader.end();
}

/** Writes each batch as it is and as plain rows, and returns how many rows came as spans. */
function expectSameBytes(text, readOptions, treatment) {
  const [fast, plain] = [0, 1].map(() => createWriter(treatment.format, treatment.options));
  let spanRows = 0;
  read(text, readOptions, (batch) => {
    const layout = treated(batch, treatment);
    const rows = new RowBatch(Array.from({ length: batch.length }, (_, row) => rowOf(batch, row)));
    expect(writeAll(fast, batch, layout)).toBe(writeAll(plain, rows, layout));
    if (isByteBatch(batch)) spanRows += batch.length;
  });
  expect(fast.escapedFormulas).toBe(plain.escapedFormulas);
  return spanRows;
}

function holdsFor(inputs) {
  let spanRows = 0;
  const property = fc.property(inputs, treatments, ([text, options], treatment) => {
    spanRows += expectSameBytes(text, options, treatment);
  });
  fc.assert(property, { numRuns: 500 });
  expect(spanRows).toBeGreaterThan(2000);
}

function convert(text, from, to) {
  const writer = createWriter(to);
  let output = "";
  read(text, { format: from }, (batch) => {
    output += writeAll(writer, batch);
  });
  writer.end();
  return output + taken(writer);
}

describe("spans of the input give the same bytes as plain rows", () => {
  it("from CSV, in any dialect", () => {
    const style = fc.constantFrom("bare", "bare", "bare", "quoted", "padded");
    const dialect = fc.record({
      delimiter: fc.constantFrom(",", ",", ";", "\t"),
      decimalMark: fc.constantFrom(".", ".", ","),
      quote: fc.constantFrom(true, true, false),
    });
    const inputs = fc.tuple(tables(fc.tuple(plainText, style), fc.tuple(anyText, style)), dialect, fc.boolean());
    holdsFor(
      inputs.map(([rows, options, isDos]) => {
        const spell = ([text, how]) => {
          const isQuoted =
            options.quote && (how === "quoted" || /["\r\n]/.test(text) || text.includes(options.delimiter));
          const cell = isQuoted ? `"${text.replaceAll('"', '""')}"` : text;
          return how === "padded" ? ` ${cell} ` : cell;
        };
        const lines = [NAMES, ...rows.map((row) => row.map(spell))].map((cells) => cells.join(options.delimiter));
        return [
          lines.join(isDos ? "\r\n" : "\n"),
          { ...options, format: "csv", header: true, skipRows: 0, headerRows: 1 },
        ];
      }),
    );
  });

  it("from NDJSON, flat and nested", () => {
    const literal = fc.constantFrom("1", "-0", "1.50", "1e999", "9007199254740993", "true", "null", "[1, 2.0]", "{}");
    const value = (text) => fc.oneof(literal, text.map(JSON.stringify));
    holdsFor(
      fc.tuple(tables(value(plainText), value(anyText)), fc.boolean()).map(([rows, isNested]) => {
        const line = ([a, b, c, d]) =>
          isNested
            ? `{"a": ${a}, "n": {"b": ${b}, "c": ${c}}, "d": ${d}}\n`
            : `{"a":${a},"b":${b},"c":${c},"d":${d}}\n`;
        return [rows.map(line).join(""), { format: "ndjson" }];
      }),
    );
  });

  it("from logs", () => {
    const value = (text) => text.map((cell) => (/^[^\s"\\=]*$/.test(cell) ? cell : JSON.stringify(cell)));
    const line = (cells) => `${cells.map((cell, at) => `${NAMES[at]}=${cell}`).join(" ")}\n`;
    holdsFor(tables(value(plainText), value(anyText)).map((rows) => [rows.map(line).join(""), { format: "logfmt" }]));
  });
});

describe("a conversion", () => {
  it("keeps the spelling of every value", () => {
    const json = '{"id":"007","n":{"x":1.50,"big":9007199254740993},"tags":[1.0],"gap":null}\n';
    expect(convert(json, "ndjson", "ndjson")).toBe(json);
    expect(convert(json, "ndjson", "csv")).toBe("id,n.x,n.big,tags,gap\n007,1.50,9007199254740993,[1.0],\n");
  });

  it("normalises quotes, spaces and line ends", () => {
    expect(convert('a,b\r\n"x", y \r\n"1,2",5" disk\r\n', "csv", "csv")).toBe('a,b\nx,y\n"1,2","5"" disk"\n');
  });

  it("is whole when a batch outgrows the buffer", () => {
    const rows = Array.from({ length: 1000 }, (_, row) => `k${row},${"x".repeat(row)},"a,b"\n`);
    const csv = `a,b,c\n${rows.join("")}`;
    expect(convert(csv, "csv", "csv")).toBe(csv);
    expect(convert(convert(csv, "csv", "json"), "json", "csv")).toBe(csv);
  });
});
