import { fstatSync, statSync, truncateSync } from "node:fs";
import { DataError, PipelineError } from "../../core/errors.js";
import { type Style, StyledSink } from "../../formats/write/style.js";
import {
  createWriter,
  type OutputFormat,
  type SavedWriter,
  type Writer,
  writesColumns,
} from "../../formats/write/writer.js";
import { zlib } from "../../lazy-imports/packages.js";
import { ByteFile } from "./byte-file.js";
import { FileContent } from "./file-content.js";
import { Fingerprint } from "./fingerprint.js";
import { rotatedFiles } from "./rotated-files.js";
import { attempting } from "./system-error.js";

const EXTENSIONS: Record<string, OutputFormat> = {
  csv: "csv",
  tsv: "tsv",
  tab: "tsv",
  ndjson: "ndjson",
  jsonl: "ndjson",
  json: "json",
  parquet: "parquet",
  parq: "parquet",
  pq: "parquet",
  arrow: "feather",
  feather: "feather",
  ipc: "feather",
  arrows: "arrow",
  svm: "libsvm",
  libsvm: "libsvm",
  svmlight: "libsvm",
};

/** Formats and compressions that are not written, and whose names would promise what the file does not hold. */
const UNWRITTEN =
  /^(?:xls[xmb]?|ods|orc|avro|h5|hdf5?|nc|np[yz]|pkl|pickle|rds|rdata|dta|sav|sas7bdat|mat|arff|tfrecords?|sqlite3?|duckdb|db|xml|html?|pdf|zip|tar|tgz|7z|zst|bz2|xz|lz4|br|snappy)$/;

/** The format that a file's name asks for, if it asks for any. */
export function formatOfPath(path: string | undefined): OutputFormat | undefined {
  const extension = /\.(\w+)(?:\.gz)?$/i.exec(path ?? "")?.[1].toLowerCase() ?? "";
  if (UNWRITTEN.test(extension)) {
    throw new PipelineError(
      `cannot write ${path} as rows. The formats are .csv, .tsv, .ndjson, .json, .parquet, .arrow and .svm.`,
    );
  }
  return Object.hasOwn(EXTENSIONS, extension) ? EXTENSIONS[extension] : undefined;
}

/** How far a file had got at a checkpoint. */
export interface SavedRowFile {
  size: number;
  /** Of those bytes. Version 1 had none. */
  fingerprint?: string | undefined;
  /** In base 64: what a full disk did not take. */
  unwritten: string;
  writer: SavedWriter | undefined;
}

/** What a file's checkpoint and the run that resumes it say about the file. */
export interface Resumption {
  /** The input is read again from the checkpoint on. */
  readonly replayed: boolean;
  /** The earlier run ended in good order. */
  readonly closed: boolean;
  /** It wrote to a file of this name. */
  readonly isSameName: boolean;
  /** If the file is gone or empty, it was rotated, and the rows go on in a new one. */
  readonly mayBeRotated: boolean;
}

/** Of the first `size` bytes of an output file; undefined if it has fewer. */
async function fingerprintOf(path: string, size: number): Promise<Fingerprint | undefined> {
  if (size === 0) return new Fingerprint();
  const content = new FileContent(path, { asStored: true });
  return Fingerprint.of(content, size).finally(() => content.close());
}

/** A file was renamed after its run was killed. The rows since the checkpoint are about to go into the new one. */
async function cutRotated(path: string, { size, fingerprint }: SavedRowFile): Promise<void> {
  const rotated = rotatedFiles(path).at(-1);
  if (rotated === undefined || size === 0 || rotated.stats.size <= size) return;
  if ((await fingerprintOf(rotated.path, size))?.digest === fingerprint)
    attempting("write", rotated.path, () => truncateSync(rotated.path, size));
}

/** A file of rows. */
export class RowFile extends StyledSink {
  readonly file: ByteFile;
  private resumed: SavedWriter | undefined;
  private escapedBefore = 0;

  constructor(path: string | undefined, style: () => Style) {
    super(style);
    this.file = new ByteFile(path);
  }

  get escapedFormulas(): number {
    return this.escapedBefore + (this.opened?.escapedFormulas ?? 0);
  }

  /** Nothing of it can be read unless it is ended. */
  get hasFooter(): boolean {
    return this.opened?.hasFooter === true;
  }

  async drain(): Promise<void> {
    if (this.size > 0 || this.file.unwritten.length > 0) await this.send(this.writer.take());
  }

  /** Completes the file, and makes it even if it has no rows. */
  async end(): Promise<void> {
    const { resumed } = this;
    // A rerun may end before its input has shown the format that the output takes after.
    if (this.opened === undefined && resumed !== undefined) {
      this.opened = createWriter(resumed.format as OutputFormat);
      this.opened.load(resumed);
    }
    this.writer.end();
    await this.send(this.writer.take());
    this.file.publish();
  }

  /** Gzip members may follow one another, so each block is packed by itself and the file is whole at any checkpoint. */
  send(bytes: Uint8Array): Promise<void> {
    const packs = this.file.path?.endsWith(".gz") && (bytes.length > 0 || this.file.size === 0);
    return this.file.write(packs ? zlib().gzipSync(bytes) : bytes);
  }

  /** If the file has been rotated, completes it and goes on in the one that has its name now. Drain it first. */
  async reopen(): Promise<void> {
    const { file } = this;
    if (file.path === undefined || !file.wasRotated) return;
    const writer = writesColumns(this.style().format) ? undefined : (this.opened?.save() ?? this.resumed);
    if (this.opened !== undefined) await this.end();
    const length = statSync(file.path, { throwIfNoEntry: false })?.size ?? 0;
    file.close();
    file.continueAt(length);
    file.fingerprint = await fingerprintOf(file.path, length);
    [this.escapedBefore, this.opened] = [this.escapedFormulas, undefined];
    this.resumed = writer && { ...writer, started: length > 0 };
  }

  save(): SavedRowFile {
    const { size, fingerprint, unwritten } = this.file;
    return {
      size,
      fingerprint: fingerprint?.digest,
      unwritten: Buffer.from(unwritten).toString("base64"),
      writer: this.opened?.save() ?? this.resumed,
    };
  }

  /**
   * What was written after the checkpoint goes if the input is `replayed`, since it is about to be written again,
   * or if it is only the ending of a `closed` JSON array. Otherwise the file is appended to.
   */
  async load(saved: SavedRowFile, { replayed, closed, isSameName, mayBeRotated }: Resumption): Promise<void> {
    const { file } = this;
    const { path } = file;
    const stats = path === undefined ? fstatSync(1) : statSync(path, { throwIfNoEntry: false });
    const length = stats?.isFile() ? stats.size : 0;
    const isFile = path !== undefined && (stats?.isFile() ?? true);
    const isOwn = isFile && isSameName && !(mayBeRotated && length === 0);
    const known = isOwn ? await this.recognise(path, saved, length) : undefined;
    const hasEnding = closed && saved.writer?.format === "json";
    if (isFile && !isOwn && replayed && !hasEnding) await cutRotated(path, saved);
    const cuts = isOwn && (replayed || hasEnding);
    file.continueAt(cuts ? saved.size : length);
    if (isFile) file.fingerprint = cuts ? known : await fingerprintOf(path, length);
    file.unwritten = Buffer.from(saved.unwritten, "base64");
    // A new file or pipe needs a header of its own.
    if (file.size > 0 || file.unwritten.length > 0) this.resumed = saved.writer;
  }

  private async recognise(path: string, { size, fingerprint }: SavedRowFile, length: number): Promise<Fingerprint> {
    const print = length < size ? undefined : await fingerprintOf(path, size);
    if (print !== undefined && print.digest === (fingerprint ?? print.digest)) return print;
    const fault =
      length < size ? "has lost rows that the checkpoint had written" : "is not the file that the checkpoint wrote";
    throw new DataError(`${path} ${fault}. Restore it, or delete the checkpoint to start again.`);
  }

  protected override open(): Writer {
    const writer = super.open();
    if (writer.hasFooter) this.file.keepAsDraft();
    if (this.resumed !== undefined) writer.load(this.resumed);
    return writer;
  }
}
