import { readdirSync, type Stats, statSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { identityOf } from "./file-content.js";
import { realPath } from "./overwriting.js";

/** What rotation adds to a name: a number or a date. */
const STAMP = /^[._-]\d[\dT._:-]*$/;

export interface Neighbour {
  readonly path: string;
  readonly stats: Stats;
  readonly identity: string | undefined;
  /** Its name is one that rotation gives. */
  readonly isRotated: boolean;
  /** The 2 of `access.log.2`. */
  readonly number: number | undefined;
}

/** Undefined if the file is not there, or cannot be looked at. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** The stamp of `access.log.1`, `access.log-20240131.gz` or `access.1.log`, where the log is `access.log`. */
function stampOf(entry: string, log: string): string | undefined {
  const name = entry.replace(/\.(?:gz|bz2|xz|zst)$/, "");
  const extension = extname(log);
  const stem = basename(log, extension);
  const stamps = [
    name.startsWith(log) ? name.slice(log.length) : "",
    name.startsWith(stem) && name.endsWith(extension) ? name.slice(stem.length, name.length - extension.length) : "",
  ];
  return stamps.find((stamp) => STAMP.test(stamp));
}

function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** Numbers count back from the newest; dates are left to the files' times. */
function byAge(a: Neighbour, b: Neighbour): number {
  const areNumbered = a.number !== undefined && b.number !== undefined;
  return areNumbered ? b.number - a.number : a.stats.mtimeMs - b.stats.mtimeMs || (a.path < b.path ? -1 : 1);
}

/** The files that rotation has left beside a log, oldest first, and those with one of `identities` under any name. */
export function rotatedFiles(log: string, identities: readonly (string | undefined)[] = []): Neighbour[] {
  const real = realPath(log);
  const [folder, name] = [dirname(real), basename(real)];
  const entries = new Set(entriesOf(folder));
  const files: Neighbour[] = [];
  for (const entry of entries) {
    const stamp = stampOf(entry, name);
    // An archive is still being written while the file that it is made from is there.
    const isUnfinished = /\.(?:gz|bz2|xz|zst)$/.test(entry) && entries.has(basename(entry, extname(entry)));
    if (entry === name || isUnfinished || (stamp === undefined && identities.length === 0)) continue;
    const path = join(folder, entry);
    const stats = statOf(path);
    const identity = identityOf(stats);
    if (stats === undefined || identity === undefined) continue;
    if (stamp === undefined && !identities.includes(identity)) continue;
    const number = /^\.\d{1,3}$/.test(stamp ?? "") ? Number(stamp?.slice(1)) : undefined;
    files.push({ path, stats, identity, isRotated: stamp !== undefined, number });
  }
  return files.sort(byAge);
}
