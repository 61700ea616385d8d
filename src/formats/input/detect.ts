import { DataError } from "../../core/errors.js";
import { kindOfRow } from "../csv/row-kinds.js";
import { findTables } from "../csv/table.js";
import { detectLog, isApplicationLog } from "../logs/detect.js";
import { DEFAULT_LIMITS, type InputFormat, type ReadOptions } from "../reader.js";
import type { Sample } from "./head.js";

/** An object up to its first key, or an array up to its first value; `[2024-01-01] up` and `[id],[name]` are neither. */
const JSON_OBJECT = /^\s*\{\s*(?:["}]|$)/;
const JSON_ARRAY = /^\s*\[\s*(?:[[{"\]]|$|(?:-?\d[\d.eE+-]*|true|false|null)\s*(?:,|\]\s*$|$))/;
const MARKUP = /^\s*<(?:\?xml|!doctype|html|table)/i;
const INSPECTED_LINES = 50;

/** The format of the input, with `csv` for any table; undefined if it should wait for more. */
export function detectFormat(
  sample: Sample,
  options: ReadOptions,
  warn: (message: string) => void,
): InputFormat | undefined {
  if (options.jsonPath !== undefined) return "json";
  const { text, rowsWanted } = sample;
  const lines = sample.lines.filter((line) => line.trim() !== "");
  const mayWait = rowsWanted > 0;
  if (mayWait && lines.length === 0 && !/^\s*\[\s*\{/.test(text)) {
    // One endless line is a JSON document, if it is anything that can be read.
    return sample.isAmple && JSON_OBJECT.test(text) && text.includes('"') ? "json" : undefined;
  }
  if (JSON_ARRAY.test(text)) return "json";
  if (JSON_OBJECT.test(text) || mostAreObjects(lines)) return isNdjson(lines) ? "ndjson" : "json";
  if ([options.delimiter, options.header, options.headerRows, options.skipRows].some((x) => x !== undefined))
    return "csv";
  refuseWrapping(lines);
  if (MARKUP.test(text)) {
    throw new DataError("the input is HTML or XML, not a table. To read it as text all the same, pass --from lines.");
  }
  const format = detectLog(lines) ?? (isApplicationLog(lines) || isProse(lines, options) ? "lines" : "csv");
  if (format === "lines")
    warn('each line is read as text, in the column "line". To choose, pass --from lines or --from csv.');
  return format;
}

/** What is left around data that was copied from a page, and would pass for a title or for prose. */
function refuseWrapping(lines: readonly string[]): void {
  if (lines[0]?.startsWith("```"))
    throw new DataError(`the input is inside a Markdown code fence. Remove its first and last lines.`);
  const first = lines.findIndex((line) => !/^\s*(?:\/\/|\/?\*)/.test(line));
  if (first > 0 && /^\s*[[{]\s*(?:[{"]|$)/.test(lines[first]))
    throw new DataError("the input looks like JSON below a comment, and JSON has no comments. Remove it.");
}

/** For NDJSON whose first line is cut or broken, as after `tail -c`. */
function mostAreObjects(lines: readonly string[]): boolean {
  const first = lines.slice(0, INSPECTED_LINES);
  const objects = first.filter((line) => line.startsWith('{"') && isWholeObject(line));
  return objects.length > 0 && objects.length >= first.length / 2;
}

function isNdjson(lines: readonly string[]): boolean {
  if (lines.length === 0) return false;
  if (isWholeObject(lines[0]) || mostAreObjects(lines)) return true;
  // A single line that is cut short is a bad row. One that closes holds several objects, or starts a longer one.
  return lines.length === 1 && !/[{[,:}]\s*$/.test(lines[0]) && !/\}\s*\{/.test(lines[0]);
}

function isWholeObject(line: string): boolean {
  if (!line.trimEnd().endsWith("}")) return false;
  try {
    JSON.parse(line);
    return true;
  } catch {
    return false;
  }
}

/** The name of a column has few words, and fewer still if it has digits. */
function isLikeName(line: string): boolean {
  return line.trim().split(/\s+/, 4).length < (/\d/.test(line) ? 3 : 4);
}

function isProse(lines: readonly string[], options: ReadOptions): boolean {
  const from = lines.findIndex((line) => !line.startsWith(options.comment || "#"));
  if (from < 0 || isLikeName(lines[from])) return false;
  const [{ fit, records }] = findTables(lines, from, options, options.maxColumns ?? DEFAULT_LIMITS.maxColumns);
  const [first, ...rest] = records;
  return first !== undefined && fit < 0.5 && kindOfRow(first.cells, rest) !== "names";
}
