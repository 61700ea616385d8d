import { closeSync, openSync, readSync } from "node:fs";

export type ColumnarFormat = "parquet" | "arrow";

/** So many bytes tell the format. */
export const SIGNATURE_BYTES = 8;

export function isColumnar(format: string | undefined): format is ColumnarFormat {
  return format === "parquet" || format === "arrow";
}

export function isArrowFile(head: Buffer): boolean {
  return head.toString("latin1", 0, SIGNATURE_BYTES) === "ARROW1\0\0";
}

/** A header that starts `PAR1,PAR2` has no control character after it, as Parquet has. */
export function detectColumnar(head: Buffer): ColumnarFormat | undefined {
  if (head.length < SIGNATURE_BYTES) return undefined;
  if (/^PAR[1E].{0,3}[^\t\n\r -\xff]/s.test(head.toString("latin1", 0, SIGNATURE_BYTES))) return "parquet";
  return isArrowFile(head) || head.readInt32LE() === -1 ? "arrow" : undefined;
}

export function headOfFile(path: string): Buffer {
  const [fd, head] = [openSync(path, "r"), Buffer.alloc(SIGNATURE_BYTES)];
  try {
    return head.subarray(0, readSync(fd, head, 0, head.length, 0));
  } finally {
    closeSync(fd);
  }
}

export function formatOfName(path: string): ColumnarFormat | undefined {
  return /\.(?:parquet|parq|pq)$/i.test(path)
    ? "parquet"
    : /\.(?:arrows?|feather|ipc)$/i.test(path)
      ? "arrow"
      : undefined;
}
