import { DAY, epochDay, isLeapYear, wallTime } from "./calendar.js";
import { parseOffset, type TimeZone } from "./zone.js";

const DATE =
  "(?<year>\\d{4})(?<dash>-?)(?:(?<month>\\d\\d)(?:\\k<dash>(?<day>\\d\\d))?" +
  "|W(?<week>\\d\\d)(?:\\k<dash>(?<weekday>[1-7]))?|(?<ordinal>\\d{3}))";
const CLOCK =
  "(?:T| (?=\\d\\d:))(?<hour>\\d\\d)(?:(?<colon>:?)(?<minute>\\d\\d)(?:\\k<colon>(?<second>\\d\\d))?)?" +
  "(?:[.,](?<fraction>\\d+))?(?: ?(?<offset>Z|UTC|[+-][\\d:]{2,5}))?";
const FORMS = new RegExp(`^${DATE}(?:${CLOCK})?$`);
/** A date that names its day and has dashes, or a time to the minute. */
const UNMISTAKABLE = /^\d{4}-W?\d\d-\d|[T ]\d\d:?\d\d/;

type Parts = Partial<Record<string, string>>;

/**
 * The rarer forms of ISO 8601: `20240131T140500Z`, weeks, days of the year, months, hours alone, and `24:00`.
 * A month or a week stands for its start. Digits alone are left to be numbers.
 */
export function parseRareIso(text: string, zone: TimeZone): number | undefined {
  const parts: Parts | undefined = FORMS.exec(text)?.groups;
  if (parts === undefined) return undefined;
  const { dash, week, hour, offset } = parts;
  const namesDay = (parts.day ?? parts.weekday ?? parts.ordinal) !== undefined;
  if (hour === undefined ? dash === "" && week === undefined : !namesDay) return undefined;
  const wall = midnightOf(parts) + sinceMidnight(parts);
  const instant = offset === undefined ? zone.toInstant(wall) : wall - (parseOffset(offset) ?? Number.NaN);
  return Number.isNaN(instant) ? undefined : instant;
}

/** Whether a rare form could be nothing else. `2011-12` is also a season, and `2024-031` an invoice. */
export function isUnmistakable(text: string): boolean {
  return UNMISTAKABLE.test(text);
}

function midnightOf({ year: digits, month, day = "1", week, weekday = "1", ordinal }: Parts): number {
  const year = Number(digits);
  if (month !== undefined) return wallTime(year, Number(month), Number(day), 0, 0, 0);
  const newYear = epochDay(year, 1, 1);
  // A week belongs to the year that its Thursday is in. 1970 began on one.
  const days = week === undefined ? Number(ordinal) - 1 : ((7 - (newYear % 7)) % 7) + 7 * (Number(week) - 1);
  if (days < 0 || days >= (isLeapYear(year) ? 366 : 365)) return Number.NaN;
  return (newYear + days + (week === undefined ? 0 : Number(weekday) - 4)) * DAY;
}

/** A fraction is of the last part that is written. */
function sinceMidnight({ hour = "0", minute, second, fraction = "0" }: Parts): number {
  const part = Number(`0.${fraction.slice(0, 9)}`);
  const [hours, minutes, seconds] = [Number(hour), Number(minute ?? 0), Number(second ?? 0)];
  if (hours === 24 && minutes + seconds + part === 0) return DAY;
  if (second !== undefined) return wallTime(1970, 1, 1, hours, minutes, seconds + part);
  return wallTime(1970, 1, 1, hours, minutes, 0) + Math.round(part * (minute === undefined ? 3_600_000 : 60_000));
}
