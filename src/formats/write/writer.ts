import { PipelineError, quote } from "../../core/errors.js";
import { ArrowWriter } from "../columnar/arrow/writer.js";
import { ParquetWriter } from "../columnar/parquet/writer.js";
import type { Writer } from "./buffered-writer.js";
import { CsvText } from "./csv-text.js";
import { CsvWriter } from "./csv-writer.js";
import { JsonWriter } from "./json-writer.js";
import { LibsvmWriter } from "./libsvm-writer.js";
import { NumberFormat } from "./number-writer.js";

export type { SavedWriter, Writer } from "./buffered-writer.js";

/** `arrow` is Arrow's stream, and `feather` its file. */
export const OUTPUT_FORMATS = ["csv", "tsv", "ndjson", "json", "parquet", "arrow", "feather", "libsvm"] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

/** Whether it writes typed columns, and not lines of text. */
export function writesColumns(format: OutputFormat): boolean {
  return format === "parquet" || format === "arrow" || format === "feather";
}

/** How rows are written. All but `precision` and `isPart` concern CSV and TSV alone. */
export interface WriteOptions {
  /** What separates cells. Default: a comma, or a tab for TSV. */
  readonly delimiter?: string | undefined;
  /** Default: a point. */
  readonly decimalMark?: "." | "," | undefined;
  /** The most decimals of a number that a step wrote. Default: the shortest text that reads back exactly. */
  readonly precision?: number | undefined;
  /** Put `'` before text that a spreadsheet would run. Default: true. */
  readonly escapeFormulas?: boolean | undefined;
  /** Begin with the names of the columns. Default: true. */
  readonly header?: boolean | undefined;
  /** It is one of many outputs that are open at once. */
  readonly isPart?: boolean | undefined;
}

const MOST_DECIMALS = 20;

export function createWriter(format: OutputFormat, options: WriteOptions = {}): Writer {
  const { delimiter = format === "tsv" ? "\t" : ",", decimalMark = ".", precision } = options;
  const { escapeFormulas = true, header = true } = options;
  if (!OUTPUT_FORMATS.includes(format)) {
    throw new PipelineError(`cannot write ${quote(String(format))}. The formats are ${OUTPUT_FORMATS.join(", ")}.`);
  }
  if (precision !== undefined && !(Number.isInteger(precision) && precision >= 0 && precision <= MOST_DECIMALS)) {
    throw new PipelineError(`precision must be a whole number from 0 to ${MOST_DECIMALS}, not ${precision}.`);
  }
  if (format === "parquet") return new ParquetWriter(options);
  if (format === "arrow" || format === "feather") return new ArrowWriter(format === "feather", options);
  if (format === "libsvm") return new LibsvmWriter(precision);
  if (format === "json" || format === "ndjson") return new JsonWriter(format, new NumberFormat(precision, "."));

  if (!/^[^"\r\n]+$/.test(delimiter)) {
    throw new PipelineError(`${quote(delimiter)} cannot separate cells. Choose text without a quote or a line end.`);
  }
  if (decimalMark !== "." && decimalMark !== ",") {
    throw new PipelineError(`the decimal mark must be "." or ",", not ${quote(String(decimalMark))}.`);
  }
  return new CsvWriter(
    format,
    new CsvText(delimiter, new NumberFormat(precision, decimalMark), escapeFormulas),
    header,
  );
}
