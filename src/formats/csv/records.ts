import { csvParse } from "../../lazy-imports/packages.js";

export interface Syntax {
  readonly delimiter: string;
  readonly quote: boolean;
  /** What a comment line starts with; "" if there are none. */
  readonly comment: string;
  /** Cells past this many are left in one, so that a line of separators cannot fill the memory. */
  readonly mostCells: number;
}

export interface CsvRecord {
  readonly cells: readonly string[];
  /** The record is `lines[start, end)`. */
  readonly start: number;
  readonly end: number;
}

/**
 * The general reader, csv-parse at its most lenient: any number of cells, and quotes where they do not belong.
 * It gives the records of `lines[from, to)` up to a quote that is never closed.
 */
export function readRecords(lines: readonly string[], syntax: Syntax, from = 0, to = lines.length): CsvRecord[] {
  const { parse, CsvError } = csvParse();
  const records: CsvRecord[] = [];
  try {
    parse(`${lines.slice(from, to).join("\n")}\n`, {
      delimiter: syntax.delimiter,
      record_delimiter: "\n",
      quote: syntax.quote,
      comment: syntax.comment,
      comment_no_infix: true,
      ignore_last_delimiters: syntax.mostCells,
      ltrim: true,
      relax_quotes: true,
      on_record: (cells: string[], { lines: line }) => {
        const end = from + line;
        records.push({ cells, start: end - cells.join("").split("\n").length, end });
        return null;
      },
      relax_column_count: true,
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
  }
  return records;
}

/** The records that hold a value, with no spaces around the cells. */
export function sampleRecords(lines: readonly string[], syntax: Syntax, from: number, to: number): CsvRecord[] {
  // A space after its closing quote makes csv-parse keep a cell's quotes.
  const tidy = (cell: string): string => (syntax.quote ? cell.replace(/^"(.*)"\s+$/s, "$1") : cell).trim();
  return readRecords(lines, syntax, from, to)
    .map((record) => ({ ...record, cells: record.cells.map(tidy) }))
    .filter(({ cells }) => cells.some((cell) => cell !== ""));
}
