import type Iconv from "iconv-lite";
import { iconv } from "../../lazy-imports/packages.js";

export const UTF8 = "utf-8";
const BOM = [0xef, 0xbb, 0xbf];
const NOTHING = Buffer.alloc(0);
/** No UTF-8 holds this byte. It stands for what could not be decoded, so that the parser rejects that very row. */
const DAMAGE = Buffer.from([0xff]);

/** Turns bytes, cut anywhere, into UTF-8. */
export interface Decoder {
  write(bytes: Uint8Array): Uint8Array;
  end(): Uint8Array;
}

export function withoutBom(bytes: Buffer): Buffer {
  return BOM.every((byte, at) => bytes[at] === byte) ? bytes.subarray(BOM.length) : bytes;
}

export function decoderFor(encoding: string): Decoder {
  return encoding === UTF8 ? { write: (bytes) => bytes, end: () => NOTHING } : new Transcoder(encoding);
}

class Transcoder implements Decoder {
  private readonly decoder: ReturnType<typeof Iconv.getDecoder>;
  private readonly isUtf16: boolean;
  private oddLength = false;
  /** The first half of a surrogate pair, until the second comes. */
  private half = "";

  constructor(encoding: string) {
    this.decoder = iconv().getDecoder(encoding as Parameters<typeof Iconv.getDecoder>[0]);
    this.isUtf16 = /^(?:utf-?16|ucs-?2)/i.test(encoding);
  }

  write(bytes: Uint8Array): Uint8Array {
    if (bytes.length % 2 === 1) this.oddLength = !this.oddLength;
    const text = this.half + this.decoder.write(Buffer.from(bytes));
    this.half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : "";
    return this.encode(text.slice(0, text.length - this.half.length));
  }

  end(): Uint8Array {
    const last = this.encode(this.half + (this.decoder.end() ?? ""));
    return this.isUtf16 && this.oddLength ? Buffer.concat([last, DAMAGE]) : last;
  }

  private encode(text: string): Uint8Array {
    const [first, ...others] = text.split(this.isUtf16 ? /\p{Surrogate}/u : "\ufffd").map((part) => Buffer.from(part));
    return others.length === 0 ? first : Buffer.concat([first, ...others.flatMap((part) => [DAMAGE, part])]);
  }
}
