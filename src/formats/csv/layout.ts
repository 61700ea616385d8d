import type { Dialect } from "../../core/data/batch.js";
import { quote } from "../../core/errors.js";
import type { Sample } from "../input/head.js";
import { DEFAULT_LIMITS, type ReadOptions } from "../reader.js";
import { columnNames, defaultName } from "./column-names.js";
import { FooterSigns, outweighs } from "./footer-signs.js";
import { findMarks, mayHaveMarks } from "./marks.js";
import { isDelimiter } from "./options.js";
import { type CsvRecord, type Syntax, sampleRecords } from "./records.js";
import { checkHeader, refuseHeaderless, refuseNoHeader } from "./refusals.js";
import { isSecondHeader, kindOfRow, loneWord, lowerHeader } from "./row-kinds.js";
import { DELIMITERS, filledWidth, findTables, TABLE_LINES, type Table, usualWidth } from "./table.js";

/** All that the scanner must know of a file before its first row. */
export interface CsvLayout {
  readonly syntax: Syntax;
  readonly marks: Pick<Dialect, "decimalMark" | "thousandsMark">;
  /** Empty if the input holds no table. */
  readonly names: readonly string[];
  /** The header's line, unless a row that repeats it is data. */
  readonly headerText: string | undefined;
  /** How many lines come before the first row. */
  readonly linesAbove: number;
  /** How many empty cells a row may have past the last column. */
  readonly spareCells: number;
  /** Every row ends in a separator, so one that does and has no spare cell has lost a cell. */
  readonly alwaysSpare: boolean;
  /** The line of a row that looks like units or a second header. */
  readonly secondHeaderLine: number | undefined;
  /** Undefined if the last rows are data, whatever they look like. */
  readonly footer: FooterSigns | undefined;
}

/** Where totals are looked for, before a whole file is read a second time to check them. */
const LAST_LINES = 8;

type Warn = (message: string) => void;

/** Works out the layout from the start of the input; undefined if it should wait for more. */
export function findLayout(sample: Sample, given: ReadOptions, warn: Warn): CsvLayout | undefined {
  const { lines, rowsWanted } = sample;
  const maxColumns = given.maxColumns ?? DEFAULT_LIMITS.maxColumns;
  const declared = /^"?sep=(.)"?[\s,;]*$/i.exec(lines[0] ?? "")?.[1] ?? "";
  const delimiter = given.delimiter ?? (isDelimiter(declared) ? declared : given.format === "tsv" ? "\t" : undefined);
  const options = { ...given, delimiter };
  const top = Math.max(options.skipRows ?? 0, declared === "" ? 0 : 1);
  const { from, tables, hasComments } = locate(lines, top, options, 2 * maxColumns + 1);
  const [{ records, syntax: plain }] = tables;
  const syntax = { ...plain, comment: options.comment ?? (hasComments ? "# " : "") };

  const headerRows = options.header === false ? 0 : (options.headerRows ?? 1);
  const rows = records.slice(headerRows);
  const linesAbove = records.slice(0, headerRows).at(-1)?.end ?? (hasComments ? from : top);
  if (records.length > 0) checkHeader(sample, records[0], options);
  // Lines stand in for rows, or a row with an unclosed quote would be waited for to the end of the input.
  const isTooEarly = rows.length === 0 && lines.length < from + TABLE_LINES;
  if (rowsWanted > 0 && (isTooEarly || lines.length - linesAbove < rowsWanted)) return undefined;
  if (records.length === 0) refuseNoHeader(sample, from, options);

  if (hasComments) warn('lines that start with "#" are skipped as comments. If they are none, pass --comment "".');
  warnOfGuesses(lines, tables, warn);
  const first = records[0]?.cells ?? [];
  if (options.header === undefined && options.headerRows === undefined) refuseHeaderless(lines, records);

  const width = headerRows === 0 ? first.length : widthUnderHeader(records);
  const names = headerRows === 0 ? first.map((_, column) => defaultName(column)) : first.slice(0, width);
  const text = lines.slice(linesAbove).join("\n");
  const rowsFrom = (line: number): CsvRecord[] => sampleRecords(lines, syntax, line, lines.length);
  const evidence = mayHaveMarks(text, syntax.delimiter) ? rowsFrom(linesAbove) : rows;
  const marks = findMarks(evidence, width, syntax.delimiter, options, warn);
  const mayHaveFooter = !options.keepTotals && width > 1;
  const mayEndInSums = (): boolean =>
    lines.length <= from + 2 * TABLE_LINES ||
    rowsFrom(lines.length - LAST_LINES).some(({ cells }) => outweighs(cells, rows, marks));
  const whole = mayHaveFooter && sample.ended && mayEndInSums() ? rowsFrom(linesAbove) : undefined;
  const padded = rows.filter((row) => row.cells.length > width && filledWidth(row) <= width);
  return {
    syntax,
    marks,
    names: columnNames(names, warn, options.headerRows === undefined ? lowerHeader(records) : undefined),
    headerText: headerRows > 0 && options.headerRows !== 1 && width > 1 ? lines[records[0].start] : undefined,
    linesAbove,
    spareCells: Math.max(first.length, padded.length > rows.length / 2 ? usualWidth(padded) : 0) - width,
    alwaysSpare: rows.length > 0 && padded.length === rows.length,
    secondHeaderLine: headerRows === 1 && options.headerRows === undefined ? findSecondHeader(rows, warn) : undefined,
    footer: mayHaveFooter ? new FooterSigns(rows, width, marks, whole) : undefined,
  };
}

/** Returns its line. What may as well be one bad value gets a warning, and stays a row. */
function findSecondHeader([first, ...rest]: readonly CsvRecord[], warn: Warn): number | undefined {
  if (first === undefined) return undefined;
  if (isSecondHeader(first.cells, rest)) return first.start + 1;
  const word = loneWord(first.cells, rest);
  if (word !== undefined) {
    warn(
      `line ${first.start + 1}: ${quote(word)} stands above a column of numbers, and its row is read as data. ` +
        "Pass --header-rows 2 if the row belongs to the header, or --header-rows 1 if not.",
    );
  }
  return undefined;
}

function warnOfGuesses(lines: readonly string[], [table, rival]: readonly Table[], warn: Warn): void {
  const { titles, records } = table;
  if (titles.length > 0) {
    warn(
      `the header is taken from line ${records[0].start + 1}, and what stands above it is skipped ` +
        `(${quote(lines[titles[0].start])}). To choose another line, pass --skip-rows.`,
    );
  }
  if (rival?.fit === table.fit) {
    const [chosen, other] = [table, rival].map(({ syntax }) => quote(syntax.delimiter));
    warn(`cells are split at ${chosen}, though ${other} would fit as well. To choose, pass --delimiter.`);
  }
}

/** Finds the table below the blank lines and comments that follow line `top`. */
function locate(
  lines: readonly string[],
  top: number,
  options: ReadOptions,
  mostCells: number,
): { from: number; tables: Table[]; hasComments: boolean } {
  const { comment } = options;
  const isComment = (line: string): boolean => {
    if (comment !== undefined) return comment !== "" && line.startsWith(comment);
    return /^#[ #]/.test(line) || (line.startsWith("#") && !DELIMITERS.some((delimiter) => line.includes(delimiter)));
  };
  let from = top;
  while (from < lines.length && (isComment(lines[from]) || /^[\s,;|]*$/.test(lines[from]))) from++;
  const tables = findTables(lines, from, options, mostCells);
  const commentsAbove = (line: number): boolean => comment === undefined && lines.slice(top, line).some(isComment);
  if (!commentsAbove(from)) return { from, tables, hasComments: false };

  // NumPy and others write the header as the last comment.
  const [first, ...rest] = tables[0].records;
  if (first !== undefined && options.header !== false && kindOfRow(first.cells, rest) === "data") {
    const withLast = findTables(lines, from - 1, options, mostCells);
    const [header] = withLast[0].records;
    if (header?.start === from - 1 && header.cells.length === first.cells.length) {
      return { from: from - 1, tables: withLast, hasComments: commentsAbove(from - 1) };
    }
  }
  return { from, tables, hasComments: true };
}

/** Unnamed columns at the end that hold nothing come from a trailing separator. */
function widthUnderHeader(records: readonly CsvRecord[]): number {
  const most = records[0]?.cells.length ?? 0;
  return Math.max(0, ...records.map(filledWidth).filter((width) => width <= most));
}
