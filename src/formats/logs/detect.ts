import type { Receiver } from "../../core/data/batch.js";
import type { InputFormat } from "../reader.js";
import { type LogFormat, logParser } from "./parser.js";

const MOST_LINES = 50;
const SEPARATORS = [",", ";", "\t", "|"];

const CLIENT = /^ *[^\s",;|]+(?:, ?[\da-f.:]{3,45}){0,20} /i;
const SYSLOG_TIME = /\w{3} {1,2}\d\d? (?:\d{4} )?[\d:.]{8,18}|[\d-]{10}T[\d:.Z+-]{8,25}/;
const LEVELS = "trace|debug|info|notice|warn|warning|error|fatal";
const HOST_AND_TAG = /(?:[\w.:-]+ )?[^\s:,;|[]+(?:(?:\[[^\s\]]*\])?:(?: |$)|(?: [\w.-]+){0,5}\[\d+\]:)/;

/**
 * What a line must also look like, since the parsers take more than is proof of a format: to them, a sentence with
 * one `=` is logfmt, and whatever starts with a time and a space is syslog.
 */
const SIGNS: readonly (readonly [LogFormat, RegExp])[] = [
  ["combined", CLIENT],
  ["common", CLIENT],
  ["syslog", new RegExp(`^(?:<\\d|(?:${SYSLOG_TIME.source}) (?!(?:${LEVELS})[ :])${HOST_AND_TAG.source})`, "i")],
  ["logfmt", /^ *[\w.@/-]+=(?:"|[^\s,;|]*\s*$|\S*(?<![,;]) +[\w.@/-]+(?:[=\s]|$))/],
];

/** The log format that at least half of the first lines are in, if there is one. It is never `lines`. */
export function detectLog(lines: readonly string[]): InputFormat | undefined {
  const sample = lines.filter((line) => line.trim() !== "").slice(0, MOST_LINES);
  for (const [format, sign] of SIGNS) {
    const likely = sample.filter((line) => sign.test(line));
    if (likely.length === 0 || 2 * countRows(format, likely) < sample.length) continue;
    const startsWithRow = sign.test(sample[0]) && countRows(format, [sample[0]]) > 0;
    return startsWithRow || !hasHeader(sample) ? format : undefined;
  }
  return undefined;
}

/** A time and a level, or a time with a comma in it as log4j and Python write, before anything that could end a cell. */
const APPLICATION_LINE = new RegExp(
  `^[^,;\\t|"]{0,80}\\d\\d:\\d\\d:\\d\\d(?:,\\d{3,6}[ \\]]|[^,;\\t|"]{0,40}[ [](?:${LEVELS.toUpperCase()})[ :\\]])`,
);

/** Whether the lines are those of a program's log, whose commas would pass for separators. Stack traces may lie between. */
export function isApplicationLog(lines: readonly string[]): boolean {
  const sample = lines.slice(0, MOST_LINES);
  const entries = sample.filter((line) => APPLICATION_LINE.test(line)).length;
  if (APPLICATION_LINE.test(sample[0] ?? "")) return entries > 1 || sample.length === 1;
  return 2 * entries > sample.length && (/^\d/.test(sample[0]) || !hasHeader(sample));
}

/** Whether the first line could name the columns of a table, whose first column would then hold log lines. */
function hasHeader([first, ...rest]: readonly string[]): boolean {
  if (/^"?[a-z_]\w*"?\s*$/i.test(first)) return true;
  // The tail of a log line, as `tail -c` leaves it, has a lone quote, a number or punctuation that names have not.
  if (/["=:]| \d+(?: |$)/.test(first.replace(/(?<![^,;\t|])"[^"]*"/g, ""))) return false;
  return SEPARATORS.some((separator) => {
    const width = first.split(separator).length;
    return width > 1 && 2 * rest.filter((line) => line.split(separator).length >= width).length > rest.length;
  });
}

function countRows(format: LogFormat, lines: readonly string[]): number {
  let count = 0;
  const receiver: Receiver = {
    push: (batch) => {
      count += batch.length;
    },
    reject: () => {},
  };
  const parser = logParser(format, { maxRecordSize: Number.POSITIVE_INFINITY }, { receiver, warn: () => {} });
  parser.push(Buffer.from(lines.join("\n")));
  parser.end();
  return count;
}
