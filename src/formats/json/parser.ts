import { LineSplitter } from "../input/line-splitter.js";
import type { Parser, ReadContext, ReadOptions } from "../reader.js";
import { DocumentParser } from "./document.js";
import { NdjsonLines } from "./ndjson.js";
import { OVERSIZE_REMEDY, WrapperWatch } from "./wrapper.js";

/** With a `jsonPath`, each line of NDJSON is a document to find records in. */
export function jsonParser(format: "ndjson" | "json", options: ReadOptions, context: ReadContext): Parser {
  if (format === "json" || options.jsonPath !== undefined) return new DocumentParser(options, context);
  const watch = new WrapperWatch(context, "warn");
  const lines = new NdjsonLines(options, { ...context, receiver: watch });
  const splitter = new LineSplitter(options, context, lines.read.bind(lines), OVERSIZE_REMEDY);
  return {
    lines: splitter.lines,
    push: (bytes) => splitter.push(bytes),
    end: () => {
      splitter.end();
      watch.end();
    },
  };
}
