import { isUtf8 } from "node:buffer";
import { DataError } from "../../core/errors.js";

const EXPORT = "Export the table as CSV or NDJSON first.";
const DETECT = "Leave out --from, so that its format is detected.";
const UNPACK = "Unpack it first.";

/** The first bytes of files that get taken for text, what they are, and what to do. */
const SIGNATURES = [
  ["PK\x03\x04", "an Excel workbook (.xlsx) or another zip archive", "Save the sheet as CSV, or unpack the archive."],
  ["\xd0\xcf\x11\xe0", "an Excel workbook (.xls)", "Save the sheet as CSV."],
  ["PAR1", "a Parquet file", DETECT],
  ["ARROW1", "an Arrow or Feather file", DETECT],
  ["Obj\x01", "an Avro file", EXPORT],
  ["SQLite format 3", "an SQLite database", EXPORT],
  ["\x89HDF", "an HDF5 file", EXPORT],
  ["\x93NUMPY", "a NumPy array", EXPORT],
  ["%PDF-", "a PDF document", EXPORT],
  ["\x1f\x8b", "compressed with gzip", UNPACK],
  ["\x28\xb5\x2f\xfd", "compressed with zstd", UNPACK],
  ["\xfd7zXZ", "compressed with xz", UNPACK],
  ["BZh", "compressed with bzip2", UNPACK],
  ["7z\xbc\xaf", "a 7-Zip archive", UNPACK],
] as const;

/** The control characters that text does hold: tab, line ends, form feed, and the escape of coloured logs. */
const TEXT_CONTROLS = new Set([0x09, 0x0a, 0x0c, 0x0d, 0x1b]);
const INSPECTED = 4096;

function countControls(bytes: Uint8Array, separator?: number): number {
  let count = 0;
  for (const byte of bytes.subarray(0, INSPECTED)) {
    if (byte < 0x20 && byte !== separator && !TEXT_CONTROLS.has(byte)) count++;
  }
  return count;
}

/** Refuses a binary format that is known by its first bytes. A header that starts `PAR1,PAR2` is none. */
export function refuseKnownBinary(head: Buffer): void {
  const start = head.toString("latin1", 0, 16);
  const known = SIGNATURES.find(([signature]) => start.startsWith(signature));
  if (known === undefined || (countControls(head) === 0 && isUtf8(head.subarray(0, head.indexOf("\n"))))) return;
  throw new DataError(`the input is ${known[1]}, not text. ${known[2]}`);
}

/** Refuses what holds far more control characters than a stray byte or two. */
export function refuseOtherBinary(bytes: Uint8Array, separator: number | undefined): void {
  if (countControls(bytes, separator) < Math.max(4, Math.min(bytes.length, INSPECTED) / 20)) return;
  throw new DataError(`the input is binary, not text. ${EXPORT} If it is text, pass --encoding or --delimiter.`);
}
