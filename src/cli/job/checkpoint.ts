import { existsSync } from "node:fs";
import { dirname, relative } from "node:path";
import { DataError, PipelineError } from "../../core/errors.js";
import type { Engine } from "../../core/run/engine.js";
import type { Json } from "../../core/saved/pack.js";
import { isSnapshotOf, restore, snapshotInPlace } from "../../core/saved/save-and-load.js";
import type { Snapshot } from "../../core/saved/snapshot.js";
import type { JobFlags } from "../flags.js";
import { inFile, readSnapshot, writeAtomically } from "../io/documents.js";
import type { Input } from "../io/inputs.js";
import type { OutputFiles } from "../io/output-files.js";
import type { SavedRowFile } from "../io/row-file.js";
import { Bookmark, type SavedBookmark } from "./bookmark.js";

const DEFAULT_INTERVAL_MS = 10_000;

interface Position {
  /** The checksum of the model that the run applies. */
  model?: string | undefined;
  /** For each file that was begun; null if the input cannot be read again. */
  inputs: SavedBookmark[] | null;
  /** The output's name, from the checkpoint's folder. */
  out: string | null;
  files: Record<string, SavedRowFile>;
  /** The run ended in good order, so that the files hold nothing after their sizes but their endings. */
  closed: boolean;
}

/** Saves a run as it goes, and takes it up again. Output is synced before the checkpoint that counts it is written. */
export class Checkpoint {
  private readonly bookmarks: Bookmark[] = [];
  private readonly replayable: boolean;
  private resumed: readonly SavedBookmark[] = [];
  private refused = false;
  private savedAt = { rows: 0, time: Date.now() };

  constructor(
    private readonly path: string,
    private readonly flags: JobFlags,
    private readonly inputs: readonly Input[],
    private readonly outputs: OutputFiles,
    private readonly model: Snapshot | undefined,
  ) {
    this.replayable = inputs.every(({ file }) => file !== undefined);
  }

  /** Whether the run is still passing over what an earlier one took in. Nothing may be written or saved until then. */
  get isCatchingUp(): boolean {
    return (
      this.refused ||
      this.bookmarks.length < this.resumed.length ||
      this.bookmarks.some((bookmark) => bookmark.isCatchingUp)
    );
  }

  /** Loads the file into a new engine, if there is one. Returns whether there was. */
  resume(engine: Engine): boolean {
    if (!existsSync(this.path)) return false;
    const snapshot = readSnapshot(this.path);
    const position = snapshot.position as Position | undefined;
    if (position?.files === undefined)
      throw new PipelineError(`${this.path} is a model, not a checkpoint. Name another file.`);
    if (!isSnapshotOf(snapshot, engine.plan) || position.model !== this.model?.checksum) {
      throw new PipelineError(this.refusal("another pipeline"));
    }
    if ((position.inputs !== null) !== this.replayable || (position.inputs?.length ?? 0) > this.inputs.length) {
      throw new DataError(
        this.refusal(`another input (${position.inputs === null ? "a pipe" : "a file named with -i"})`),
      );
    }
    if (this.replayable && position.out !== this.outputName)
      throw new PipelineError(this.refusal("a run with another output"));
    inFile(this.path, () => restore(engine, snapshot));
    this.outputs.load(position.files, this.replayable, position.closed);
    this.resumed = position.inputs ?? [];
    this.savedAt.rows = engine.journal.tally.rowsIn;
    return true;
  }

  /** The bookmark of the next input, if inputs are files. */
  bookmark(input: Input, engine: Engine): Bookmark | undefined {
    if (!this.replayable) return undefined;
    const bookmark = new Bookmark(engine, this.resumed[this.bookmarks.length], () => {
      this.refused = true;
      throw new DataError(this.refusal(`another input than ${input.name}`));
    });
    this.bookmarks.push(bookmark);
    return bookmark;
  }

  /** The milliseconds until a save is due, if no more rows come; Infinity if there is nothing new. */
  dueIn(engine: Engine): number {
    const { checkpointEvery } = this.flags;
    const rows = engine.journal.tally.rowsIn - this.savedAt.rows;
    if (checkpointEvery !== undefined) return rows >= checkpointEvery ? 0 : Number.POSITIVE_INFINITY;
    return rows > 0 ? this.savedAt.time + DEFAULT_INTERVAL_MS - Date.now() : Number.POSITIVE_INFINITY;
  }

  save(engine: Engine, closed: boolean): void {
    if (this.isCatchingUp) return;
    const position: Position = {
      model: this.model?.checksum,
      inputs: this.replayable ? this.bookmarks.map((bookmark) => bookmark.save()) : null,
      out: this.outputName,
      files: this.outputs.save(),
      closed,
    };
    writeAtomically(this.path, snapshotInPlace(engine, position as unknown as Json));
    this.savedAt = { rows: engine.journal.tally.rowsIn, time: Date.now() };
  }

  private get outputName(): string | null {
    const { out } = this.flags;
    return out === undefined ? null : relative(dirname(this.path), out);
  }

  private refusal(owner: string): string {
    return `${this.path} is the checkpoint of ${owner}. Name another file, or delete it to start again.`;
  }
}
