import { closeSync, fstatSync, fsyncSync, ftruncateSync, openSync, statSync, write, writeSync } from "node:fs";
import { DataError } from "../../core/errors.js";
import { Draft } from "./draft.js";
import { identityOf } from "./file-content.js";
import type { Fingerprint } from "./fingerprint.js";
import { attempting, cannot, codeOf } from "./system-error.js";

/** Whoever was reading the output has had enough, as `head` does. That is no error. */
export class OutputClosed extends Error {}

export class WriteError extends DataError {}

const NOTHING = new Uint8Array(0);

function writeLater(fd: number, bytes: Uint8Array): Promise<number> {
  return new Promise((resolve, reject) => {
    write(fd, bytes, (error, written) => {
      if (error === null) resolve(written);
      // Some other process has made the pipe non-blocking.
      else if (codeOf(error) === "EAGAIN") setTimeout(resolve, 2, 0);
      else reject(error);
    });
  });
}

/** A file to write, or without a path standard output. It is not touched until there is something to write. */
export class ByteFile {
  /** How long the file is, as far as this run knows. */
  size = 0;
  /** Of those bytes, where a checkpoint has to know the file again. */
  fingerprint: Fingerprint | undefined;
  /** What could not be written yet. It goes before anything else. */
  unwritten: Uint8Array = NOTHING;
  private draft: Draft | undefined;
  private opened: { readonly fd: number; readonly regular: boolean } | undefined;

  constructor(readonly path: string | undefined) {}

  get name(): string {
    return this.path ?? "standard output";
  }

  /** Another program has renamed, removed or truncated the file since it was opened. */
  get wasRotated(): boolean {
    const { path, opened } = this;
    if (path === undefined || this.draft !== undefined || (opened === undefined ? this.size === 0 : !opened.regular))
      return false;
    const stats = attempting("write", path, () => statSync(path, { throwIfNoEntry: false }));
    const isOther = opened !== undefined && identityOf(stats) !== identityOf(fstatSync(opened.fd));
    return stats === undefined || isOther || stats.size < this.size;
  }

  /** Call it before the first write, and the file will not appear under its name until `publish`. */
  keepAsDraft(): void {
    const { path } = this;
    if (path !== undefined) this.draft = attempting("write", path, () => Draft.of(path));
  }

  publish(): void {
    if (this.draft === undefined) return;
    this.sync();
    this.close();
    attempting("write", this.name, () => this.draft?.publish());
  }

  /** Keeps the first `size` bytes that the file has, and writes on after them. */
  continueAt(size: number): void {
    this.size = size;
  }

  /** Resolves when all is written, which for a pipe is when its reader has made room. */
  async write(bytes: Uint8Array): Promise<void> {
    this.unwritten = this.unwritten.length === 0 ? bytes : Buffer.concat([this.unwritten, bytes]);
    try {
      const { fd, regular } = this.open();
      while (this.unwritten.length > 0) {
        const written = regular ? writeSync(fd, this.unwritten) : await writeLater(fd, this.unwritten);
        this.fingerprint?.add(this.unwritten.subarray(0, written));
        this.unwritten = this.unwritten.subarray(written);
        this.size += written;
      }
    } catch (error) {
      this.unwritten = Uint8Array.from(this.unwritten);
      const closed = codeOf(error) === "EPIPE" || codeOf(error) === "ECONNRESET";
      throw closed ? new OutputClosed() : new WriteError(cannot("write", this.name, error));
    }
  }

  /** Opens the file if need be. */
  get descriptor(): number {
    return attempting("write", this.name, () => this.open().fd);
  }

  /** Writes through a descriptor that another thread has opened. */
  share(fd: number): void {
    this.opened = { fd, regular: fstatSync(fd).isFile() };
  }

  sync(): void {
    const { opened } = this;
    if (!opened?.regular) return;
    attempting("write", this.name, () => fsyncSync(opened.fd));
    const { size } = fstatSync(opened.fd);
    // It was truncated in place, as by logrotate's copytruncate, and so is no longer known.
    if (size < this.size) [this.size, this.fingerprint] = [size, undefined];
  }

  close(): void {
    if (this.opened !== undefined) closeSync(this.opened.fd);
    this.opened = undefined;
  }

  private open(): { readonly fd: number; readonly regular: boolean } {
    if (this.opened === undefined) {
      const fd = this.path === undefined ? 1 : openSync(this.draft?.path ?? this.path, "a");
      this.opened = { fd, regular: fstatSync(fd).isFile() };
      if (this.path !== undefined && this.opened.regular) ftruncateSync(fd, this.size);
    }
    return this.opened;
  }
}

/** Writes a whole text to standard output. */
export function print(text: string): Promise<void> {
  return new ByteFile(undefined).write(Buffer.from(text));
}
