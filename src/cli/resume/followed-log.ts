import { basename } from "node:path";
import type { Cursor } from "../../driver/source.js";
import { NEVER } from "../../driver/timing.js";
import type { ReaderMemory } from "../../formats/reader.js";
import { grouped, plural } from "../../report/words.js";
import { type FileContent, identityOf } from "../io/file-content.js";
import { rotatedFiles, statOf } from "../io/rotated-files.js";
import { Bookmark, GLANCE_BYTES, type Reading, type SavedBookmark } from "./bookmark.js";
import { type Finished, Generations, openIfThere, passedOver, stampOf } from "./generations.js";

const POLL_MS = 100;
/** A writer goes on in a renamed file until it is told to reopen. That file is let go after so long a silence. */
const LINGER_MS = 5000;
/** A name that is free for less than this is only being rotated. */
const ABSENCE_MS = 1000;
/** A copy or an archive may keep a file's time only roughly. */
const TIME_SLACK_MS = 1000;
/** So many finished files are remembered however old, since compressing one may make it look new. */
const FEWEST_FINISHED = 2;
const UNREADABLE = /\.(?:bz2|xz|zst)$/;

/** How far a run had got in a log. */
export interface SavedLog {
  /** Oldest first. */
  unfinished: SavedBookmark[];
  finished: Finished[];
  /** Rotated files that were last changed before this time are of no more interest. */
  since: number;
  memory?: ReaderMemory | undefined;
}

/** A `renamed` file may still be written to. Nothing more is to be read of one that is `lost`. */
type State = "live" | "renamed" | "complete" | "lost";

/** A file of the log that is being read. */
interface Generation {
  readonly bookmark: Bookmark;
  readonly state: State;
  activeAt: number;
}

const generationOf = (bookmark: Bookmark, state: State): Generation => ({ bookmark, state, activeAt: Date.now() });

const stateOf = (content: FileContent, files: Generations): State =>
  files.isLive(content) ? "live" : content.isPacked ? "complete" : "renamed";

/** What one look at a log's files has found. Nothing is done about it until the look is known to be sound. */
interface Findings {
  readonly generations: Generation[];
  readonly finished: Finished[];
  /** The files in which open bookmarks go on. */
  readonly moves: Map<Bookmark, FileContent>;
  readonly warnings: string[];
}

/** A file that is read as it grows, under its name, and with it every file that rotation makes of it. */
export class FollowedLog {
  private generations: Generation[] = [];
  private finished: Finished[] = [];
  private since = 0;
  /** The live file's inode, size and time at the last look. */
  private seen = "";
  /** While there is no live file, when to say so. */
  private missedAt: number | undefined;

  constructor(
    private readonly path: string,
    private readonly reading: Reading,
    private readonly warn: (message: string) => void,
  ) {}

  get live(): Bookmark | undefined {
    return this.generations.find(({ state }) => state === "live")?.bookmark;
  }

  /** Goes on from a checkpoint; without one, starts at the beginning of the live file. */
  async open(saved: SavedLog | SavedBookmark | undefined): Promise<void> {
    if (saved !== undefined && "unfinished" in saved) {
      [this.finished, this.since, this.reading.memory] = [saved.finished, saved.since, saved.memory];
      return this.relocate(saved.unfinished);
    }
    const earlier = rotatedFiles(this.path);
    const times = earlier.map(({ stats }) => stats.mtimeMs + 0.001);
    this.since = saved?.modified ?? times.reduce((latest, time) => Math.max(latest, time), 0);
    // The newest may yet be compressed, and look new then.
    const newest = earlier.findLast(({ stats, path }) => stats.mtimeMs < this.since && !path.endsWith(".gz"));
    const content = newest && openIfThere(newest.path);
    if (content !== undefined) this.finished = [await passedOver(content).finally(() => content.close())];
    return this.relocate(saved === undefined ? [] : [saved]);
  }

  /** What to do next, which changes nothing until it is called; undefined if there is nothing for now. */
  async next(isHurried: boolean): Promise<(() => void) | undefined> {
    if (this.mayHaveRotated()) await this.relocate();
    for (const generation of this.generations) {
      const { bookmark, state } = generation;
      const hasMore = state !== "lost" && (await bookmark.fetch());
      if (state !== "lost" && !bookmark.isIntact) return this.relocate().then(() => () => {});
      if (hasMore) {
        generation.activeAt = Date.now();
        return () => bookmark.handOver();
      }
      const hasMovedOn = (this.live?.bytes ?? 0) > 0 && Date.now() - generation.activeAt > LINGER_MS;
      if (state !== "live" && (state !== "renamed" || hasMovedOn || isHurried)) return () => this.finish(generation);
    }
    return undefined;
  }

  pause(): void {
    for (const { bookmark } of this.generations) bookmark.pause();
  }

  save(): SavedLog {
    const unfinished = this.generations.flatMap(({ bookmark, state }) => (state === "lost" ? [] : [bookmark.save()]));
    return { unfinished, finished: this.finished, since: this.since, memory: this.reading.memory };
  }

  private finish(generation: Generation): void {
    generation.bookmark.end();
    this.generations = this.generations.filter((other) => other !== generation);
    if (generation.state !== "lost") this.finished = [...this.finished, generation.bookmark.save()];
  }

  private mayHaveRotated(): boolean {
    const stats = statOf(this.path);
    const { live, seen } = this;
    this.seen = `${identityOf(stats)} ${stats?.size} ${stats?.mtimeMs}`;
    this.missedAt = stats === undefined ? (this.missedAt ?? Date.now() + ABSENCE_MS) : undefined;
    if (Date.now() > (this.missedAt ?? NEVER)) {
      this.warn(`${this.path} is not there. Waiting for it.`);
      this.missedAt = NEVER;
    }
    if (identityOf(stats) !== live?.content.identity) return true;
    // Where little has been read, a truncation leaves no trace but the copy.
    return live !== undefined && live.bytes < GLANCE_BYTES && this.seen !== seen;
  }

  /** Finds where each generation is now, and those that are new. `resumed` are those of a checkpoint. */
  private async relocate(resumed: readonly SavedBookmark[] = []): Promise<void> {
    const places = [
      ...resumed.map((saved) => ({ saved, open: undefined })),
      ...this.generations.map((open) => ({ saved: open.bookmark.save(), open })),
    ];
    const longestFirst = [...places.entries()].sort(([, a], [, b]) => b.saved.bytes - a.saved.bytes);
    for (;;) {
      const files = new Generations(this.path, this.since, [...this.finished, ...places.map(({ saved }) => saved)]);
      const found: Findings = { generations: [], finished: [], moves: new Map(), warnings: [] };
      await this.findFinished(files, found);
      const inOrder: (Generation | undefined)[] = [];
      for (const [index, { saved, open }] of longestFirst)
        inOrder[index] = await this.findUnfinished(files, found, saved, open);
      found.generations.push(...inOrder.filter((generation) => generation !== undefined));
      await this.findNew(files, found);
      const { isOutdated } = files;
      // A checkpoint may be saved at any await, and so nothing has changed before this.
      if (!isOutdated) this.adopt(found);
      files.closeAllBut(this.generations.map(({ bookmark }) => bookmark.content));
      if (!isOutdated) return;
    }
  }

  private adopt({ generations, finished, moves, warnings }: Findings): void {
    for (const [bookmark, content] of moves) {
      bookmark.content.close();
      bookmark.content = content;
    }
    this.generations = generations.sort((a, b) => Number(a.state === "live") - Number(b.state === "live"));
    this.finished = finished;
    const times = generations.map(({ bookmark }) => bookmark.content.stats.mtimeMs - TIME_SLACK_MS);
    if (times.length > 0) this.since = Math.max(this.since, Math.min(...times));
    for (const warning of warnings) this.warn(warning);
  }

  private async findFinished(files: Generations, { finished, warnings }: Findings): Promise<void> {
    for (const [index, saved] of this.finished.entries()) {
      const content = await files.claimWhole(saved);
      if (content === undefined) continue;
      const { size, mtimeMs } = content.stats;
      const late = content.isPacked ? 0 : size - saved.bytes;
      if (late > 0 && saved.records > 0)
        warnings.push(`${content.path} gained ${plural(late, "byte")} long after its rotation, which were never read.`);
      const { records, bytes, fingerprint } = late > 0 ? await passedOver(content) : saved;
      if (mtimeMs >= this.since || index >= this.finished.length - FEWEST_FINISHED)
        finished.push({ records, bytes, fingerprint, identity: content.identity, stamp: stampOf(content) });
    }
  }

  private async findUnfinished(
    files: Generations,
    found: Findings,
    saved: SavedBookmark,
    open?: Generation,
  ): Promise<Generation | undefined> {
    const as = (bookmark: Bookmark, state: State): Generation =>
      open?.state === state ? open : generationOf(bookmark, state);
    if (open?.state === "lost") return open;
    // An open file can be read to its end, wherever it has gone.
    if (open !== undefined && !files.isLive(open.bookmark.content) && open.bookmark.isIntact) {
      await files.claimOpen(open.bookmark.content, saved);
      return as(open.bookmark, open.state === "complete" ? "complete" : "renamed");
    }
    const match = await files.claimUnfinished(saved);
    if (match !== undefined) {
      const { content, print } = match;
      const isCopy = content.identity !== saved.identity && !files.isLive(content);
      if (open !== undefined) found.moves.set(open.bookmark, content);
      const bookmark = open?.bookmark ?? new Bookmark(content, this.reading, saved, print);
      return as(bookmark, isCopy ? "complete" : stateOf(content, files));
    }
    const copy = await files.claimShorterCopy(saved);
    if (copy === undefined) found.warnings.push(this.loss(saved));
    else found.finished.push(await passedOver(copy));
    return open && as(open.bookmark, "lost");
  }

  private async findNew(files: Generations, { generations, finished, warnings }: Findings): Promise<void> {
    for (const content of [...files.unclaimed(), ...(files.live ? [files.live] : [])]) {
      if (UNREADABLE.test(content.path)) {
        warnings.push(`${content.path} is not gzip, so its lines are not read. Have the log compressed with gzip.`);
        finished.push(await passedOver(content));
      } else generations.push(generationOf(new Bookmark(content, this.reading), stateOf(content, files)));
    }
  }

  private loss({ records }: SavedBookmark): string {
    return (
      `${this.path} was rotated or truncated after ${grouped(records)} of its rows, and no file beside it has what it held. ` +
      `Any lines after those were never read. Keep rotated files in its folder, as ${basename(this.path)}.1 and so on.`
    );
  }
}

/** Reads some logs side by side. Unless it `follows` them, it ends once it has caught up. */
export function logCursor(logs: readonly FollowedLog[], follows: boolean, stop: AbortSignal): Cursor {
  let step: (() => void) | undefined;
  let turn = 0;
  return {
    async wait(): Promise<boolean> {
      for (;;) {
        // Reading is synchronous; this lets signals and timers in.
        await new Promise(setImmediate);
        stop.throwIfAborted();
        for (let tried = 0; tried < logs.length; tried++) {
          step = await logs[turn++ % logs.length].next(!follows);
          if (step !== undefined) return true;
        }
        if (!follows) return false;
        await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      }
    },
    push(): void {
      if (step !== undefined) step();
      else for (const { live } of logs) live?.settle();
    },
    pause(): void {
      for (const log of logs) log.pause();
    },
    close: () => {},
  };
}
