import type { Column } from "../data/column.js";
import { quote } from "../errors.js";
import { parseIso } from "../time/iso.js";
import { type TimeNotation, type TimeParser, timeParser } from "../time/parser.js";
import { DATE_ORDERS, type DateOrder, formatsFor, orderOfFormat, parseSpelled } from "../time/spelled.js";
import { TimeZone } from "../time/zone.js";

/** What is known of how the input writes its dates. */
interface DateHabits {
  /** The pipeline's `dateFormat`. */
  readonly format?: string | undefined;
  /** The one order that all of a column's dates fitted in the warm-up. */
  readonly order?: DateOrder | undefined;
}

/** A column that a step wrote has none. */
export function habitsOf({ store }: Column): DateHabits {
  return "path" in store ? store : {};
}

/**
 * Reads the times of a column. A step's own format is the only one that it reads. The pipeline's is tried first, and
 * lends its order to other spellings, so that one flag serves a column of dates and a column of dates with times.
 */
export function dateParser(habits: DateHabits, { format, timezone }: TimeNotation = {}): TimeParser {
  if (format !== undefined) return timeParser({ format, timezone });
  const zone = new TimeZone(timezone);
  const named = habits.format === undefined ? "" : orderOfFormat(habits.format);
  const order = DATE_ORDERS.find((known) => known === named) ?? habits.order;
  const common: TimeParser = (text) => parseIso(text, zone) ?? parseSpelled(text, zone, order);
  if (habits.format === undefined) return common;
  const given = timeParser({ format: habits.format, timezone });
  // Year, day, month looks like ISO 8601, which would take in the dates that it refuses.
  return named === "ydm" ? given : (text) => given(text) ?? common(text);
}

const ORDER_NAMES = { dmy: "day", mdy: "month", ymd: "year" };

/** The flags under which a date in digits can be read; "" if it is none. */
export function formatFlags(text: string): string {
  return formatsFor(text)
    .map((format) => `--date-format ${format}`)
    .join(" or ");
}

/** Why `dateParser` did not read the text. */
export function noTime(text: string, habits: DateHabits, { format }: TimeNotation = {}): string {
  const found = `found ${quote(text)}`;
  const wanted = format ?? habits.format;
  if (wanted !== undefined) return `expected a time like ${wanted}, ${found}`;
  const flags = formatFlags(text);
  if (flags === "") return `expected a time, ${found} (for an unusual spelling, pass --date-format)`;
  const cause =
    habits.order === undefined
      ? "the order of day and month is not known"
      : `the dates in the warm-up had the ${ORDER_NAMES[habits.order]} first`;
  return `${found}, and ${cause} (pass ${flags})`;
}

/** A warning about a number that is read as seconds since 1970, if it looks like another way to write a date. */
export function epochWarning(x: number): string | undefined {
  const reading = `${x} is read as seconds since 1970`;
  if (/^(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])$/.test(String(x)))
    return `${reading}. If it is a year, month and day, pass --date-format %Y%m%d.`;
  // From 1982 to 2064.
  if (x > 30_000 && x < 60_000) return `${reading}. If it is a spreadsheet's count of days, save the column as dates.`;
  return undefined;
}
