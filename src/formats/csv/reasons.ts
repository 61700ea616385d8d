import { isUtf8 } from "node:buffer";
import { UTF8 } from "../input/decode.js";
import type { CsvLayout } from "./layout.js";

export const OPEN_QUOTE = "a quote is opened and not closed (if quotes are plain text here, pass --no-quote)";

export const OVERRUN_QUOTE =
  "a cell goes on after its closing quote (to read such cells as they stand, pass --relax-quotes)";

export const SECOND_HEADER =
  "the row has words above columns of numbers, like units or a second header (pass --header-rows 2 to leave it out, " +
  "--skip-rows to take the names from it, or --header-rows 1 if it is data)";

export const REPEATED_HEADER =
  "the row repeats the header, as where files were joined (if it is data, pass --header-rows 1)";

/** Why a record's bytes are not text, if they are not. */
export function textFault(record: Buffer, encoding: string): string | undefined {
  if (record.includes(0)) return "the row holds a zero byte, which is not text (if it is UTF-16, pass --encoding)";
  if (isUtf8(record)) return undefined;
  if (encoding !== UTF8) return `the row holds bytes that are not valid ${encoding} (to name another, pass --encoding)`;
  return "the row is not valid UTF-8 (for an older code page, pass its name, as in --encoding windows-1252)";
}

export function wrongWidth({ names, syntax, alwaysSpare }: CsvLayout, cells: number, innerLines: number): string {
  const found = cells - (alwaysSpare && cells === names.length ? 1 : 0);
  const counts = `expected ${names.length} ${names.length === 1 ? "cell" : "cells"}, found ${found}`;
  if (innerLines > 0) return `${counts}, with quotes over ${innerLines + 1} lines (if they are text, pass --no-quote)`;
  const delimiter = JSON.stringify(syntax.delimiter);
  if (found < names.length) return `${counts} (cells are split at ${delimiter}; see --delimiter and --comment)`;
  return `${counts} (a cell that holds ${delimiter} needs quotes; see also --delimiter and --skip-rows)`;
}
