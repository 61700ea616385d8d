import { existsSync } from "node:fs";
import { basename, dirname, relative } from "node:path";
import { registry } from "../../../operators/index.js";
import { type InputRow, RowBatch } from "../../core/data/batch.js";
import type { Sink } from "../../core/data/layout.js";
import { DataError, PipelineError, RowError } from "../../core/errors.js";
import type { Engine } from "../../core/run/engine.js";
import { unpackState } from "../../core/saved/check-state.js";
import type { EngineState } from "../../core/saved/engine-state.js";
import { type Json, type Packed, pack, unpack } from "../../core/saved/pack.js";
import { isSnapshotOf, planOf, snapshotInPlace } from "../../core/saved/save-and-load.js";
import { loading, type Snapshot } from "../../core/saved/snapshot.js";
import type { Plan } from "../../core/spec/plan.js";
import type { Run } from "../../driver/run.js";
import { NEVER } from "../../driver/timing.js";
import type { JobFlags } from "../flags.js";
import { inFile, readSnapshot, writeAtomically } from "../io/documents.js";
import type { OutputFiles } from "../io/output-files.js";
import { statOf } from "../io/rotated-files.js";
import type { SavedRowFile } from "../io/row-file.js";
import type { SavedInput, Sources } from "../job/sources.js";
import { lock } from "./lock.js";
import { WithoutWrittenRows } from "./written-rows.js";

const INTERVAL_MS = 10_000;
/** A large state is saved less often, so that saving takes at most one part in this many of a run. */
const PARTS_OF_RUN = 20;

interface Position {
  /** The checksum of the model that the run applies. */
  model?: string | undefined;
  /** For each file that was begun; null if the input cannot be read again. */
  inputs: SavedInput[] | null;
  /** The output's name, from the checkpoint's folder. */
  out: string | null;
  files: Record<string, SavedRowFile>;
  /** The run ended in good order, so that the files hold nothing after their sizes but their endings. */
  closed: boolean;
  /** The run had read all of its files. Version 1 did not tell this from `closed`. */
  atEnd?: boolean | undefined;
  /** If it was saved before the run finished: the last rows of the input, which were written but are not taken in. */
  lastRows?: Packed | undefined;
  /** So many rows of an earlier input are in the output of its run, though steps may still hold them. */
  written?: number | undefined;
}

/** How far a run has got: it is under way, was stopped, or has read its input. */
type Stage = "running" | "stopped" | "atEnd";

interface Parts {
  readonly driver: Run;
  readonly engine: Engine;
  readonly sink: Sink;
  readonly sources: Sources;
  readonly outputs: OutputFiles;
  readonly model: Snapshot | undefined;
}

/** Saves a run as it goes, and takes it up again. Output is synced before the checkpoint that counts it is written. */
export class Checkpoint {
  /** When the file was last saved or loaded, and how many rows had come by then. */
  savedAt = { rows: 0, time: Date.now() };
  private rowsOutAtSave = 0;
  private interval = INTERVAL_MS;
  private written: number | undefined;
  /** Tells the file that this run last read or wrote from any other. */
  private stamp: string | undefined;

  constructor(
    private readonly path: string,
    private readonly flags: JobFlags,
    private readonly run: Parts,
  ) {}

  /** Takes the file for this run, and loads it if it is there. Returns whether it was. Nothing is written yet. */
  async resume(): Promise<boolean> {
    const { engine, sources, outputs, sink } = this.run;
    await lock(this.path);
    this.stamp = this.currentStamp();
    if (!existsSync(this.path)) return false;
    const position = this.restore();
    const goesLive = position.inputs !== null && !sources.areFiles;
    if (!goesLive) {
      const stranger = await sources.open(position.inputs ?? []);
      if (stranger !== undefined) throw new DataError(this.refusal(`another input than ${stranger}`));
      await outputs.load(position.files, {
        replayed: sources.areFiles,
        closed: position.closed,
        isSameName: position.out === this.outputName,
        mayBeRotated: this.flags.follow === true || !sources.areFiles,
      });
    }
    const lastRows = goesLive && position.lastRows !== undefined ? unpack<InputRow[]>(position.lastRows) : undefined;
    this.written = lastRows ? (engine.chain?.rows ?? engine.waiting) + lastRows.length : position.written;
    if (this.written !== undefined) engine.redirect(new WithoutWrittenRows(sink, engine, this.written));
    await engine.prepare();
    for (const row of lastRows ?? []) takeAgain(engine, row);
    this.savedAt.rows = engine.journal.tally.rowsIn;
    this.rowsOutAtSave = engine.journal.tally.rowsOut;
    return true;
  }

  /** The milliseconds until a save is due, if no more rows come; Infinity if there is nothing new. */
  dueIn(): number {
    const { checkpointEvery } = this.flags;
    const { rowsIn, rowsOut } = this.run.engine.journal.tally;
    const rows = rowsIn - this.savedAt.rows;
    if (checkpointEvery !== undefined) return rows >= checkpointEvery ? 0 : NEVER;
    // Under --idle, rows come out while none come in.
    return rows > 0 || rowsOut > this.rowsOutAtSave ? this.savedAt.time + this.interval - Date.now() : NEVER;
  }

  /** With `lastRows`, the run is about to take in those and finish, and a rerun will cut off what that writes. */
  save(stage: Stage, lastRows?: readonly InputRow[]): void {
    const { engine, sources, outputs, model } = this.run;
    const startedAt = Date.now();
    // The lock cannot see a process in another container, or on another host.
    if ((this.currentStamp() ?? this.stamp) !== this.stamp)
      throw new DataError(`${this.path} was written by another run meanwhile. Give each run a checkpoint of its own.`);
    const position: Position = {
      model: model?.checksum,
      inputs: sources.areFiles ? sources.save() : null,
      out: this.outputName,
      files: outputs.save(),
      closed: stage !== "running",
      atEnd: stage === "atEnd",
      lastRows: lastRows && pack(lastRows),
      written: this.written,
    };
    writeAtomically(this.path, snapshotInPlace(engine, position as unknown as Json));
    this.stamp = this.currentStamp();
    this.savedAt = { rows: engine.journal.tally.rowsIn, time: Date.now() };
    this.rowsOutAtSave = engine.journal.tally.rowsOut;
    this.interval = Math.max(INTERVAL_MS, (PARTS_OF_RUN - 1) * (Date.now() - startedAt));
  }

  private restore(): Position {
    const { engine, model, driver } = this.run;
    const { position, state, earlier } = this.read();
    if (earlier !== undefined && model !== undefined) driver.apply(model, false);
    inFile(this.path, () => loading(() => (earlier ? engine.inherit(state, earlier) : engine.load(state))));
    return position;
  }

  /**
   * The snapshot does not outlive this call, so that a large state is never in memory three times over.
   * `earlier` is its pipeline, if that is another and is to be carried over.
   */
  private read(): { position: Position; state: EngineState; earlier: Plan | undefined } {
    const { engine, model } = this.run;
    const snapshot = readSnapshot(this.path);
    const position = snapshot.position as Position | undefined;
    if (position?.files === undefined)
      throw new PipelineError(`${this.path} is a model, not a checkpoint. Name another file.`);
    const isSame = isSnapshotOf(snapshot, engine.plan) && position.model === model?.checksum;
    if (!isSame && !this.flags.carryOver)
      throw new PipelineError(
        `${this.refusal("another pipeline")} To keep the state of the steps that are the same, pass --carry-over.`,
      );
    const going = isSame ? position : this.forNewColumns(position);
    this.checkFiles(going);
    return inFile(this.path, () => ({
      position: going,
      earlier: isSame ? undefined : planOf(snapshot, registry.with(engine.plan.steps)),
      state: loading(() => unpackState(snapshot.state)),
    }));
  }

  /** A changed pipeline starts an output of its own, unless that is a file whose every row names its columns. */
  private forNewColumns(position: Position): Position {
    const { out, files } = position;
    const isOutput = ([key]: [string, unknown]): boolean => /^(out|targetOut)\b/.test(key);
    if (out === null || out !== this.outputName || basename(out) === "-") {
      const others = Object.entries(files).filter((file) => !isOutput(file));
      return { ...position, out: this.outputName, files: Object.fromEntries(others) };
    }
    if (Object.entries(files).some((file) => isOutput(file) && file[1].writer?.columns))
      throw new PipelineError(`${this.flags.out} has the columns of the earlier pipeline. Write to another file.`);
    return position;
  }

  private checkFiles({ inputs, out, closed, atEnd = closed }: Position): void {
    const { sources } = this.run;
    if (sources.areFiles) {
      if (inputs === null) throw new DataError(this.refusal("another input (a pipe)"));
      if (inputs.length > sources.names.length) throw new DataError(this.refusal("another input (more files)"));
      if (out !== this.outputName) throw new PipelineError(this.refusal("a run with another output"));
    } else if (inputs !== null && out !== null && basename(out) !== "-") {
      // A pipe may take over from files, but not at the cost of their output.
      const owner = `${this.path} is the checkpoint of another input (a file named with -i)`;
      if (out === this.outputName)
        throw new DataError(`${owner}, whose rows ${this.flags.out} holds. To go on from a pipe, write elsewhere.`);
      if (!atEnd) throw new DataError(`${owner}, whose run has not finished. Run that again first.`);
    }
  }

  private currentStamp(): string | undefined {
    const stats = statOf(this.path);
    return stats?.isFile() ? `${stats.size} ${Math.floor(stats.mtimeMs)}` : undefined;
  }

  private get outputName(): string | null {
    const { out } = this.flags;
    return out === undefined ? null : relative(dirname(this.path), out);
  }

  private refusal(owner: string): string {
    return `${this.path} is the checkpoint of ${owner}. Name another file, or delete it to start again.`;
  }
}

/** A row that was bad then has been reported. */
function takeAgain(engine: Engine, row: InputRow): void {
  try {
    engine.push(new RowBatch([row]));
  } catch (error) {
    if (!(error instanceof RowError)) throw error;
  }
}
