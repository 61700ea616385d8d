import { chmodSync, realpathSync, renameSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";

const unfinished = new Set<string>();
let isWatching = false;

/** A file that is written under a hidden name beside its own, and takes that only once it is whole. */
export class Draft {
  readonly path: string;

  private constructor(
    private readonly target: string,
    private readonly mode: number | undefined,
  ) {
    this.path = join(dirname(target), `.${basename(target).slice(0, 100)}.${process.pid}-${unfinished.size}.tmp`);
    unfinished.add(this.path);
    if (!isWatching) process.on("exit", () => [...unfinished].map((path) => rmSync(path, { force: true })));
    isWatching = true;
  }

  /** Undefined for a pipe or a device, which is written as it is. */
  static of(path: string): Draft | undefined {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing === undefined) return new Draft(path, undefined);
    return existing.isFile() && !/^\/dev\/(?:stdout|fd\/)/.test(path)
      ? new Draft(realpathSync(path), existing.mode)
      : undefined;
  }

  publish(): void {
    if (this.mode !== undefined) chmodSync(this.path, this.mode);
    renameSync(this.path, this.target);
  }
}
