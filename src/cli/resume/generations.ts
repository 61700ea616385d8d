import { DataError } from "../../core/errors.js";
import { FileContent, identityOf } from "../io/file-content.js";
import { Fingerprint } from "../io/fingerprint.js";
import { type Neighbour, rotatedFiles, statOf } from "../io/rotated-files.js";
import { codeOf } from "../io/system-error.js";
import { GLANCE_BYTES, recognise, type SavedBookmark } from "./bookmark.js";

/** A file that is known again, and the fingerprint of what was read of it. */
export interface Match {
  readonly content: FileContent;
  readonly print: Fingerprint;
}

/** A file that was read to its end. While it keeps its `stamp`, it is known without being read. */
export interface Finished extends SavedBookmark {
  stamp?: string | undefined;
}

export function stampOf({ identity, stats }: FileContent): string {
  return `${identity} ${stats.size} ${stats.mtimeMs}`;
}

/** The bookmark of a file that is not to be read. */
export async function passedOver(content: FileContent): Promise<SavedBookmark> {
  const bytes = await content.length();
  const print = await Fingerprint.of(content, bytes);
  return { records: 0, bytes, fingerprint: print?.digest, identity: content.identity };
}

/** Undefined if the file is not there, as for a moment during a rotation. */
export function openIfThere(path: string): FileContent | undefined {
  try {
    return identityOf(statOf(path)) === undefined ? undefined : new FileContent(path);
  } catch (error) {
    if (error instanceof DataError && codeOf(error.cause) === "ENOENT") return undefined;
    throw error;
  }
}

function listing(live: string | undefined, files: readonly Neighbour[]): string {
  return JSON.stringify([live, files.map(({ path, identity }) => [path, identity])]);
}

/** Whether `whole` begins with the bytes of `part`, going by the first and the last of those. */
function isStartOf(whole: FileContent | undefined, part: FileContent): boolean {
  const { size } = part.stats;
  const length = Math.min(size, GLANCE_BYTES);
  const glance = (file: FileContent | undefined, at: number): Buffer =>
    file?.stored(at, Buffer.alloc(length)) ?? Buffer.alloc(0);
  return [0, size - length].every((at) => glance(part, at).equals(glance(whole, at)));
}

/** Whether the file begins with these bytes, as far as both go. */
async function agrees(content: FileContent, head: Uint8Array): Promise<boolean> {
  const own = await content.read(0, head.length);
  return Buffer.compare(own, head.subarray(0, own.length)) === 0;
}

/**
 * The files of one log at one moment: the live one, under the log's name, and those that rotation has made of its
 * earlier contents. Names move and inodes are used again, so a file is known by its content. Each is claimed once.
 */
export class Generations {
  /** Undefined once it is claimed, too. */
  live: FileContent | undefined;
  /** Oldest first. */
  private rotated: FileContent[];
  /** Those whose name and time say that they were this log since it was last looked at. */
  private readonly recent = new Set<FileContent>();
  private readonly opened = new Set<FileContent>();
  private readonly atName: FileContent | undefined;
  private readonly identities: readonly (string | undefined)[];
  private readonly listed: string;

  /** Files from before `since` are left out, unless they have the inode of one of `known`. */
  constructor(
    private readonly path: string,
    since: number,
    known: readonly SavedBookmark[],
  ) {
    this.identities = known.map(({ identity }) => identity);
    this.live = this.atName = this.open(path);
    const files = rotatedFiles(path, this.identities);
    this.listed = listing(this.atName?.identity, files);
    this.rotated = files.flatMap((file) => {
      const isRecent = file.isRotated && file.stats.mtimeMs >= since;
      const content = isRecent || this.identities.includes(file.identity) ? this.open(file.path) : undefined;
      if (content === undefined || this.isLive(content)) return [];
      if (isRecent) this.recent.add(content);
      return [content];
    });
  }

  /** A rotation has been under way since these were listed, so that what was concluded from them may be wrong. */
  get isOutdated(): boolean {
    return this.listed !== listing(identityOf(statOf(this.path)), rotatedFiles(this.path, this.identities));
  }

  isLive(content: FileContent): boolean {
    return content.identity === this.atName?.identity;
  }

  /** The file that a bookmark goes on in. Ask for the longest first: the start of a short one may be that of any. */
  async claimUnfinished(saved: SavedBookmark): Promise<Match | undefined> {
    const renamed = await this.claimRenamed(saved);
    if (renamed !== undefined) return renamed;
    const inPlace = await this.first([this.live], saved);
    // A few bytes, such as a header, may also begin the next generation. Then a copy that has them goes first.
    const isSure = inPlace !== undefined && saved.bytes >= GLANCE_BYTES && inPlace.content.identity === saved.identity;
    return this.claim((isSure ? undefined : await this.first(this.unclaimed(), saved)) ?? inPlace);
  }

  /** The file that has what `saved` counts and is `length` bytes long, or was and has been written to since. */
  async claimWhole(saved: Finished, length: number = saved.bytes): Promise<FileContent | undefined> {
    const unchanged = this.rotated.find((content) => stampOf(content) === saved.stamp);
    if (unchanged !== undefined) return this.take(unchanged);
    // An inode may have gone to a later file, and only rows tell that apart.
    const renamed = saved.records > 0 || saved.bytes >= GLANCE_BYTES ? await this.claimRenamed(saved) : undefined;
    if (renamed !== undefined) return renamed.content;
    for (const content of this.rotated)
      if ((await this.first([content], saved)) && (await content.length()) === length) return this.take(content);
    return undefined;
  }

  /** Claims what has become of a file that is still open, so that it is not read a second time. */
  async claimOpen(open: FileContent, saved: SavedBookmark): Promise<void> {
    const same = this.rotated.find(({ identity }) => identity === open.identity);
    if (same !== undefined) this.take(same);
    else await this.claimWhole(saved, open.stats.size);
  }

  /** The copy of a file that was read on between its copying and its truncation, and so has no more than was read. */
  async claimShorterCopy({ identity, bytes, head = "" }: SavedBookmark): Promise<FileContent | undefined> {
    if (identity !== this.atName?.identity) return undefined;
    for (const content of this.unclaimed()) {
      if ((await agrees(content, Buffer.from(head, "base64"))) && (await content.length()) < bytes)
        return this.take(content);
    }
    return undefined;
  }

  /** The generations that nothing has claimed, but for a copy of the live file, which is yet to be truncated. */
  unclaimed(): FileContent[] {
    const { atName } = this;
    return this.rotated.filter((content) => this.recent.has(content) && !isStartOf(atName, content));
  }

  closeAllBut(kept: readonly FileContent[]): void {
    for (const content of this.opened) if (!kept.includes(content)) content.close();
  }

  private async claimRenamed(saved: SavedBookmark): Promise<Match | undefined> {
    const isIt = (content: FileContent): boolean =>
      content.identity === saved.identity && (saved.bytes > 0 || this.recent.has(content));
    return this.claim(await this.first(this.rotated.filter(isIt), saved));
  }

  private async first(files: readonly (FileContent | undefined)[], saved: SavedBookmark): Promise<Match | undefined> {
    for (const content of files) {
      // A damaged archive is reported if it comes to be read.
      const print = content && (await recognise(content, saved).catch(unlessDamaged));
      if (content !== undefined && print !== undefined) return { content, print };
    }
    return undefined;
  }

  private claim(match: Match | undefined): Match | undefined {
    if (match !== undefined) this.take(match.content);
    return match;
  }

  private take(content: FileContent): FileContent {
    if (content === this.live) this.live = undefined;
    this.rotated = this.rotated.filter((other) => other !== content);
    return content;
  }

  private open(path: string): FileContent | undefined {
    const content = openIfThere(path);
    if (content !== undefined) this.opened.add(content);
    return content;
  }
}

function unlessDamaged(error: unknown): undefined {
  if (error instanceof DataError) return undefined;
  throw error;
}
