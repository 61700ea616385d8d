import { fstatSync, statSync } from "node:fs";
import { DataError, PipelineError } from "../../core/errors.js";
import { type Style, StyledSink } from "../../formats/write/style.js";
import type { OutputFormat, SavedWriter, Writer } from "../../formats/write/writer.js";
import { zlib } from "../../lazy-imports/packages.js";
import { ByteFile } from "./byte-file.js";

const EXTENSIONS: Record<string, OutputFormat> = {
  csv: "csv",
  tsv: "tsv",
  tab: "tsv",
  ndjson: "ndjson",
  jsonl: "ndjson",
  json: "json",
};

/** The format that a file's name asks for, if it asks for any. */
export function formatOfPath(path: string | undefined): OutputFormat | undefined {
  const extension = /\.(\w+)(?:\.gz)?$/i.exec(path ?? "")?.[1].toLowerCase() ?? "";
  if (/^(?:xlsx?|parquet|arrow|feather|zip|html)$/.test(extension)) {
    throw new PipelineError(`cannot write ${path} as rows. The formats are .csv, .tsv, .ndjson and .json.`);
  }
  return Object.hasOwn(EXTENSIONS, extension) ? EXTENSIONS[extension] : undefined;
}

/** How far a file had got at a checkpoint. */
export interface SavedRowFile {
  size: number;
  /** In base 64: what a full disk did not take. */
  unwritten: string;
  writer: SavedWriter | undefined;
}

/** A file of rows. */
export class RowFile extends StyledSink {
  readonly file: ByteFile;
  private resumed: SavedWriter | undefined;

  constructor(path: string | undefined, style: () => Style) {
    super(style);
    this.file = new ByteFile(path);
  }

  get escapedFormulas(): number {
    return this.opened?.escapedFormulas ?? 0;
  }

  async drain(): Promise<void> {
    if (this.size > 0 || this.file.unwritten.length > 0) await this.send(this.writer.take());
  }

  /** Completes the file, and makes it even if it has no rows. */
  async end(): Promise<void> {
    this.writer.end();
    await this.send(this.writer.take());
  }

  /** Gzip members may follow one another, so each block is packed by itself and the file is whole at any checkpoint. */
  send(bytes: Uint8Array): Promise<void> {
    const packs = this.file.path?.endsWith(".gz") && (bytes.length > 0 || this.file.size === 0);
    return this.file.write(packs ? zlib().gzipSync(bytes) : bytes);
  }

  save(): SavedRowFile {
    const { size, unwritten } = this.file;
    return { size, unwritten: Buffer.from(unwritten).toString("base64"), writer: this.opened?.save() ?? this.resumed };
  }

  /**
   * What was written after the checkpoint goes if the input is `replayed`, since it is about to be written again,
   * or if it is only the ending of a `closed` JSON array. Otherwise the file is appended to.
   */
  load({ size, unwritten, writer }: SavedRowFile, replayed: boolean, closed: boolean): void {
    const { file } = this;
    const stats = file.path === undefined ? fstatSync(1) : statSync(file.path, { throwIfNoEntry: false });
    const length = stats?.isFile() ? stats.size : 0;
    const reopens = closed && writer?.format === "json" && length >= size;
    const cuts = (replayed || reopens) && file.path !== undefined && (stats?.isFile() ?? true);
    if (cuts && length < size) {
      throw new DataError(
        `${file.name} has lost rows that the checkpoint had written. Restore it, or delete the checkpoint to start again.`,
      );
    }
    file.continueAt(cuts ? size : length);
    file.unwritten = Buffer.from(unwritten, "base64");
    // A new file or pipe needs a header of its own.
    if (file.size > 0 || file.unwritten.length > 0) this.resumed = writer;
  }

  protected override open(): Writer {
    const writer = super.open();
    if (this.resumed !== undefined) writer.load(this.resumed);
    return writer;
  }
}
