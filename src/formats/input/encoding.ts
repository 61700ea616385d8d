import { isUtf8 } from "node:buffer";
import { DataError, PipelineError, quote } from "../../core/errors.js";
import { chardet, iconv } from "../../lazy-imports/packages.js";
import type { ReadOptions } from "../reader.js";
import { refuseKnownBinary, refuseOtherBinary } from "./binary.js";
import { decoderFor, UTF8 } from "./decode.js";
import { splitLines } from "./head.js";

/** UTF-32LE comes before UTF-16LE, whose mark starts its own. */
const MARKS = [
  ["efbbbf", UTF8],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
] as const;

const WESTERN = "windows-1252";
const MAC = "macintosh";
/** What another code page looks like in the Western one: runs of accents, signs within words, rare signs. */
const GARBLED = /[^\p{ASCII}]{4}|[\p{L}][£¥¹³¼½¾¿¡±«»][\p{L}]|[£¥¼½¾]\p{L}|[\ufffdƒ†‡ˆ˜¤¦¨¬¯¸¶÷]|[a-z][À-ÞŠŽŒ]|[Ÿÿþ]/u;

/** The encoding that an option names. */
export function checkEncoding(name: string): string {
  if (/^utf-?8(?:-sig|-bom)?$/i.test(name)) return UTF8;
  if (iconv().encodingExists(name) && !/^(?:base64|hex)$/i.test(name)) return name;
  throw new PipelineError(`--encoding: ${quote(name)} is not known. Try utf-8, utf-16le, windows-1252 or shift_jis.`);
}

/** The encoding of an input that starts with `head`. Throws a DataError if it is not text, or in no known encoding. */
export function findEncoding(
  head: Buffer,
  ended: boolean,
  options: ReadOptions,
  warn: (message: string) => void,
): string {
  const { encoding, delimiter } = options;
  refuseKnownBinary(head);
  const form = unicodeForm(head);
  // A name without the byte order leaves that to the content.
  if (encoding !== undefined) return /^utf-?(?:16|32)$/i.test(encoding) ? (form ?? encoding) : encoding;
  refuseOtherBinary(decoderFor(form ?? UTF8).write(head), delimiter?.charCodeAt(0));
  return form ?? (isUtf8(head) ? UTF8 : legacyEncoding(head, ended, warn));
}

/** The form of Unicode that a byte-order mark shows or, in UTF-16, the zero half of each ASCII character. */
function unicodeForm(head: Buffer): string | undefined {
  const start = head.toString("hex", 0, 4);
  const marked = MARKS.find(([mark]) => start.startsWith(mark));
  if (marked !== undefined) return marked[1];
  const length = Math.min(head.length, 1024);
  const zeros = [0, 0];
  for (let at = 0; at < length; at++) if (head[at] === 0) zeros[at % 2]++;
  const most = Math.max(...zeros);
  if (most < 2 || most < length / 16 || Math.min(...zeros) > most / 4) return undefined;
  return zeros[1] === most ? "utf-16le" : "utf-16be";
}

/**
 * The encoding of text that is not all UTF-8. Western text is read as such, with a warning that shows the reading.
 * A few bad bytes leave it UTF-8, and cost only their rows. Other code pages are too alike to choose from unasked.
 */
function legacyEncoding(head: Buffer, ended: boolean, warn: (message: string) => void): string {
  const lines = splitLines(head.toString("latin1"), ended);
  const foreign = lines.filter((line) => /\P{ASCII}/u.test(line));
  const invalid = foreign.filter((line) => !isUtf8(Buffer.from(line, "latin1")));
  const inFirstLine = invalid.length > 0 && invalid[0] === lines[0];
  if (invalid.length <= foreign.length / 2 || (invalid.length === 1 && !inFirstLine)) return UTF8;

  const words = invalid.flatMap((line) => line.split(/[\t ,;|"]/)).filter((word) => /\P{ASCII}/u.test(word));
  const evidence = Buffer.from(words.join(" "), "latin1");
  const western = iconv().decode(evidence, WESTERN);
  const mac = macReading(evidence);
  if (!GARBLED.test(western) && /[a-z\d]/i.test(western)) {
    const example = quote(western.split(" ")[0]);
    const rival = mac === undefined ? "" : ` (${MAC} gives ${quote(mac.split(" ")[0])})`;
    warn(
      `the input is not UTF-8, and is read as ${WESTERN}, which gives ${example}. If that is wrong, pass --encoding${rival}.`,
    );
    return WESTERN;
  }
  if (!inFirstLine && invalid.length < lines.length / 4) return UTF8;
  const likely = chardet()
    .analyse(evidence)
    .find(({ name }) => !/^(?:UTF|ASCII)/.test(name) && iconv().encodingExists(name));
  const guess = mac === undefined ? (likely?.name.toLowerCase() ?? WESTERN) : MAC;
  throw new DataError(`the input is not UTF-8; it may be ${guess}. Name its encoding, as in --encoding ${guess}.`);
}

/** The words in Mac Roman, which chardet does not know, if they fit it. Its small letters lie where others have signs. */
function macReading(words: Buffer): string | undefined {
  const foreign = words.filter((byte) => byte >= 0x80);
  // Western apostrophes and quotes are letters in Mac Roman, so they show nothing.
  const inWords = words.toString("latin1").match(/(?<=[a-z])[\x87-\x91\x95-\x9f]/gi) ?? [];
  const text = iconv().decode(words, MAC);
  return 2 * inWords.length >= foreign.length && !GARBLED.test(text) ? text : undefined;
}
