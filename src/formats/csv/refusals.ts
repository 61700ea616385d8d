import { DataError, quote } from "../../core/errors.js";
import type { Sample } from "../input/head.js";
import { DEFAULT_LIMITS, type ReadOptions } from "../reader.js";
import type { CsvRecord } from "./records.js";
import { kindOfRow } from "./row-kinds.js";
import { filledWidth, TABLE_LINES } from "./table.js";

export function recordTooLong(where: string, maxRecordSize: number): DataError {
  return new DataError(
    `${where}: the record is longer than ${maxRecordSize} bytes, as when a quote is never closed. ` +
      "Close the quote, or raise --max-record-size.",
  );
}

export function checkHeader({ lines, damaged }: Sample, header: CsvRecord, options: ReadOptions): void {
  const { maxColumns = DEFAULT_LIMITS.maxColumns, maxRecordSize = DEFAULT_LIMITS.maxRecordSize } = options;
  const line = header.start + 1;
  const text = lines.slice(header.start, header.end).join("\n");
  if (Buffer.byteLength(text) > maxRecordSize) throw recordTooLong(`line ${line}`, maxRecordSize);
  if ((options.header === false ? header.cells.length : filledWidth(header)) > maxColumns) {
    throw new DataError(`line ${line}: there are more than ${maxColumns} columns. Raise --max-columns.`);
  }
  if (options.header === false) return;
  // The lenient reader leaves a cell its opening quote when the one that closes it belongs to a later row.
  if (header.cells.some((cell) => cell.startsWith('"') && cell.includes("\n"))) throw unclosedQuote(line);
  if ((damaged && text.includes("\ufffd")) || text.includes("\0")) {
    throw new DataError(`line ${line}: the header holds a byte that is not text. Remove it, or pass --encoding.`);
  }
}

function unclosedQuote(line: number): DataError {
  return new DataError(`line ${line}: a quote in the first row is not closed. Close it, or pass --no-quote.`);
}

/** No record was found, which is in order only if the input holds none. */
export function refuseNoHeader({ lines, ended }: Sample, from: number, options: ReadOptions): void {
  const rest = lines.slice(from).join("\n");
  if (rest.includes('"') && /[^\s,;|"]/.test(rest)) throw unclosedQuote(from + 1);
  if (ended && lines.length <= from + TABLE_LINES) return;
  if (lines.length === 0) throw recordTooLong("line 1", options.maxRecordSize ?? DEFAULT_LIMITS.maxRecordSize);
  throw new DataError(`no header is in the first ${lines.length} lines. Pass --skip-rows, or raise --max-record-size.`);
}

export function refuseHeaderless(lines: readonly string[], [first, ...rows]: readonly CsvRecord[]): void {
  if (first === undefined || kindOfRow(first.cells, rows) !== "data") return;
  const [second, ...rest] = rows;
  const hasNamesBelow = rest.length > 0 && kindOfRow(second.cells, rest) === "names";
  const lower = hasNamesBelow ? `--skip-rows ${second.start} for the names in the next row, ` : "";
  throw new DataError(
    `line ${first.start + 1}: ${quote(lines[first.start])} looks like data, not like names of columns. ` +
      `Pass ${lower}--no-header if it is data, --header if it is the header, or --from lines for plain text.`,
  );
}
