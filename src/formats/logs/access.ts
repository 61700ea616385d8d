import { Shape, whereIs } from "../../core/data/batch.js";
import { quote } from "../../core/errors.js";
import { COMMA, LEFT_BRACKET, QUOTE, RIGHT_BRACKET } from "../ascii.js";
import { escapedText } from "../input/escaped-text.js";
import { skipBlanks } from "../input/line-splitter.js";
import { digitsEnd, plainEnd } from "../json/syntax.js";
import type { ReadContext } from "../reader.js";
import { expected } from "../spans/span-rows.js";
import { addField, addRequest } from "./access-fields.js";
import { closingQuote, isDash, type LogRow, wordEnd } from "./log-row.js";
import { accessTime, isIsoTime } from "./times.js";

const COMMON = ["client", "ident", "user", "time", "method", "path", "protocol", "status", "bytes"];
const COMBINED = [...COMMON, "referrer", "agent"];

/** Reads `client ident user [time] "request" status bytes` and, in the combined format, `"referrer" "agent"`. */
export class AccessLog {
  private readonly shape: Shape;
  private hasWarned = false;
  private bytes: Buffer = Buffer.alloc(0);
  private at = 0;
  private end = 0;

  constructor(
    private readonly isCombined: boolean,
    private readonly row: LogRow,
    private readonly context: ReadContext,
  ) {
    this.shape = new Shape(
      (isCombined ? COMBINED : COMMON).map((name) => [name]),
      row.rows.dialect,
    );
  }

  read(bytes: Buffer, start: number, end: number, line: number): Shape {
    this.bytes = bytes;
    this.at = skipBlanks(bytes, start);
    this.end = end;
    this.who();
    this.time();
    this.request();
    this.count("a status code");
    this.count("a size in bytes");
    if (this.isCombined) {
      this.header("a referrer in double quotes");
      this.header("a user agent in double quotes");
    }
    if (this.at < end) this.leftOver(line);
    return this.shape;
  }

  private who(): void {
    const { bytes, at: start, end } = this;
    let client = wordEnd(bytes, start, end);
    // Behind a proxy the client is a list: `203.0.113.7, 10.0.0.1`.
    while (client < end && bytes[client - 1] === COMMA) client = wordEnd(bytes, client + 1, end);
    const ident = wordEnd(bytes, client + 1, end);
    let user = wordEnd(bytes, ident + 1, end);
    // A user's name may hold spaces. A dash before more words is the sign of an extra field, such as a virtual host.
    if (isDash(bytes, client + 1, ident) && !isDash(bytes, ident + 1, user)) {
      while (user < end && bytes[user + 1] !== LEFT_BRACKET) user = wordEnd(bytes, user + 1, end);
    }
    if (user >= end || bytes[user + 1] !== LEFT_BRACKET) {
      throw expected("a client, an ident, a user and a time in brackets", bytes, start, end);
    }
    this.field(start, client);
    this.field(client + 1, ident);
    this.field(ident + 1, user);
    this.at = user + 2;
  }

  private time(): void {
    const { bytes, at: start, end } = this;
    let close = start;
    while (close < end && bytes[close] !== RIGHT_BRACKET) close++;
    const iso = accessTime(bytes, start, close);
    if (iso !== undefined && close < end) this.row.ascii(iso);
    else if (close < end && isIsoTime(bytes.toString("latin1", start, close))) this.row.text(start, close);
    else throw expected("a time like [10/Oct/2000:13:55:36 -0700]", bytes, close, end, start - 1);
    this.at = close + 1;
  }

  private request(): void {
    const start = this.openQuote("a request in double quotes");
    addRequest(this.row, this.bytes, start, this.closeQuote(plainEnd(this.bytes, start)));
  }

  private count(what: string): void {
    const { bytes } = this;
    const start = this.nextField(what);
    this.at = wordEnd(bytes, start, this.end);
    if (isDash(bytes, start, this.at)) this.row.gap();
    else if (digitsEnd(bytes, start) === this.at) this.row.digits(start, this.at);
    else throw expected(what, bytes, start, this.end);
  }

  private header(what: string): void {
    const start = this.openQuote(what);
    const plain = plainEnd(this.bytes, start);
    const end = this.closeQuote(plain);
    if (end === plain && !isDash(this.bytes, start, end)) this.row.plainQuoted(start, end);
    else this.field(start, end);
  }

  private field(start: number, end: number): void {
    addField(this.row, this.bytes, start, end);
  }

  private nextField(what: string): number {
    const start = skipBlanks(this.bytes, this.at);
    if (start === this.at) throw expected(`a space and ${what}`, this.bytes, start, this.end);
    return start;
  }

  private openQuote(what: string): number {
    const start = this.nextField(what);
    if (this.bytes[start] !== QUOTE) throw expected(what, this.bytes, start, this.end);
    return start + 1;
  }

  private closeQuote(from: number): number {
    const end = closingQuote(this.bytes, from, this.end);
    if (end === this.end) throw expected("a closing quote", this.bytes, end, end);
    this.at = end + 1;
    return end;
  }

  /** Servers are often set to log more fields after the standard ones. */
  private leftOver(line: number): void {
    const { bytes, end } = this;
    const start = this.nextField("another field");
    if (start >= end || this.hasWarned) return;
    this.hasWarned = true;
    const rest = quote(escapedText(bytes, start, end));
    this.context.warn(
      `${whereIs(this.shape.dialect, line)}: the fields after ${this.shape.names.at(-1)} are left out: ${rest}. ` +
        "To keep them, pass the server's format as --log-format.",
    );
  }
}
