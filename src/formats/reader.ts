import type { Receiver } from "../core/data/batch.js";
import type { Constant } from "./columnar/types.js";

export const INPUT_FORMATS = [
  "csv",
  "tsv",
  "ndjson",
  "json",
  "logfmt",
  "common",
  "combined",
  "syslog",
  "lines",
  "parquet",
  "arrow",
] as const;
export type InputFormat = (typeof INPUT_FORMATS)[number];

/** How to read CSV and TSV. What is left out is detected from the content. */
export interface CsvOptions {
  /** The one character between cells. `tab` and `\t` name the tab. */
  readonly delimiter?: string | undefined;
  readonly decimalMark?: "." | "," | undefined;
  /** The mark between groups of three digits; "" if numbers have none. */
  readonly thousandsMark?: string | undefined;
  /** Whether the first row names the columns. Without a header they are `column1`, `column2` and so on. */
  readonly header?: boolean | undefined;
  /** How many rows the header takes. The first names the columns; the others, such as units, are left out. */
  readonly headerRows?: number | undefined;
  /** How many lines stand above the table, blank ones included. */
  readonly skipRows?: number | undefined;
  /** What a comment line starts with; "" if there are none. */
  readonly comment?: string | undefined;
  /** False if a double quote is a character like any other. */
  readonly quote?: boolean | undefined;
  /** Reads a cell that goes on after its closing quote as it stands. By default only TSV does. */
  readonly relaxQuotes?: boolean | undefined;
  /** Whether a row without any value is a row of gaps. By default it is only in a table of one column. */
  readonly emptyRows?: "keep" | "skip" | undefined;
  /** Reads last rows that look like totals or notes as data. By default they are bad rows. */
  readonly keepTotals?: boolean | undefined;
}

/** How to read bytes. What is left out is detected from the content. */
export interface ReadOptions extends CsvOptions {
  readonly format?: InputFormat | undefined;
  /** The character encoding, such as `utf-16le`, `windows-1252` or `shift_jis`. */
  readonly encoding?: string | undefined;
  /** Where the records are in a JSON document, such as `features` or `$.data.items`. */
  readonly jsonPath?: string | undefined;
  /** An nginx `log_format` or an Apache `LogFormat`, by which to read each line. */
  readonly logFormat?: string | undefined;
  /** A regular expression by which to read each line. Its named groups are the columns. */
  readonly pattern?: string | undefined;
  /** The year of the first line of a syslog whose times have none. The default is 2000, with a warning. */
  readonly year?: number | undefined;
  /** The longest record, in bytes. The default is 16 MiB. */
  readonly maxRecordSize?: number | undefined;
  /** The most columns. The default is 10,000. */
  readonly maxColumns?: number | undefined;
  /** The deepest nesting of JSON. The default is 100. */
  readonly maxDepth?: number | undefined;
}

export const DEFAULT_LIMITS = { maxRecordSize: 16 * 1024 * 1024, maxColumns: 10_000, maxDepth: 100 } as const;

/** What a reader needs of the lines before. It is plain data, so that it can be saved, or passed to the next file's reader. */
export interface ReaderMemory {
  /** Of the latest line of a syslog whose dates have no year. `day` counts from 1970. */
  date?: { readonly year: number; readonly day: number; readonly isMadeUp: boolean };
}

/** What a reader is given besides its options. */
export interface ReadContext {
  readonly receiver: Receiver;
  /** The input's name, for messages, where there are several inputs. */
  readonly source?: string | undefined;
  /** Where the reader is to keep it. The caller may change it between lines. */
  readonly memory?: ReaderMemory | undefined;
  /** Where the bytes come from, for a format that is read from its end. */
  readonly file?: InputFile | undefined;
  warn(message: string): void;
}

export interface InputFile {
  readonly path: string;
  /** The columns that the names of its folders give it. */
  readonly constants?: readonly Constant[] | undefined;
  /** So many more of its bytes have been read in place. */
  advance?(bytes: number): void;
}

/**
 * Parses one format from UTF-8 bytes. Each call hands over every record that is complete, and the records do not
 * depend on where the bytes were cut. Input that cannot be read any further is a DataError, after the rows before it.
 */
export interface Parser {
  /** The caller may reuse `bytes` afterwards. */
  push(bytes: Uint8Array): void;
  /** The input is live: from now on no record may wait for the one after it. */
  pause?(): void;
  /** Only a parser whose lines mean the same whatever came before them has this. */
  readonly lines?: LineCounter | undefined;
  end(): void;
}

/** Lets several parsers share out the lines of one file. */
export interface LineCounter {
  /** The number of the line that the next byte starts; undefined within a record, or while a row is held back. */
  next(): number | undefined;
  /** Another parser has read the next `count` lines. */
  skip(count: number): void;
}
