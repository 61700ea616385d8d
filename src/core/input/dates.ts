import type { Column } from "../data/column.js";
import { quote } from "../errors.js";
import { epochMilliseconds, epochWarning, parseNanoseconds } from "../time/epoch.js";
import { parseIso } from "../time/iso.js";
import { isUnmistakable, parseRareIso } from "../time/iso-forms.js";
import { type TimeNotation, type TimeParser, timeParser } from "../time/parser.js";
import {
  DATE_ORDERS,
  type DateOrder,
  formatsFor,
  orderOfFormat,
  parseSpelled,
  possibleOrders,
} from "../time/spelled.js";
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
export function dateParser(habits: DateHabits, notation: TimeNotation = {}): TimeParser {
  if (notation.format !== undefined) return timeParser(notation);
  return spellings(habits, notation.timezone, (text, zone) => parseRareIso(text, zone) ?? parseNanoseconds(text));
}

/** The same, to find types by. It leaves out what may as well be a code or an id, such as `2024-031`. */
export function evidentDateParser(habits: DateHabits, timezone?: string): TimeParser {
  return spellings(habits, timezone, (text, zone) => {
    const time = parseRareIso(text, zone);
    return time !== undefined && isUnmistakable(text) ? time : undefined;
  });
}

function spellings(habits: DateHabits, timezone: string | undefined, parseRare: typeof parseRareIso): TimeParser {
  const zone = new TimeZone(timezone);
  const named = habits.format === undefined ? "" : orderOfFormat(habits.format);
  const order = DATE_ORDERS.find((known) => known === named) ?? habits.order;
  const common: TimeParser = (text) => parseIso(text, zone) ?? parseSpelled(text, zone, order) ?? parseRare(text, zone);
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
  if (/^\d{9,}$/.test(text)) return `expected a time, ${found} (for epochs, pass --types, such as t=epoch_ms)`;
  if (flags === "") return `expected a time, ${found} (for an unusual spelling, pass --date-format)`;
  const cause =
    habits.order === undefined
      ? "the order of day and month is not known"
      : `the dates in the warm-up had the ${ORDER_NAMES[habits.order]} first`;
  return `${found}, and ${cause} (pass ${flags})`;
}

/** Reads numbers as times: by a format that fits what is `written`, else as epochs. `warn` hears if the first looks like none. */
export function numberParser(
  habits: DateHabits,
  notation: TimeNotation,
  warn?: (message: string) => void,
): (x: number, written?: string) => number | undefined {
  const parse = (notation.format ?? habits.format) === undefined ? undefined : dateParser(habits, notation);
  let isFirst = true;
  return (x, written) => {
    if (Number.isNaN(x)) return x;
    const time = parse?.(written ?? String(x));
    if (time !== undefined || notation.format !== undefined) return time;
    const warning = isFirst ? epochWarning(x) : undefined;
    if (warning !== undefined) warn?.(warning);
    isFirst = false;
    return epochMilliseconds(x);
  };
}

/** A warning that dates are read in a saved order, if none of them shows which they are in. */
export function assumedOrder(texts: readonly string[], order: DateOrder): string | undefined {
  const dates = texts.filter((text) => possibleOrders(text).length > 0);
  if (dates.length === 0 || dates.some((text) => possibleOrders(text).length === 1)) return undefined;
  return (
    `dates such as ${quote(dates[0])} are read with the ${ORDER_NAMES[order]} first, as in the training data. ` +
    `To choose, pass ${formatFlags(dates[0])}.`
  );
}
