import { Shape } from "../../core/data/batch.js";
import { type BadRow, quote } from "../../core/errors.js";
import { TimeZone } from "../../core/time/zone.js";
import { COLON, COMMA, DOT, MINUS, SPACE, ZERO } from "../ascii.js";
import { columnNames } from "../csv/column-names.js";
import { skipBlanks } from "../input/line-splitter.js";
import { digitsEnd, plainEnd } from "../json/syntax.js";
import { isoTimeAt } from "../spans/iso-bytes.js";
import { expected } from "../spans/span-rows.js";
import { addField, addRequest } from "./access-fields.js";
import { closingQuote, isDash, type LineFormat, type LogRow, wordEnd } from "./log-row.js";
import type { Slot, Template } from "./log-template.js";
import type { VariableKind } from "./log-variables.js";
import { accessTime } from "./times.js";

const QUESTION_MARK = 0x3f;
const LOCAL_TIME = "10/Oct/2000:13:55:36 -0700";
const ISO_TIME = "2000-10-10T13:55:36-07:00";
const UTC = new TimeZone();

/** A slot, made ready for the bytes of a line. */
class Field {
  readonly kind: VariableKind;
  readonly written: string;
  readonly spaces: number;
  readonly isQuoted: boolean;
  readonly after: Buffer;
  /** The next literal text, which ends the value, unless the lead of a variable that follows at once comes first. */
  readonly until: Buffer;
  readonly leads: readonly number[];

  constructor(before: string, slots: readonly Slot[]) {
    const [{ kind, written, after, spaces = 0 }] = slots;
    const last = slots.findIndex((slot) => slot.after !== "");
    const run = last < 0 ? slots : slots.slice(0, last + 1);
    this.kind = kind;
    this.written = written;
    this.isQuoted = before.endsWith('"') && after.startsWith('"');
    this.after = Buffer.from(after);
    this.until = Buffer.from(run[run.length - 1].after);
    this.leads = run.slice(1).flatMap(({ lead }) => lead?.charCodeAt(0) ?? []);
    this.spaces = this.until[0] === SPACE ? spaces : 0;
  }
}

/** Reads the lines of an nginx or Apache format. Each value runs up to the literal text that follows its variable. */
export class CustomLog implements LineFormat {
  private readonly shape: Shape;
  private readonly before: Buffer;
  private readonly fields: readonly Field[];
  private bytes: Buffer = Buffer.alloc(0);
  private start = 0;
  private end = 0;

  constructor(
    { before, slots }: Template,
    private readonly row: LogRow,
  ) {
    const names = slots.flatMap(({ name, kind }) => (kind === "request" ? ["method", "path", "protocol"] : name));
    const paths = columnNames(names, () => {}).map((name) => [name]);
    this.shape = new Shape(paths, row.rows.dialect);
    this.before = Buffer.from(before);
    this.fields = slots.map((_, i) => new Field(slots[i - 1]?.after ?? before, slots.slice(i)));
  }

  read(bytes: Buffer, start: number, end: number): Shape {
    this.bytes = bytes;
    this.start = start;
    this.end = end;
    if (!this.holds(this.before, start)) throw this.misfit(quote(String(this.before)), start);
    let at = start + this.before.length;
    for (const field of this.fields) {
      at = this.value(field, at);
      if (!this.holds(field.after, at)) throw this.misfit(`${quote(String(field.after))} after ${field.written}`, at);
      at += field.after.length;
    }
    if (skipBlanks(bytes, at) < end) throw this.misfit("the end of the line", at);
    return this.shape;
  }

  /** Adds the value that starts at `at` to the row, and returns its end. */
  private value(field: Field, at: number): number {
    switch (field.kind) {
      case "text":
      case "list":
        return this.text(field, at);
      case "number":
        return this.number(field, at);
      case "number list":
        return this.numbers(field, at);
      case "request":
        return this.request(field, at);
      case "mark":
        this.row.string(this.bytes[at] === QUESTION_MARK ? "?" : undefined);
        return at + Number(this.bytes[at] === QUESTION_MARK);
      default:
        return this.time(field, at);
    }
  }

  private text(field: Field, at: number): number {
    const { bytes, row } = this;
    const plain = field.isQuoted ? plainEnd(bytes, at) : at;
    const end = this.textEnd(field, plain);
    if (end === at) row.gap();
    else if (end === plain && !isDash(bytes, at, end)) row.plainQuoted(at, end);
    else addField(row, bytes, at, end);
    return end;
  }

  private request(field: Field, at: number): number {
    const end = this.textEnd(field, field.isQuoted ? plainEnd(this.bytes, at) : at);
    addRequest(this.row, this.bytes, at, end);
    return end;
  }

  private number(field: Field, at: number): number {
    const { bytes, row } = this;
    const end = this.numberEnd(at);
    if (end > at && !isDash(bytes, at, end)) row.digits(at, end);
    else if (end > at || field.isQuoted) row.gap();
    else throw this.misfit(`a number for ${field.written}`, at);
    return end;
  }

  /** Several numbers stay text, as they are written. */
  private numbers(field: Field, at: number): number {
    const end = this.numberEnd(at);
    const isList =
      end > at && partsItems(this.bytes, end + Number(this.bytes[end] === COMMA)) && this.textEnd(field, at) > end;
    return isList ? this.text(field, at) : this.number(field, at);
  }

  private time({ kind, written }: Field, at: number): number {
    const { bytes, row } = this;
    const example = kind === "local time" ? LOCAL_TIME : ISO_TIME;
    const end = at + example.length;
    const iso = kind === "local time" && end <= this.end ? accessTime(bytes, at, end) : undefined;
    if (iso !== undefined) row.ascii(iso);
    else if (kind === "iso time" && end <= this.end && !Number.isNaN(isoTimeAt(bytes, at, end, UTC))) row.text(at, end);
    else throw this.misfit(`a time like ${example} for ${written}`, at);
    return end;
  }

  /** The end of a decimal, or of the dash that stands for none. */
  private numberEnd(at: number): number {
    const { bytes } = this;
    if (bytes[at] === MINUS) return at + 1;
    const whole = digitsEnd(bytes, at);
    if (whole < 0) return at;
    return bytes[whole] === DOT && (bytes[whole + 1] - ZERO) >>> 0 <= 9 ? digitsEnd(bytes, whole + 1) : whole;
  }

  private textEnd({ isQuoted, until, leads, spaces, kind }: Field, from: number): number {
    const { bytes, end } = this;
    if (isQuoted) return closingQuote(bytes, from, end);
    let at = from;
    for (let word = 0; word < spaces; word++) at = Math.min(end, wordEnd(bytes, at, end) + 1);
    const first = until.length > 0 ? until[0] : -1;
    const isList = kind === "list" || kind === "number list";
    for (; at < end; at++) {
      if (
        bytes[at] === first
          ? this.holds(until, at) && !(isList && partsItems(bytes, at))
          : leads.length > 0 && leads.includes(bytes[at])
      )
        break;
    }
    // Without the text that should follow, the value's first word shows best where the line stops fitting.
    return at === end && until.length > 0 ? wordEnd(bytes, from, end) : at;
  }

  private holds(literal: Buffer, at: number): boolean {
    const { bytes } = this;
    if (at + literal.length > this.end) return false;
    for (let i = 0; i < literal.length; i++) if (bytes[at + i] !== literal[i]) return false;
    return true;
  }

  private misfit(what: string, at: number): BadRow {
    const place = this.bytes.toString("utf8", this.start, at).length + 1;
    return expected(`${what} at character ${place}`, this.bytes, at, this.end);
  }
}

/** Whether the byte is part of `, ` or ` : `, which stand between the items of a list. */
function partsItems(bytes: Uint8Array, at: number): boolean {
  if (bytes[at] !== SPACE) return false;
  return (
    bytes[at - 1] === COMMA ||
    (bytes[at + 1] === COLON && bytes[at + 2] === SPACE) ||
    (bytes[at - 1] === COLON && bytes[at - 2] === SPACE)
  );
}
