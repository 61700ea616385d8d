import { CellReader } from "../../core/data/cell-reader.js";
import type { CsvRecord } from "./records.js";

/** A number in any notation, a date or a time: what a column holds, and is seldom called. */
export const FIGURE = /^[+\-−]?[.,]?\d[\d.,:/'’\s+\-TZeE]*$/;
const DATE = /\d[/-]\d/;
const CLOCK = /\d\d:\d\d:\d\d/;
const YEAR = /^(?:1[89]|2[01])\d\d$/;
const UNIT = /^(?:[([].*[)\]]|[%°$€£µ].*|\p{L}+\/\p{L}+|[kmc]?[gm]|m?s|min|h|units?)$/u;

const gaps = new CellReader();

/** The share of a column's values that makes it a column of figures, as it makes one of numbers. */
const MOST = 0.9;

/** The values of each column, gaps aside, in which nearly all match the pattern. */
export function columnsOf(pattern: RegExp, rows: readonly CsvRecord[], width: number): Map<number, string[]> {
  const columns = new Map<number, string[]>();
  for (let column = 0; column < width; column++) {
    const values = rows.map(({ cells }) => cells[column]).filter((cell) => !gaps.isGap(cell));
    const matching = values.filter((value) => pattern.test(value));
    if (matching.length > 0 && matching.length >= MOST * values.length) columns.set(column, matching);
  }
  return columns;
}

/** What a row is, judged by what it holds above the columns of figures. */
export function kindOfRow(cells: readonly string[], below: readonly CsvRecord[]): "names" | "data" | "unknown" {
  if (below.length === 0) return cells.every((cell) => FIGURE.test(cell)) ? "data" : "unknown";
  const above = [...columnsOf(FIGURE, below, cells.length)].filter(([column]) => !gaps.isGap(cells[column]));
  if (above.length === 0) {
    const isValue = (cell: string, column: number): boolean =>
      CLOCK.test(cell) || (FIGURE.test(cell) && !namesWords(cell, column, below));
    return cells.some(isValue) || recurs(cells, below) ? "data" : "unknown";
  }
  const figures = above.filter(([column]) => FIGURE.test(cells[column]));
  if (figures.length < above.length) return "names";
  // Wide tables name their columns by year or date, and pandas numbers them from 0.
  const arePeriods = [YEAR, DATE].some((period) =>
    figures.every(([column, values]) => period.test(cells[column]) && !values.some((value) => period.test(value))),
  );
  const areCounted = cells.filter((cell) => cell !== "").every((cell, index) => cell === String(index));
  return figures.length > 1 && (arePeriods || areCounted) ? "names" : "data";
}

/** Whether a figure stands above words only, and so is their name. In the first column it may be an id, unless it is a year. */
function namesWords(cell: string, column: number, below: readonly CsvRecord[]): boolean {
  const values = below.map(({ cells }) => cells[column]).filter((value) => !gaps.isGap(value));
  return (column > 0 || YEAR.test(cell)) && values.length > 0 && !values.some((value) => /^[+\-−]?[.,]?\d/.test(value));
}

/** Whether most of the cells come again in their columns, as categories do, other than in a copy of the whole row. */
function recurs(cells: readonly string[], below: readonly CsvRecord[]): boolean {
  const others = below.filter((row) => cells.some((cell, column) => cell !== row.cells[column]));
  const again = cells.filter((cell, column) => cell !== "" && others.some((row) => row.cells[column] === cell));
  return again.length > cells.length / 2;
}

/** Whether the row under the header holds units or more names. One odd value among figures is only a bad value. */
export function isSecondHeader(cells: readonly string[], below: readonly CsvRecord[]): boolean {
  if (below.length < 2 || cells.some((cell) => /^[+\-−.]?\d/.test(cell))) return false;
  const columns = [...columnsOf(FIGURE, below, cells.length).keys()];
  const words = columns.map((column) => cells[column]).filter((cell) => !gaps.isGap(cell));
  return words.some((word) => UNIT.test(word)) || (words.length > 1 && words.length >= columns.length / 2);
}

/** How many lines stand above the second record, if that may be the lower row of a header. */
export function lowerHeader([, second, ...rest]: readonly CsvRecord[]): number | undefined {
  return rest.length > 0 && kindOfRow(second.cells, rest) !== "data" ? second.start : undefined;
}

/** The word above the only column of figures, which may be a second header or just a bad value. */
export function loneWord(cells: readonly string[], below: readonly CsvRecord[]): string | undefined {
  const columns = [...columnsOf(FIGURE, below, cells.length).keys()];
  const word = cells[columns[0]];
  if (below.length < 2 || columns.length !== 1 || gaps.isGap(word) || /\d/.test(word)) return undefined;
  const comesAgain = below.some((row) => cells.some((cell, column) => cell !== "" && cell === row.cells[column]));
  return comesAgain ? undefined : word;
}
