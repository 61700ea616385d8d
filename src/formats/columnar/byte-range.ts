import { closeSync, fstatSync, readSync } from "node:fs";
import { cutShort } from "./faults.js";

/** Bytes that can be read in any order. */
export interface ByteRange {
  readonly size: number;
  read(position: number, length: number): Buffer;
}

/** An open file. Closing it closes the descriptor. */
export class FileRange implements ByteRange {
  readonly size: number;
  isOpen = true;

  constructor(private readonly fd: number) {
    this.size = fstatSync(fd).size;
  }

  /** The result has its memory to itself, and so is aligned for any typed array. */
  read(position: number, length: number): Buffer {
    if (position < 0 || position + length > this.size) cutShort();
    const bytes = Buffer.allocUnsafeSlow(length);
    for (let at = 0; at < length; ) at += readSync(this.fd, bytes, at, length - at, position + at) || cutShort();
    return bytes;
  }

  close(): void {
    if (this.isOpen) closeSync(this.fd);
    this.isOpen = false;
  }
}

/** Bytes in memory, which stand for those of a file from `start` on. */
export function heldRange(bytes: Buffer, start: number): ByteRange {
  return {
    size: start + bytes.length,
    read: (position, length) => bytes.subarray(position - start, position - start + length),
  };
}
