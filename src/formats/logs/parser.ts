import { isUtf8 } from "node:buffer";
import { Shape } from "../../core/data/batch.js";
import { PipelineError } from "../../core/errors.js";
import { groupsProblem } from "../../core/patterns/pattern.js";
import { LF } from "../ascii.js";
import { givenMarks } from "../csv/marks.js";
import { LineSplitter, skipBlanks, trimCr } from "../input/line-splitter.js";
import type { InputFormat, Parser, ReadContext, ReadOptions } from "../reader.js";
import { SpanRows } from "../spans/span-rows.js";
import { AccessLog } from "./access.js";
import { CustomLog } from "./custom-log.js";
import { type LineFormat, LogRow } from "./log-row.js";
import { parseTemplate } from "./log-template.js";
import { Logfmt } from "./logfmt.js";
import { PatternLog } from "./pattern-log.js";
import { Syslog } from "./syslog.js";

export type LogFormat = Exclude<InputFormat, "csv" | "tsv" | "ndjson" | "json" | "parquet" | "arrow">;

/** The format to read, which is `lines` if an option says how to cut them. Throws a PipelineError if that cannot be used. */
export function givenFormat({ format, logFormat, pattern }: ReadOptions): InputFormat | undefined {
  if (logFormat === undefined && pattern === undefined) return format;
  const flags = [logFormat === undefined ? [] : "--log-format", pattern === undefined ? [] : "--pattern"].flat();
  if (format !== undefined && format !== "lines") flags.push(`--from ${format}`);
  if (flags.length > 1) throw new PipelineError(`${flags.join(" and ")} each say how to read a line. Pass one.`);
  if (logFormat !== undefined) parseTemplate(logFormat);
  const problem = pattern === undefined ? undefined : groupsProblem(pattern);
  if (problem !== undefined) throw new PipelineError(`--pattern: ${problem}`);
  return "lines";
}

function lineFormat(format: LogFormat, row: LogRow, options: ReadOptions, context: ReadContext): LineFormat {
  if (format === "logfmt") return new Logfmt(row, options, context);
  if (format === "syslog") return new Syslog(row, options, context);
  if (format !== "lines") return new AccessLog(format === "combined", row, context);
  if (options.logFormat !== undefined) return new CustomLog(parseTemplate(options.logFormat), row);
  if (options.pattern !== undefined) return new PatternLog(options.pattern, row);
  const shape = new Shape([["line"]], row.rows.dialect);
  return {
    read: (_, start, end) => {
      row.text(start, end);
      return shape;
    },
  };
}

/** Reads one row a line. Blank lines are skipped, and a byte that is not UTF-8 is kept as `\xff`. */
export function logParser(format: LogFormat, options: ReadOptions, context: ReadContext): Parser {
  const fixed = format !== "logfmt";
  const rows = new SpanRows({ typed: fixed && options.pattern === undefined, fixed, ...givenMarks(options) }, context);
  const row = new LogRow(rows);
  const reader = lineFormat(format, row, options, context);

  function readLine(bytes: Buffer, start: number, end: number, line: number): void {
    rows.count = 0;
    let shape: Shape;
    try {
      shape = reader.read(bytes, start, end, line);
    } catch (error) {
      rows.reject(error, line, start, end);
      return;
    }
    rows.commit(shape, line, start, end);
  }

  return new LineSplitter(options, context, ({ bytes }, end, firstLine) => {
    const block = bytes.subarray(0, end);
    row.load(block, isUtf8(block));
    let line = firstLine;
    for (let start = 0; start < end; line++) {
      const lf = bytes.indexOf(LF, start);
      if (skipBlanks(bytes, start) < lf) readLine(bytes, start, trimCr(bytes, lf), line);
      start = lf + 1;
    }
    rows.flush();
    return line;
  });
}
