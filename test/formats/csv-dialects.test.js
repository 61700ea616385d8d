import { describe, expect, test } from "vitest";
import { PipelineError } from "../../src/core/errors.js";
import { openReader, read } from "./reading.js";

const NAMES = ["city", "delay", "café"];
const ROWS = [
  ["Zürich", "12", "1.5"],
  ["Oslo", "-3", null],
  ["São Paulo", "40", "2.25"],
];

function write({ cell = (text) => text, separator = ",", end = "\n" } = {}) {
  return [NAMES, ...ROWS].map((row) => row.map((text) => cell(text ?? "")).join(separator) + end).join("");
}

const CLEAN = write();
const utf16le = (text) => Buffer.from(text, "utf16le");
const belowHeader = (line) => CLEAN.replace("\n", `\n${line}\n`);

describe("a file reads as the clean one does", () => {
  test.each([
    ["as it is", CLEAN],
    ["with a byte-order mark", `\ufeff${CLEAN}`],
    ["in UTF-16LE", utf16le(`\ufeff${CLEAN}`)],
    ["in UTF-16BE", utf16le(`\ufeff${CLEAN}`).swap16()],
    ["in UTF-16LE without a mark", utf16le(CLEAN)],
    ["in UTF-16BE without a mark", utf16le(CLEAN).swap16()],
    ["with CRLF", write({ end: "\r\n" })],
    ["with CR", write({ end: "\r" })],
    ["without a last line end", CLEAN.trimEnd()],
    ["with blank lines", `\n \n${write({ end: "\n\n  \n" })}`],
    ["with semicolons", write({ separator: ";" })],
    ["with tabs", write({ separator: "\t" })],
    ["with pipes", write({ separator: "|" })],
    ["with every cell quoted", write({ cell: (text) => `"${text}"` })],
    ["with spaces around cells", write({ cell: (text) => ` ${text}  ` })],
    ["with spaces around quoted cells", write({ cell: (text) => ` "${text}" ` })],
    ["with spaces around cells between tabs", write({ cell: (text) => ` ${text} `, separator: "\t" })],
    ["with a trailing separator", write({ end: ",\n" })],
    ["with a trailing separator in the rows only", write({ end: ",\n" }).replace(",\n", "\n")],
    ["with a trailing separator in the header only", CLEAN.replace("\n", ",\n")],
    ["with a sep= line", `sep=:\r\n${write({ separator: ":" })}`],
    ["with decomposed accents in names", CLEAN.replace("café", "cafe\u0301")],
  ])("%s", (_, input) => {
    for (const size of [1, 7, 1000]) {
      const result = read(input, {}, [size]);
      expect(result).toMatchObject({ names: NAMES, rows: ROWS, rejections: [], warnings: [] });
      expect(result.error).toBeUndefined();
    }
  });

  test.each([
    ["a title", `Delays\n${CLEAN}`, "--skip-rows"],
    ["titles and a blank line", `Monthly report of all delays\nMade: May 3, 2024\n\n${CLEAN}`, "--skip-rows"],
    ["titles that a spreadsheet padded", `Delays,,\n,,\n${CLEAN}`, "--skip-rows"],
    ["a title with a comma over semicolons", `Delays, 2024\n${write({ separator: ";" })}`, "--skip-rows"],
    ["labelled notes", `Station:,Oslo,Norway\n${CLEAN}`, "--skip-rows"],
    ["comments above the header", `# made by, for, and with\n#"v2\n${CLEAN}`, "--comment"],
    ["thousands of comments", `${"# note\n".repeat(2500)}${CLEAN}`, "--comment"],
    ["a comment among the rows", belowHeader('# checked, "twice'), "--comment"],
    ["a row of bare separators", belowHeader(",,"), "--empty-rows keep"],
    ["Western letters in their code page", Buffer.from(CLEAN, "latin1"), "--encoding"],
  ])("with %s, and a warning that names the flag", (_, input, flag) => {
    const result = read(input);
    expect(result).toMatchObject({ names: NAMES, rows: ROWS, rejections: [] });
    expect(result.warnings).toEqual([expect.stringContaining(flag)]);
  });

  test.each([
    ["delimiter", write({ separator: "^" }), { delimiter: "^" }],
    ["delimiter by name", write({ separator: "\t" }), { delimiter: "tab" }],
    ["encoding", Buffer.from(CLEAN, "latin1"), { encoding: "latin1" }],
    ["skipRows", `a,b,c\n"\n${"1,2,3\n".repeat(1500)}${CLEAN}`, { skipRows: 1502 }],
    ["comment", `//a,b,c\n${belowHeader("//x,1,2")}`, { comment: "//" }],
    ["headerRows", belowHeader(",min,EUR"), { headerRows: 2 }],
    ["emptyRows", belowHeader(",,"), { emptyRows: "skip" }],
  ])("with the option %s, and no warning", (_, input, options) => {
    expect(read(input, options)).toMatchObject({ names: NAMES, rows: ROWS, rejections: [], warnings: [] });
  });
});

describe("what cannot be read as it stands is named", () => {
  test.each([
    ["too few cells", "Rome,1", /expected 3 cells, found 2.*--delimiter/],
    ["too many cells", "Rome,1,2,5", /expected 3 cells, found 4.*needs quotes/],
    ["a cell too many, though it is empty", "Rome,1,5,", /expected 3 cells, found 4/],
    ["text after a closing quote", '"Ro"me,1,2', /--relax-quotes/],
    ["an unclosed quote", '"Rome,1,2', /not closed.*--no-quote/],
    ["a zero byte", "Ro\0me,1,2", /zero byte/],
    ["units", ",min,EUR", /--header-rows 2/],
    ["a second header", "name,late by,price", /--header-rows 2/],
  ])("a row with %s is rejected, and costs no other", (_, raw, reason) => {
    const { rows, lines, rejections } = read(belowHeader(raw));
    expect({ rows, lines }).toEqual({ rows: ROWS, lines: [3, 4, 5] });
    expect(rejections).toEqual([{ where: "line 2", line: 2, raw, reason: expect.stringMatching(reason), after: 0 }]);
  });

  test("the header of a second file that was joined on is rejected", () => {
    const { rows, rejections } = read(`${CLEAN}\ufeff${CLEAN}`);
    expect(rows).toEqual([...ROWS, ...ROWS]);
    expect(rejections).toMatchObject([{ line: 5, reason: expect.stringContaining("repeats the header") }]);
    expect(read(CLEAN + CLEAN, { headerRows: 1 }).rows).toHaveLength(7);
  });

  test("stray quotes that pair up across rows of TSV get a warning", () => {
    const input = 'a\tb\n"x\t1\ny"\t2\n';
    expect(read(input).warnings).toEqual([expect.stringMatching(/^line 2: .*--no-quote/)]);
    expect(read(input, { quote: false }).rows).toHaveLength(2);
  });

  test("a stray byte costs its row, after the rows before it", () => {
    const { rows, rejections } = read(Buffer.from("a,b\nx,1\ny\xff,2\nz,3\n", "latin1"));
    expect(rows.map(([a]) => a)).toEqual(["x", "z"]);
    expect(rejections).toMatchObject([{ line: 3, after: 1, reason: expect.stringMatching(/UTF-8.*--encoding/) }]);
  });

  test("half a surrogate pair in UTF-16 costs its row, and a whole pair survives any cut", () => {
    const { rows, rejections } = read(utf16le("\ufeffa,b\n😀,1\n\ud83d,2\n").swap16(), {}, [1]);
    expect(rows).toEqual([["😀", "1"]]);
    expect(rejections).toMatchObject([{ line: 3, reason: expect.stringContaining("utf-16be") }]);
  });

  test("a code page that is not Western must be named", () => {
    const moscow = "\xcc\xee\xf1\xea\xe2\xe0";
    const input = Buffer.from(`city,n\n${moscow},1\n${moscow},2\n`, "latin1");
    expect(read(input).error).toMatch(/not UTF-8.*--encoding/);
    expect(read(input, { encoding: "windows-1251" }).rows[0]).toEqual(["Москва", "1"]);
  });

  test("a last row of totals is rejected unless it is asked for", () => {
    const input = `${CLEAN}Total,49,3.75\n\n`;
    for (const size of [1, 1000]) {
      expect(read(input, {}, [size])).toMatchObject({ rows: ROWS, rejections: [{ line: 5, raw: "Total,49,3.75" }] });
    }
    expect(read(input, { keepTotals: true }).rows).toHaveLength(4);
  });

  test("Total is an ordinary category elsewhere", () => {
    expect(read("sex,n\nTotal,3\nF,2\nTotal,9\n").rows).toHaveLength(3);
    const late = read(`firm,n\n${"BP,1\n".repeat(1100)}Total,2\nEni,3\n`, {}, [8]);
    expect(late.rows.slice(-2).map(([firm]) => firm)).toEqual(["Total", "Eni"]);
  });

  test("repeated and empty names are made distinct, with a warning", () => {
    const { names, warnings } = read(",a,a,a_2,__proto__\n0,1,2,3,4\n");
    expect(names).toEqual(["column1", "a", "a_3", "a_2", "__proto__"]);
    expect(warnings).toEqual([expect.stringMatching(/column 1 has no name.*column 3 repeats the name "a"/)]);
  });

  test.each([
    "5.1,3.5,setosa\n4.9,3.0,setosa\n",
    "1\n2\n",
    "1,2,3\n",
    "red,s\nred,l\nblue,s\n",
    "2024-01-01,a\n2024-01-02,b\n",
  ])("%j has no header, and is refused until a flag says so", (input) => {
    const lines = input.split("\n").length - 1;
    expect(read(input).error).toMatch(/^line 1: .*--no-header/);
    const { names, rows } = read(input, { header: false });
    expect([names[0], rows.length]).toEqual(["column1", lines]);
    expect(read(input, { header: true }).rows).toHaveLength(lines - 1);
  });

  test.each([
    "country,1990,2000\nPeru,3.5,4\n",
    "0,1,2\n5,6,7\n",
    "who,2020-01,2020-02\nann,3,4\n",
    "# x,y\n1,2\n",
    "#,name\n1,a\n",
  ])("%j has a header", (input) => {
    expect(read(input).names).toEqual(input.split("\n")[0].split(","));
  });

  test.each(['a;"b\n1;2\n', 'a,"b\n1,2\n3,"x"\n'])(
    "the open quote in the header of %j takes no rows with it",
    (input) => {
      expect(read(input).error).toMatch(/^line 1: a quote .*--no-quote/);
    },
  );

  test("a header shorter than its rows is not taken for a title", () => {
    const { rows, rejections } = read("a,b\n1,2,3\n4,5,6\n");
    expect([rows.length, rejections.length]).toEqual([0, 2]);
  });

  test.each([
    ["PK\x03\x04\x14\0\x06\0[Content_Types].xml", ".xlsx"],
    ["\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0", ".xls"],
    ["\x7fELF\x02\x01\x01\0\0\0\0\0\0\0", "binary"],
    ["<!DOCTYPE html>\n<p>Not found\n", "HTML"],
  ])("%j is named as %s", (input, name) => {
    expect(read(Buffer.from(input, "latin1")).error).toContain(name);
  });

  test("a message names its input", () => {
    const { reader, result } = openReader({}, "a.csv");
    reader.push(Buffer.from("x,x\n1,2\n3\n"));
    reader.end();
    expect(result.warnings[0]).toMatch(/^a\.csv: column 2/);
    expect(result.rejections[0].where).toBe("a.csv, line 3");
  });

  test.each([{ delimiter: "ab" }, { encoding: "klingon" }, { skipRows: -1 }, { decimalMark: ",", thousandsMark: "," }])(
    "the options %j are refused",
    (options) => {
      expect(() => openReader(options)).toThrow(PipelineError);
    },
  );
});

describe("the notation of numbers", () => {
  test.each([
    ["a;b\n1,5;2\n1,250;3\n", {}, [",", undefined], undefined],
    ["price\n1,5\n2\n", {}, [",", undefined], undefined],
    ["a;b\n1.5;2\n", {}, [".", undefined], undefined],
    ["a,b\n1.234,2\n", {}, [".", undefined], undefined],
    ['a,b\n"1,5",2\n', {}, [",", undefined], "--decimal-mark"],
    ["a;b\n1.234,5;2\n", {}, [",", "."], "--thousands-mark"],
    ["a;b\n1 234,5;2\n", {}, [",", " "], "--thousands-mark"],
    ['a,b\n"1,234.5",2\n"1,234",3\n', {}, [".", ","], "--thousands-mark"],
    ['a,b\n"1,234",2\n', {}, [".", undefined], "may be 1.234 or 1234"],
    ["a;b\n1.234;2\n", {}, [".", undefined], "may be 1.234 or 1234"],
    ["a;b\n1,5;2.5\n2,5;3\n", {}, [",", undefined], "--decimal-mark"],
    ['a,b\n"1,234",2\n', { thousandsMark: "," }, [".", ","], undefined],
    ["a;b\n1.234;2\n", { thousandsMark: "." }, [",", "."], undefined],
    ["a;b\n1,234;2\n", { decimalMark: "," }, [",", undefined], undefined],
    ['a,b\n"1,234.5",2\n', { thousandsMark: "" }, [".", undefined], undefined],
  ])("%j with %j has the marks %j", (input, options, marks, warning) => {
    const { dialect, found, warnings } = read(input, options);
    expect([dialect.decimalMark, dialect.thousandsMark]).toEqual(marks);
    expect(found.decimalMark).toBe(marks[0]);
    expect(warnings).toEqual(warning === undefined ? [] : [expect.stringContaining(warning)]);
  });
});

describe("what only looks irregular", () => {
  test.each([
    ["a quote within a cell", 'a,b\n5" nail,x\n', {}, [['5" nail', "x"]]],
    ["a quotation that starts a cell of TSV", 'a\tb\n"Al" Smith\tx\n', {}, [['"Al" Smith', "x"]]],
    ["the same in CSV, when asked", 'a,b\n"Al" Smith,\n', { relaxQuotes: true }, [['"Al" Smith', null]]],
    ["quotes that are plain text", 'a,b\n"x,"y"\n', { quote: false }, [['"x', '"y"']]],
    ["a row that starts with #", "colour,name\n#ff0000,red\n", {}, [["#ff0000", "red"]]],
    ["spaces within quotes", 'a,b\n" x ",y\n', {}, [[" x ", "y"]]],
    ["pipes within a cell", "id,tags\n1,a|b|c\n", {}, [["1", "a|b|c"]]],
    ["a header that starts like Parquet", "PAR1,PAR2\n1,2\n", {}, [["1", "2"]]],
    ["a row of gaps, when asked", "a,b\n,\n", { emptyRows: "keep" }, [[null, null]]],
    ["gaps in a single column", 'x\n1\n\n""\n\n4\n\n', {}, [["1"], [null], [null], [null], ["4"]]],
    ["blank lines in a single column, when asked", "x\n1\n\n4\n", { emptyRows: "skip" }, [["1"], ["4"]]],
  ])("%s is kept", (_, input, options, rows) => {
    expect(read(input, options)).toMatchObject({ rows, rejections: [] });
  });

  test.each(["", "\n\n", "\ufeff", "a,b", "a,b\r\n", "x\n\n", ",,\n"])("%j gives no rows and no error", (input) => {
    const { rows, rejections, error } = read(input);
    expect({ rows, rejections, error }).toEqual({ rows: [], rejections: [], error: undefined });
  });
});
