import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CalendarTime, DAY } from "../../src/core/time/calendar.js";
import { parseIso } from "../../src/core/time/iso.js";
import { timeParser } from "../../src/core/time/parser.js";
import { TimeZone } from "../../src/core/time/zone.js";
import { isoTimeAt } from "../../src/formats/spans/iso-bytes.js";
import { datetimeFeatures, Pipeline } from "../../src/index.js";
import { column, parseLines, TextRun } from "../support/run.js";

const csv = (...times) => `id,t\n${times.map((time, id) => `${id},"${time}"\n`).join("")}`;
const CAST = { transformer: "Cast", params: { types: { t: "datetime" }, onError: "error" } };
const COUNT = { transformer: "Rolling", params: { columns: ["id"], window: "90s", functions: ["count"] } };

function run(steps, input, settings) {
  const job = TextRun.of({ ...settings, steps }, { to: "ndjson" });
  return { rows: parseLines(job.over(input)), warnings: job.warnings };
}

describe("the rarer forms of ISO 8601", () => {
  const EVIDENT = [
    ["20240131T140500Z", "2024-01-31T14:05:00.000Z"],
    ["20240131T140500,25+0100", "2024-01-31T13:05:00.250Z"],
    ["2024-W05-3", "2024-01-31T00:00:00.000Z"],
    ["2020W537T0930", "2021-01-03T09:30:00.000Z"],
    ["2024-031T14:05", "2024-01-31T14:05:00.000Z"],
    ["2024-12-31T24:00", "2025-01-01T00:00:00.000Z"],
    ["2024-01-31 24:00:00", "2024-02-01T00:00:00.000Z"],
    ["2024-01-31T14.5Z", "2024-01-31T14:30:00.000Z"],
  ];
  const ALSO_CODES = [
    ["2024-01", "2024-01-01T00:00:00.000Z"],
    ["2024-031", "2024-01-31T00:00:00.000Z"],
    ["2025-W01", "2024-12-30T00:00:00.000Z"],
    ["1709283600999999999", "2024-03-01T09:00:00.999Z"],
  ];
  const isPicked = (text) =>
    "t_year" in run([{ transformer: "DatetimeFeatures", params: { features: ["year"] } }], csv(text)).rows[0];

  test.each([...EVIDENT, ...ALSO_CODES])("%s is read", (text, time) => {
    expect(run([CAST], csv(text)).rows[0].t).toBe(time);
  });

  test.each(EVIDENT)("%s makes a column of times", (text) => expect(isPicked(text)).toBe(true));

  test.each(ALSO_CODES)("%s may be a code, and stays text", (text) => expect(isPicked(text)).toBe(false));

  test.each([
    "2024-13",
    "2023-366",
    "2024-W53-1",
    "2024-W00",
    "2024-01-31T24:01",
    "2024-01T10:00",
    "20240131",
    "2024-0131",
  ])("%s is none", (text) => expect(timeParser()(text)).toBeUndefined());

  test("a week date is the day that has that week and weekday", () => {
    const calendar = new CalendarTime();
    const isInverse = (day) => {
      calendar.set(day * DAY);
      const { week, weekday } = calendar;
      calendar.set((day - weekday + 3) * DAY);
      return timeParser()(`${calendar.year}-W${String(week).padStart(2, "0")}-${weekday + 1}`) === day * DAY;
    };
    fc.assert(fc.property(fc.integer({ min: -50_000, max: 50_000 }), isInverse), { numRuns: 2000 });
  });
});

describe("times since 1970, a minute apart", () => {
  const minutes = (digits) => [0, 60, 120].map((seconds) => `${1709283600 + seconds}${digits}`);
  const json = (times) => times.map((time, id) => `{"id":${id},"t":${time}}\n`).join("");

  test.each(["", ".5", "123", "123456", "000000000", "123456789"])("with %j after the seconds", (digits) => {
    const times = minutes(digits);
    for (const input of [csv(...times), json(times), json(times.map((time) => `"${time}"`))]) {
      const { rows, warnings } = run([COUNT], input, { time: "t" });
      expect([column(rows, "id_count_90s"), warnings]).toEqual([[1, 2, 2], []]);
    }
  });

  test("as bigints", () => {
    const rows = minutes("123456789").map((time, id) => ({ id, t: BigInt(time) }));
    expect(column(new Pipeline([COUNT], { time: "t" }).fitTransform(rows), "id_count_90s")).toEqual([1, 2, 2]);
  });
});

describe("pitfall: years read as seconds", () => {
  const EXTRACT = { transformer: "ExtractPattern", params: { column: "t", pattern: "(?<year>\\d+)" } };

  test.each([
    ["as the time", [COUNT], "t"],
    ["in a cast", [CAST], undefined],
    ["from an earlier step", [EXTRACT, COUNT], "year"],
  ])("%s get a warning, whose flag works", (_, steps, time) => {
    const input = time === "year" ? csv("in 2019", "in 2020") : csv(2019, 2020);
    expect(run(steps, input, { time }).warnings).toEqual([expect.stringContaining("a year, pass --date-format %Y.")]);
    const { rows, warnings } = run(steps, input, { time, dateFormat: "%Y" });
    expect([rows[1].id_count_90s ?? rows[1].t, warnings]).toEqual([time ? 1 : "2020-01-01T00:00:00.000Z", []]);
  });
});

test("a step for dates says that it leaves out a spreadsheet's counts of days", () => {
  const input = "orderDate,updates,t\n45322,45322,2024-01-31\n";
  expect(run([{ transformer: "DatetimeFeatures" }], input).warnings).toEqual([
    expect.stringMatching(/"orderDate".*spreadsheet/),
  ]);
  expect(run([{ transformer: "MaxAbsScaler" }], input).warnings).toEqual([]);
});

describe("a model that was fitted on dates with the day first", () => {
  const model = new Pipeline(datetimeFeatures()).fit([{ id: 0, t: "13/02/2024" }]).toJSON();
  const warningsOn = (dates, settings) => {
    const job = TextRun.applying(model, {}, settings);
    job.over(csv(...dates));
    return job.warnings;
  };

  test("says so once, where the input cannot tell", () => {
    expect(warningsOn(["01/02/2024", "01/03/2024"])).toEqual([
      expect.stringMatching(/the day first.*--date-format %m\/%d\/%Y/),
    ]);
  });

  test("was quiet in training, when the date that told came late", () => {
    const dates = [...Array(1500).fill("01/02/2024"), "13/02/2024"];
    expect(run([CAST], csv(...dates), { warmup: "all" }).warnings).toEqual([]);
  });

  test("is quiet where the input or a flag tells", () => {
    expect(warningsOn(["01/02/2024", "25/02/2024"])).toEqual([]);
    expect(warningsOn(["2024-02-01"])).toEqual([]);
    expect(warningsOn(["01/02/2024"], { dateFormat: "%d/%m/%Y" })).toEqual([]);
  });
});

describe("a time read from bytes", () => {
  const zones = fc.constantFrom(new TimeZone(), new TimeZone("Europe/Oslo"));
  const times = fc
    .tuple(
      fc.date({ min: new Date("0000-01-01"), max: new Date("9999-12-31"), noInvalidDate: true }),
      fc.constantFrom(10, 16, 19, 23),
      fc.stringMatching(/^\d{0,6}$/),
      fc.constantFrom("", "Z", "+01", "-0730", "+05:30"),
      fc.constantFrom(["T", "."], [" ", ","]),
    )
    .map(([date, length, digits, offset, [between, mark]]) => {
      const text = date.toISOString().slice(0, length).replace("T", between).replace(".", mark);
      return text + (length === 23 ? digits : "") + (length === 10 ? "" : offset);
    });
  const fromBytes = (text, zone) => isoTimeAt(Buffer.from(`1${text}:11`), 1, 1 + text.length, zone);

  test("is the one that the plain parser reads", () => {
    const isSame = (text, zone) => fromBytes(text, zone) === parseIso(text, zone);
    fc.assert(fc.property(times, zones, isSame), { numRuns: 3000 });
  });

  test("is never another, however the text is damaged", () => {
    const isSound = (text, zone, at, cut, put) => {
      const damaged = text.slice(0, at) + put + text.slice(at + cut);
      return [Number.NaN, parseIso(damaged, zone)].includes(fromBytes(damaged, zone));
    };
    const puts = fc.constantFrom("", ..."0369:-+.TZ x/");
    fc.assert(fc.property(times, zones, fc.nat(35), fc.constantFrom(0, 1, 40), puts, isSound), { numRuns: 10_000 });
  });
});
