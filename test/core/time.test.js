import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CalendarTime, DAY, daysInMonth, epochDay, isLeapYear } from "../../src/core/time/calendar.js";
import { DURATION, milliseconds } from "../../src/core/time/duration.js";
import { epochMilliseconds } from "../../src/core/time/epoch.js";
import { timeParser } from "../../src/core/time/parser.js";
import { parseOffset, TimeZone } from "../../src/core/time/zone.js";

const HOUR = 3_600_000;
const between = (from, to) => fc.integer({ min: Date.parse(from), max: Date.parse(to) });
const fourDigitYears = between("0000-01-02", "9999-12-30");
const iso = timeParser();

function shown(time) {
  const calendar = new CalendarTime();
  calendar.set(time);
  return calendar;
}

describe("the calendar", () => {
  test("it agrees with Date over the whole of its range", () => {
    const check = (time) => {
      const date = new Date(time);
      const { year, month, day, weekday, secondOfDay } = shown(time);
      expect([year, month - 1, day, (weekday + 1) % 7, secondOfDay]).toEqual([
        date.getUTCFullYear() + 0,
        date.getUTCMonth(),
        date.getUTCDate(),
        date.getUTCDay(),
        date.getUTCHours() * 3600 + date.getUTCMinutes() * 60 + date.getUTCSeconds(),
      ]);
      expect(epochDay(year, month, day)).toBe(Math.floor(time / DAY));
    };
    fc.assert(fc.property(fc.oneof(fourDigitYears, fc.integer({ min: -8.64e15, max: 8.64e15 })), check), {
      numRuns: 2000,
    });
  });

  test("every day of a 400-year cycle follows from the one before", () => {
    const calendar = new CalendarTime();
    // 1 January 1601 was a Monday.
    let [dayOfYear, week] = [0, 0];
    const wrong = [];
    for (let time = Date.UTC(1601, 0, 1); time < Date.UTC(2001, 0, 1); time += DAY) {
      const [date, thursday] = [new Date(time), new Date(time + 3 * DAY)];
      dayOfYear = date.getUTCMonth() === 0 && date.getUTCDate() === 1 ? 1 : dayOfYear + 1;
      if (date.getUTCDay() === 1) week = thursday.getUTCMonth() === 0 && thursday.getUTCDate() <= 7 ? 1 : week + 1;
      calendar.set(time);
      const endsMonth = calendar.day === daysInMonth(calendar.year, calendar.month);
      const right = calendar.day === date.getUTCDate() && calendar.dayOfYear === dayOfYear && calendar.week === week;
      if (!right || endsMonth !== (new Date(time + DAY).getUTCDate() === 1)) wrong.push(date);
    }
    expect(wrong).toEqual([]);
    expect([1900, 2000, 2023, 2024].map(isLeapYear)).toEqual([false, true, false, true]);
  });
});

describe("zones", () => {
  const NAMES = [
    "America/New_York",
    "Europe/Dublin",
    "Australia/Lord_Howe",
    "Asia/Kathmandu",
    "Pacific/Apia",
    "Africa/Monrovia",
  ];

  test.each(NAMES)("%s shows what Intl does, and reads it back", (name) => {
    const zone = new TimeZone(name);
    const format = new Intl.DateTimeFormat("sv-SE", { timeZone: name, dateStyle: "short", timeStyle: "medium" });
    const check = (time) => {
      const wall = zone.toWall(time);
      expect(new Date(wall).toISOString().slice(0, 19).replace("T", " ")).toBe(format.format(time));
      expect(zone.toWall(zone.toInstant(wall))).toBe(wall);
      expect(zone.toInstant(wall)).toBeLessThanOrEqual(time);
    };
    fc.assert(fc.property(between("1850-01-01", "2100-01-01"), check));
    for (const change of ["2021-03-14", "2021-10-31", "2021-11-07", "2021-10-02", "2011-12-30", "1972-01-07"]) {
      for (let hours = -12; hours < 30; hours += 0.5) check(Date.parse(change) + hours * HOUR);
    }
  });

  test("a time that comes twice is the first, and one that is skipped moves on with the clocks", () => {
    const parse = timeParser({ timezone: "America/New_York" });
    expect(parse("2021-11-07 01:30")).toBe(Date.parse("2021-11-07T05:30Z"));
    expect(parse("2021-03-14 02:30")).toBe(Date.parse("2021-03-14T07:30Z"));
    expect(parse("2021-03-14T02:30+01:00")).toBe(Date.parse("2021-03-14T01:30Z"));
  });

  test("an offset is a zone, and an unknown name is refused", () => {
    expect(new TimeZone("+05:30").toWall(0)).toBe(5.5 * HOUR);
    expect(["Z", "-07", "+0530", "+24:00", "5"].map(parseOffset)).toEqual([
      0,
      -7 * HOUR,
      5.5 * HOUR,
      undefined,
      undefined,
    ]);
    expect(() => new TimeZone("Mars/Olympus")).toThrow(RangeError);
  });
});

describe("ISO 8601", () => {
  test("it reads what Date writes, with any offset", () => {
    const offsets = fc.constantFrom("Z", "+00:00", "+05:45", "-11:00");
    fc.assert(
      fc.property(fourDigitYears, offsets, (time, offset) => {
        const text = new Date(time).toISOString().replace("Z", offset);
        expect(iso(text)).toBe(Date.parse(text));
      }),
      { numRuns: 1000 },
    );
  });

  test.each(["2024-03-05 14:30", "2024-03-05t14:30:00z", "2024-03-05T14:30:00,000", "2024-03-05 15:30:00 +0100"])(
    "%s is read",
    (text) => expect(iso(text)).toBe(Date.UTC(2024, 2, 5, 14, 30)),
  );

  test.each([
    "2023-02-29",
    "2024-13-01",
    "2024-1-1",
    "2024-01-01T25:00",
    "2024-01-01T10:60",
    "2024-01-01T10:00:00.",
    "2024-01-01x",
    "2024-01-0",
    "",
  ])("%j is no time", (text) => expect(iso(text)).toBeUndefined());

  test.each(["2024-12-31T23:59:59.9999999", "9999-12-31T23:59:59.999999", "1969-12-31T23:59:59.999999999"])(
    "%s is not rounded into the next year",
    (text) => expect(shown(iso(text))).toMatchObject({ month: 12, day: 31, secondOfDay: 86_399 }),
  );
});

describe("strftime", () => {
  test.each([
    ["%d/%m/%Y %H:%M:%S", "5/3/2024 14:30:09", "2024-03-05T14:30:09Z"],
    ["%d/%b/%Y:%T %z", "10/Oct/2000:13:55:36 -0700", "2000-10-10T20:55:36Z"],
    ["%A, %B %e, %Y %I:%M %p", "Tuesday, March  5, 2024 12:05 AM", "2024-03-05T00:05Z"],
    ["%D %I%p", "12/31/68 12pm", "2068-12-31T12:00Z"],
    ["%y%m%d", "690101", "1969-01-01"],
    ["%Y%m%d %H%M", "202445 930", "2024-04-05T09:30Z"],
    ["%Y-%j", "2024-366", "2024-12-31"],
    ["%F (%j)", "2024-02-01 (032)", "2024-02-01"],
    ["%F %T.%f %Z", "2024-03-05 14:30:09.25 GMT", "2024-03-05T14:30:09.250Z"],
    ["%s.%f", "1700000000.5", "2023-11-14T22:13:20.500Z"],
    ["%Y年%-m月%-d日 100%%", "2024年3月5日 100%", "2024-03-05"],
  ])("%s reads %s", (format, text, expected) => expect(timeParser({ format })(text)).toBe(Date.parse(expected)));

  test.each([
    ["%d/%m/%Y", "31/04/2024"],
    ["%d.%m.%Y", "01x02x2024"],
    ["%Y-%j", "2023-366"],
    ["%H:%M", "24:00"],
    ["%F %z", "2024-01-01 +9900"],
  ])("%s refuses %s", (format, text) => expect(timeParser({ format })(text)).toBeUndefined());

  test.each(["%Q", "%Y %Y", "YYYY-MM-DD", "%"])("the format %s is refused", (format) =>
    expect(() => timeParser({ format })).toThrow(RangeError),
  );
});

test("an epoch number's size tells its unit", () => {
  const sizes = [1.5, -1e10, 1e11, 1709283600123456, 1709283600123e6, 1e20];
  expect(sizes.map(epochMilliseconds)).toEqual([1500, -1e13, 1e11, 1709283600123.456, 1709283600123, undefined]);
});

test("a duration adds up its parts", () => {
  expect(["0", "250ms", "1.5s", "1h30m", "1w"].map(milliseconds)).toEqual([0, 250, 1500, 1.5 * HOUR, 7 * DAY]);
  expect(["5", "m", "1 h", "-1s"].filter((text) => DURATION.test(text))).toEqual([]);
});
