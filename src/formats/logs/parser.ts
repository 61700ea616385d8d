import { isUtf8 } from "node:buffer";
import { Shape } from "../../core/data/batch.js";
import { LF } from "../ascii.js";
import { givenMarks } from "../csv/marks.js";
import { LineSplitter, skipBlanks, trimCr } from "../input/line-splitter.js";
import type { InputFormat, Parser, ReadContext, ReadOptions } from "../reader.js";
import { SpanRows } from "../spans/span-rows.js";
import { AccessLog } from "./access.js";
import { type LineFormat, LogRow } from "./log-row.js";
import { Logfmt } from "./logfmt.js";
import { Syslog } from "./syslog.js";

export type LogFormat = Exclude<InputFormat, "csv" | "tsv" | "ndjson" | "json">;

function lineFormat(format: LogFormat, row: LogRow, options: ReadOptions, context: ReadContext): LineFormat {
  if (format === "logfmt") return new Logfmt(row, options, context);
  if (format === "syslog") return new Syslog(row, options, context);
  if (format !== "lines") return new AccessLog(format === "combined", row, context);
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
  const hasColumns = format !== "logfmt";
  const rows = new SpanRows({ typed: hasColumns, fixed: hasColumns, ...givenMarks(options) }, context);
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
