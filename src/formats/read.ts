import { isUtf8 } from "node:buffer";
import { DataError } from "../core/errors.js";
import { CR, LF } from "./ascii.js";
import { type ColumnarFormat, detectColumnar, formatOfName, isColumnar, SIGNATURE_BYTES } from "./columnar/detect.js";
import { ColumnarParser } from "./columnar/parser.js";
import { type CsvLayout, findLayout } from "./csv/layout.js";
import { checkCsvOptions } from "./csv/options.js";
import { CsvParser } from "./csv/parser.js";
import { type Decoder, decoderFor, UTF8, withoutBom } from "./input/decode.js";
import { detectFormat } from "./input/detect.js";
import { checkEncoding, findEncoding } from "./input/encoding.js";
import { Head, type Sample, splitLines } from "./input/head.js";
import { jsonParser } from "./json/parser.js";
import { givenFormat, logParser } from "./logs/parser.js";
import {
  DEFAULT_LIMITS,
  type InputFormat,
  type LineCounter,
  type Parser,
  type ReadContext,
  type ReadOptions,
} from "./reader.js";

/** What the input turned out to be. */
export interface Found {
  readonly format: InputFormat;
  readonly delimiter?: string;
  readonly decimalMark?: "." | ",";
}

interface Decision {
  readonly encoding: string;
  readonly format: Exclude<InputFormat, ColumnarFormat>;
  readonly layout?: CsvLayout;
  /** The head, in UTF-8, and the decoder that goes on from there. */
  readonly decoded: Buffer;
  readonly decoder: Decoder;
}

/** For an input that holds no table. */
const NO_ROWS: Parser = { push: () => {}, end: () => {} };

/** Reads bytes in any format and encoding. It holds the start of the input until that shows which. */
export class Reader {
  /** Set before the first batch. */
  found: Found | undefined;
  /** Set with `found`, if any stretch of whole lines can be read without those before it, but for the context's `memory`. */
  lines: LineCounter | undefined;
  /** Set with `found`, for Parquet and Arrow. Their rows come at `end`, unless the caller takes them a step at a time. */
  columnar: ColumnarParser | undefined;
  private readonly options: ReadOptions;
  private lastByte = LF;
  private state: Head | { readonly decoder: Decoder; readonly parser: Parser };

  /** Throws a PipelineError for an option that cannot be used. */
  constructor(
    options: ReadOptions,
    private readonly context: ReadContext,
  ) {
    const encoding = options.encoding === undefined ? undefined : checkEncoding(options.encoding);
    this.options = { ...checkCsvOptions(options), encoding, format: givenFormat(options) };
    this.state = new Head(options.maxRecordSize ?? DEFAULT_LIMITS.maxRecordSize, options.skipRows ?? 0);
  }

  /** The input so far ends within a line, in a format where it takes the line's end to end a record. */
  get isMidLine(): boolean {
    return this.lastByte !== LF && this.lastByte !== CR && this.found?.format !== "json";
  }

  /** The caller may reuse `bytes` afterwards. */
  push(bytes: Uint8Array): void {
    let rest = bytes;
    while (this.state instanceof Head) {
      const head = this.state;
      rest = head.fill(rest);
      if (this.startColumnar(head, false)) break;
      if (!head.isFull) return;
      if (!this.start(head, head.rowsWanted, false)) head.extend();
    }
    if (this.columnar !== undefined) this.columnar.push(rest);
    else if (!(this.state instanceof Head)) this.parse(this.state.parser, this.state.decoder.write(rest));
  }

  /** A live input has gone quiet: decides with what there is, if that holds a whole record. */
  pause(): void {
    if (this.state instanceof Head && this.state.hasNews()) this.start(this.state, 1, false);
    if (!(this.state instanceof Head)) this.state.parser.pause?.();
  }

  /** No more will come for now: hands over the records that more input could not change. Only `end` may follow. */
  settle(): void {
    if (this.state instanceof Head && !this.startColumnar(this.state, true)) this.start(this.state, 0, true);
  }

  end(): void {
    this.settle();
    if (this.state instanceof Head) return;
    this.state.parser.push(this.state.decoder.end());
    this.state.parser.end();
  }

  private parse(parser: Parser, bytes: Uint8Array): void {
    this.lastByte = bytes.at(-1) ?? this.lastByte;
    parser.push(bytes);
  }

  private startColumnar({ bytes }: Head, ended: boolean): boolean {
    const { options, context } = this;
    const isShort = bytes.length < SIGNATURE_BYTES;
    if (isShort && !ended) return false;
    // A file that is too short to tell by is what its name says.
    const format = options.format ?? (isShort ? formatOfName(context.file?.path ?? "") : detectColumnar(bytes));
    if (!isColumnar(format)) return false;
    this.found = { format };
    this.columnar = new ColumnarParser(format, bytes.subarray(0, SIGNATURE_BYTES), options, context);
    this.state = { decoder: decoderFor(UTF8), parser: this.columnar };
    this.columnar.push(bytes);
    return true;
  }

  /** Hands the head to a parser, if it is enough to choose one. */
  private start(head: Head, rowsWanted: number, ended: boolean): boolean {
    const { context } = this;
    const place = (message: string): string =>
      context.source === undefined ? message : `${context.source}${message.startsWith("line ") ? "," : ":"} ${message}`;
    const warnings: string[] = [];
    let decision: Decision | undefined;
    try {
      decision = this.decide(head, rowsWanted, ended, (message) => warnings.push(message));
    } catch (error) {
      throw error instanceof DataError ? new DataError(place(error.message)) : error;
    }
    if (decision === undefined) return false;
    for (const warning of warnings) context.warn(place(warning));
    const { format, layout, decoder, decoded } = decision;
    this.found = layout
      ? { format, delimiter: layout.syntax.delimiter, decimalMark: layout.marks.decimalMark }
      : { format };
    const parser = this.parserFor(decision);
    // A syslog takes its year from the lines before.
    if (decision.encoding === UTF8 && (format !== "syslog" || context.memory !== undefined)) this.lines = parser.lines;
    this.state = { decoder, parser };
    this.parse(parser, decoded);
    return true;
  }

  private decide(
    head: Head,
    rowsWanted: number,
    ended: boolean,
    warn: (message: string) => void,
  ): Decision | undefined {
    const { options } = this;
    const { bytes } = head;
    const encoding = findEncoding(bytes, ended, options, warn);
    const decoder = decoderFor(encoding);
    const decoded = withoutBom(Buffer.from(decoder.write(bytes)));
    const text = decoded.toString();
    const lines = splitLines(text, ended);
    const sample: Sample = { lines, text, damaged: !isUtf8(decoded), ended, rowsWanted, isAmple: head.isAmple };
    const format = options.format ?? detectFormat(sample, options, warn);
    if (format === undefined || isColumnar(format)) return undefined;
    if (format !== "csv" && format !== "tsv") {
      // Fewer than four bytes may be part of a byte-order mark.
      const isSettled = lines.length > 0 || rowsWanted === 0 || bytes.length >= 4;
      return isSettled ? { encoding, format, decoded, decoder } : undefined;
    }
    const layout = findLayout(sample, options, warn);
    if (layout === undefined) return undefined;
    const isTsv = options.format === undefined && layout.syntax.delimiter === "\t";
    return { encoding, format: isTsv ? "tsv" : format, layout, decoded, decoder };
  }

  private parserFor({ format, layout, encoding }: Decision): Parser {
    const { options, context } = this;
    if (format === "ndjson" || format === "json") return jsonParser(format, options, context);
    if (format !== "csv" && format !== "tsv") return logParser(format, options, context);
    return layout?.names.length ? new CsvParser(layout, { ...options, encoding }, context) : NO_ROWS;
  }
}
