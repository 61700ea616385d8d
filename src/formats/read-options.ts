import type { ReadOptions } from "./reader.js";

/** The names of the options that say how to read a format, for a caller that has them among others. */
export const READ_OPTIONS: readonly string[] = Object.keys({
  encoding: true,
  jsonPath: true,
  logFormat: true,
  pattern: true,
  year: true,
  maxRecordSize: true,
  maxColumns: true,
  maxDepth: true,
  delimiter: true,
  decimalMark: true,
  thousandsMark: true,
  header: true,
  headerRows: true,
  skipRows: true,
  comment: true,
  quote: true,
  relaxQuotes: true,
  emptyRows: true,
  keepTotals: true,
} satisfies Record<Exclude<keyof ReadOptions, "format">, true>);
