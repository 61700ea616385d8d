import { Shape, whereIs } from "../../core/data/batch.js";
import { BadRow, quote } from "../../core/errors.js";
import { escapedText } from "../input/escaped-text.js";
import type { ReadContext, ReadOptions } from "../reader.js";
import type { LogRow } from "./log-row.js";
import { isIsoTime, MONTHS } from "./times.js";
import { Years } from "./years.js";

const COLUMNS = ["facility", "severity", "time", "host", "app", "pid", "msgid", "structured_data", "message"];
const MOST_PRIORITY = 191;

// Each pattern is anchored, and each unbounded run ends at a character that it cannot hold, so none backtracks far.
const PRIORITY = /^<(\d{1,3})>/;
const HEADER_5424 = /^1 ([^ ]+) ([^ ]+) ([^ ]+) ([^ ]+) ([^ ]+) /;
const BSD_TIME = new RegExp(
  `^(${MONTHS.join("|")}) {1,2}(\\d\\d?) (?:(\\d{4}) )?(\\d\\d:\\d\\d:\\d\\d(?:\\.\\d{1,9})?)(?: +|$)`,
);
const ISO_TIME = /^(\d{4}-\d\d-\d\d[T ]\d\d:[\d:.,Z+-]{2,25})(?: +|$)/;
const TAG = /^([^ :[]+)(?:\[([^ \]]*)\](?:: ?| |$)|:(?: |$))/;
/** A name with spaces, as macOS writes them. Only its process number tells it from the start of a message. */
const LONG_TAG = /^([^ :[]+(?: [^ :[]+){1,5})\[(\d+)\]: ?/;
const HOST = /^([^ ]+) */;

/** What follows the priority. */
interface Entry {
  readonly time: string | undefined;
  readonly host: string | undefined;
  readonly app: string | undefined;
  readonly pid: string | undefined;
  readonly msgid?: string | undefined;
  readonly data?: string | undefined;
  readonly message: string;
}

/** Reads RFC 5424, RFC 3164, and the files that syslog daemons write: no priority, and either kind of time. */
export class Syslog {
  private readonly shape: Shape;
  private readonly years: Years;

  constructor(
    private readonly row: LogRow,
    options: ReadOptions,
    private readonly context: ReadContext,
  ) {
    this.shape = new Shape(
      COLUMNS.map((name) => [name]),
      row.rows.dialect,
    );
    this.years = new Years(options.year, context.memory);
  }

  read(bytes: Buffer, start: number, end: number, line: number): Shape {
    const { row } = this;
    const text = escapedText(bytes, start, end);
    const head = PRIORITY.exec(text);
    const rest = head === null ? text : text.slice(head[0].length);
    if (head === null) {
      row.gap();
      row.gap();
    } else {
      const priority = Number(head[1]);
      if (priority > MOST_PRIORITY) throw unlike(`a priority of at most ${MOST_PRIORITY}`, head[0]);
      row.number(priority >> 3);
      row.number(priority & 7);
    }
    const { time, host, app, pid, msgid, data, message } =
      head !== null && rest.startsWith("1 ") ? rfc5424(rest) : this.rfc3164(rest, line);
    row.string(time);
    row.string(host);
    row.string(app);
    if (pid !== undefined && /^(?:0|[1-9]\d{0,14})$/.test(pid)) row.number(Number(pid));
    else row.string(pid || undefined);
    row.string(msgid);
    row.string(data);
    row.string(message || undefined);
    return this.shape;
  }

  private rfc3164(text: string, line: number): Entry {
    const bsd = BSD_TIME.exec(text);
    const stamp = bsd ?? ISO_TIME.exec(text);
    if (stamp === null) throw unlike("a time like Oct 11 22:14:15, or in ISO 8601", text);
    let rest = text.slice(stamp[0].length);
    if (rest === "") throw new BadRow("the row is cut short: expected a host and a message");
    const time = bsd === null ? checked(stamp[1]) : this.dated(bsd, line);
    // A message that was sent on the local socket names no host.
    const host = TAG.test(rest) ? null : HOST.exec(rest);
    if (host !== null) rest = rest.slice(host[0].length);
    const tag = TAG.exec(rest) ?? LONG_TAG.exec(rest);
    return { time, host: host?.[1], app: tag?.[1], pid: tag?.[2], message: rest.slice(tag?.[0].length) };
  }

  private dated([stamp, name, day, written, clock]: RegExpExecArray, line: number): string {
    const month = MONTHS.indexOf(name) + 1;
    const year = written ? Number(written) : this.years.of(month, Number(day));
    const time = `${String(year).padStart(4, "0")}-${String(month).padStart(2, "0")}-${day.padStart(2, "0")}T${clock}`;
    if (!isIsoTime(time)) {
      const isLeapDay = !written && month === 2 && day === "29";
      throw new BadRow(
        `${quote(stamp.trim())} is no time in ${year}${isLeapDay ? ", the year that follows from --year" : ""}`,
      );
    }
    const warning = this.years.advance(year, month, Number(day), Boolean(written));
    if (warning !== undefined) this.context.warn(`${whereIs(this.shape.dialect, line)}: ${warning}`);
    return time;
  }
}

function rfc5424(text: string): Entry {
  const header = HEADER_5424.exec(text);
  if (header === null) throw unlike("a time, host, app, process, message id and structured data", text.slice(2));
  const [time, host, app, pid, msgid] = header.slice(1).map(nil);
  const rest = text.slice(header[0].length);
  const end = rest[0] === "-" ? 1 : structuredDataEnd(rest);
  if (end === 0 || (end < rest.length && rest[end] !== " ")) throw unlike("structured data in brackets, or -", rest);
  const message = rest.slice(rest[end + 1] === "\ufeff" ? end + 2 : end + 1);
  return { time: time && checked(time), host, app, pid, msgid, data: nil(rest.slice(0, end)), message };
}

/** The end of the whole elements, such as `[id name="value"]`, that the text starts with. */
function structuredDataEnd(text: string): number {
  let end = 0;
  let isQuoted = false;
  for (let at = 0; at < text.length && text[end] === "["; at++) {
    if (text[at] === '"') isQuoted = !isQuoted;
    else if (text[at] === "\\" && isQuoted) at++;
    else if (text[at] === "]" && !isQuoted) end = at + 1;
  }
  return end;
}

function nil(field: string): string | undefined {
  return field === "-" ? undefined : field;
}

function checked(time: string): string {
  if (!isIsoTime(time)) throw unlike("a time in ISO 8601", time);
  return time;
}

function unlike(what: string, found: string): BadRow {
  return new BadRow(`expected ${what}, found ${quote(found)}`);
}
