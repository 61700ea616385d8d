import { statSync } from "node:fs";
import { type InputRow, RowBatch, type Shape } from "../../core/data/batch.js";
import { cellText } from "../../core/data/cell.js";
import { CellReader } from "../../core/data/cell-reader.js";
import type { ColumnType } from "../../core/data/column.js";
import { Layout, type Sink, type SinkForm } from "../../core/data/layout.js";
import { Flattener } from "../../core/data/objects.js";
import { DataError, PipelineError, type Rejection } from "../../core/errors.js";
import type { Found } from "../../formats/read.js";
import { type Style, StyledSink, styleAfter } from "../../formats/write/style.js";
import { type OutputFormat, writesColumns } from "../../formats/write/writer.js";
import { tty } from "../../lazy-imports/packages.js";
import type { JobFlags } from "../flags.js";
import { Fingerprint } from "./fingerprint.js";
import { IndexNames } from "./index-names.js";
import { willWrite } from "./overwriting.js";
import { MOST_PARTS, Partition, TargetSplit } from "./routing.js";
import { formatOfPath, type Resumption, RowFile, type SavedRowFile } from "./row-file.js";

const FILE_FLAGS = ["out", "targetOut", "rejects", "dropped"] as const;
type FileFlag = (typeof FILE_FLAGS)[number];

const FIRST_ROW = new Int32Array(1);
const PLACEHOLDER = /\{([^{}]+)\}/;

/** What the outputs need to know of the run, once it has begun. */
interface RunFacts {
  found(): Found | undefined;
  target(): string | undefined;
  typeOf(column: string): ColumnType | undefined;
}

/** Every file of rows that a run writes: the output or its parts, and the rejected and dropped rows. */
export class OutputFiles {
  /** By the flag that names each, and the part. */
  private readonly files = new Map<string, RowFile>();
  private readonly flattener = new Flattener({ typed: true, fixed: true, unit: "row" });
  private readonly layouts = new WeakMap<Shape, Layout>();

  constructor(
    private readonly flags: JobFlags,
    private readonly facts: RunFacts,
  ) {
    if (flags.checkpoint !== undefined) willWrite(flags.checkpoint);
    for (const flag of ["rejects", "dropped"] as const) if (flags[flag] !== undefined) this.open(flag);
  }

  get escapedFormulas(): number {
    return [...this.files.values()].reduce((total, file) => total + file.escapedFormulas, 0);
  }

  /** Some go to files with names. */
  get areNamed(): boolean {
    return FILE_FLAGS.some((flag) => (this.flags[flag] ?? "-") !== "-");
  }

  /** All go to regular files, from which a rerun can cut off the last rows. */
  get canBeCut(): boolean {
    const paths = FILE_FLAGS.flatMap((flag) => this.flags[flag] ?? (flag === "out" ? "-" : []));
    return paths.every((path) => path !== "-" && statSync(path, { throwIfNoEntry: false })?.isFile() !== false);
  }

  /** The output, if it is one file and no other takes rows that the steps have seen. */
  get onlyFile(): RowFile | undefined {
    const { out = "", targetOut, dropped } = this.flags;
    return PLACEHOLDER.test(out) || (targetOut ?? dropped) !== undefined ? undefined : this.open("out");
  }

  /** The sink for the pipeline's output. Call it once, if the run has any. */
  output(): Sink {
    const { out, targetOut, namesOut } = this.flags;
    const [placeholder, column] = PLACEHOLDER.exec(out ?? "") ?? [];
    const part = (value: string): Sink => {
      const features = this.open("out", value);
      return targetOut === undefined
        ? features
        : new TargetSplit(features, this.open("targetOut", value), this.facts.target);
    };
    if (targetOut !== undefined && PLACEHOLDER.exec(targetOut)?.[0] !== placeholder) {
      throw new PipelineError("--out and --target-out must have the same {column} in their names, or none.");
    }
    const form = (): SinkForm | undefined =>
      new StyledSink(() =>
        styleAfter(this.facts.found(), { ...this.flags, to: this.flags.to ?? formatOfPath(out) }),
      ).form();
    // The parts of the run that a checkpoint comes from count too.
    const hasRoom = (value: string): boolean =>
      this.files.has(`out ${value}`) ||
      [...this.files.keys()].filter((key) => key.startsWith("out ")).length < MOST_PARTS;
    const sink =
      column === undefined
        ? part("")
        : new Partition(column, (value) => (hasRoom(value) ? part(value) : undefined), form);
    if (namesOut === undefined) return sink;
    if ((this.flags.to ?? formatOfPath(out)) !== "libsvm")
      throw new PipelineError("--names-out names the indices of libsvm. Pass --to libsvm, or write to a .svm file.");
    return new IndexNames(namesOut, sink);
  }

  reject({ where, line, column, step, reason, raw, row }: Rejection): void {
    if (this.flags.rejects === undefined) return;
    const source = where.includes(", ") ? where.slice(0, where.lastIndexOf(", ")) : undefined;
    const entry = {
      ...(source && { source }),
      line,
      column: column ?? null,
      step: step ?? null,
      reason,
      raw: raw ?? (row && cellText(row)),
    };
    this.writeRow(this.open("rejects"), this.flattener.flatten(entry, line));
  }

  drop(row: InputRow): void {
    this.writeRow(this.open("dropped"), row);
  }

  /** Writes what is waiting. If one file fails, the others are still written. */
  async drain(): Promise<void> {
    const results = await Promise.allSettled(Array.from(this.files.values(), (file) => file.drain()));
    for (const result of results) if (result.status === "rejected") throw result.reason;
  }

  /** Goes on in new files, where the old have been rotated. */
  async reopen(): Promise<void> {
    for (const file of this.files.values()) await file.reopen();
  }

  async end(): Promise<void> {
    for (const file of this.files.values()) await file.end();
  }

  /**
   * After a failure, completes the files that have begun, and leaves alone those that have not. A file with a footer
   * would pass for the whole result, so it gets one only if the run `wasEndless`, and stopping is how it ends.
   */
  async abandon(wasEndless: boolean): Promise<void> {
    await this.drain();
    for (const file of this.files.values()) if (file.hasFooter ? wasEndless : file.file.size > 0) await file.end();
  }

  save(): Record<string, SavedRowFile> {
    for (const { file } of this.files.values()) file.sync();
    return Object.fromEntries(Array.from(this.files, ([key, file]) => [key, file.save()]));
  }

  async load(saved: Record<string, SavedRowFile>, resumption: Resumption): Promise<void> {
    for (const [key, state] of Object.entries(saved)) {
      const [flag, part] = key.split(" ") as [FileFlag, string];
      if (flag === "out" || this.flags[flag] !== undefined) await this.open(flag, part).load(state, resumption);
    }
  }

  private open(flag: FileFlag, part: string = ""): RowFile {
    let file = this.files.get(`${flag} ${part}`);
    if (file === undefined) {
      const pattern = this.flags[flag] === "-" ? undefined : this.flags[flag];
      const path = part === "" ? pattern : pattern?.replace(PLACEHOLDER, part);
      willWrite(path);
      const isOutput = flag === "out" || flag === "targetOut";
      const format =
        (isOutput ? this.flags.to : undefined) ?? formatOfPath(path) ?? (flag === "rejects" ? "ndjson" : undefined);
      const style = (): Style =>
        this.styleOf(format, path, { isPart: part !== "", safeNames: isOutput && this.flags.safeNames });
      // What cannot be written is refused now, where the flags already show it.
      if (format !== undefined) style();
      file = new RowFile(path, style);
      if (this.flags.checkpoint !== undefined && path !== undefined) file.file.fingerprint = new Fingerprint();
      this.files.set(`${flag} ${part}`, file);
    }
    return file;
  }

  private styleOf(wanted: OutputFormat | undefined, path: string | undefined, traits: Partial<Style>): Style {
    const style = { ...styleAfter(this.facts.found(), { ...this.flags, to: wanted }), ...traits };
    if (!writesColumns(style.format)) return style;
    if (wanted === undefined && path === undefined && tty().isatty(1)) return { ...style, format: "ndjson" };
    if (this.flags.checkpoint !== undefined) {
      throw new PipelineError(
        "--checkpoint cannot go on with Parquet or Arrow output, which cannot be appended to after a stop. " +
          "Write CSV or NDJSON, and convert it when the run has finished.",
      );
    }
    return style.format === "arrow" &&
      path !== undefined &&
      !/\.arrows(?:\.gz)?$/i.test(path) &&
      statSync(path, { throwIfNoEntry: false })?.isFile() !== false
      ? { ...style, format: "feather" }
      : style;
  }

  private writeRow(file: RowFile, row: InputRow): void {
    const { shape } = row;
    let layout = this.layouts.get(shape);
    if (layout === undefined) {
      const outputColumns = shape.names.map((name, at) => {
        const type = this.facts.typeOf(name) ?? "empty";
        return { name, path: shape.paths[at], type, output: undefined, at, late: false };
      });
      layout = new Layout(outputColumns, new CellReader());
      this.layouts.set(shape, layout);
    }
    const batch = new RowBatch([row]);
    const fault = file.screen(layout, batch)?.(0);
    if (fault !== undefined)
      throw new DataError(`${file.file.name} has no column for "${fault.column}". Give it the extension .ndjson.`);
    file.write(layout, batch, FIRST_ROW, 1);
  }
}
