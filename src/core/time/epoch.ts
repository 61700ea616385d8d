/**
 * An epoch number as milliseconds; undefined if it is no date. Its size tells its unit, for any time from 1973 to 5138:
 * seconds below 1e11, then milliseconds, microseconds from 1e14, and nanoseconds from 1e17.
 */
export function epochMilliseconds(x: number): number | undefined {
  const size = Math.abs(x);
  if (size >= 1e20) return undefined;
  // A double cannot hold such nanoseconds, and its error must not reach into the millisecond before.
  if (size >= 1e17) return Math.round(x / 1000) / 1000;
  if (size >= 1e14) return x / 1000;
  return size >= 1e11 ? x : x * 1000;
}

/** Nanoseconds since 1970, which have too many digits to be a number. They are cut to microseconds. */
export function parseNanoseconds(text: string): number | undefined {
  return /^-?[1-9]\d{17,18}$/.test(text) ? Number(text.slice(0, -3)) / 1000 : undefined;
}

const YEAR = "(?:1[89]|20)\\d\\d";
const MONTH = "(?:0[1-9]|1[0-2])";
const DATE = `${YEAR}${MONTH}(?:0[1-9]|[12]\\d|3[01])`;
const MINUTE = "(?:[01]\\d|2[0-3])[0-5]\\d";
const LOOKALIKES = [
  [YEAR, "a year", "%Y"],
  [`${YEAR}${MONTH}`, "a year and month", "%Y%m"],
  [DATE, "a year, month and day", "%Y%m%d"],
  [`${DATE}${MINUTE}`, "a date and time", "%Y%m%d%H%M"],
  [`${DATE}${MINUTE}[0-5]\\d`, "a date and time", "%Y%m%d%H%M%S"],
];

/** A warning about a number that is read as an epoch, if it looks like another way to write a date. */
export function epochWarning(x: number): string | undefined {
  const reading = `${x} is read as ${x < 1e11 ? "seconds" : "milliseconds"} since 1970`;
  const [, what, format] = LOOKALIKES.find(([digits]) => new RegExp(`^${digits}$`).test(String(x))) ?? [];
  if (what !== undefined) return `${reading}. If it is ${what}, pass --date-format ${format}.`;
  return mayBeSerial(x) ? `${reading}. If it is a spreadsheet's count of days, save the column as dates.` : undefined;
}

/** Whether a spreadsheet could mean a day from 1982 to 2064 by it. */
export function mayBeSerial(x: number): boolean {
  return x > 30_000 && x < 60_000;
}
