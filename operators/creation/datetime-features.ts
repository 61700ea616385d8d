import { defineOperator, keyOf, listOf, perColumn } from "../../src/core/contract/index.js";
import { CalendarTime, daysInMonth, isLeapYear } from "../../src/core/time/calendar.js";
import { TimeZone } from "../../src/core/time/zone.js";
import { dateColumnOptions, dateColumns } from "./date-columns.js";

const endsMonth = ({ year, month, day }: CalendarTime): boolean => day === daysInMonth(year, month);

const FEATURES = {
  year: ({ year }) => year,
  month: ({ month }) => month,
  day_of_week: ({ weekday }) => weekday,
  day_of_month: ({ day }) => day,
  hour: ({ secondOfDay }) => Math.floor(secondOfDay / 3600),
  minute: ({ secondOfDay }) => Math.floor(secondOfDay / 60) % 60,
  second: ({ secondOfDay }) => secondOfDay % 60,
  quarter: ({ month }) => Math.ceil(month / 3),
  semester: ({ month }) => Math.ceil(month / 6),
  week: ({ week }) => week,
  day_of_year: ({ dayOfYear }) => dayOfYear,
  weekend: ({ weekday }) => Number(weekday >= 5),
  month_start: ({ day }) => Number(day === 1),
  month_end: (time) => Number(endsMonth(time)),
  quarter_start: ({ month, day }) => Number(month % 3 === 1 && day === 1),
  quarter_end: (time) => Number(time.month % 3 === 0 && endsMonth(time)),
  year_start: ({ month, day }) => Number(month === 1 && day === 1),
  year_end: ({ month, day }) => Number(month === 12 && day === 31),
  leap_year: ({ year }) => Number(isLeapYear(year)),
  days_in_month: ({ year, month }) => daysInMonth(year, month),
} satisfies Record<string, (time: CalendarTime) => number>;

type Feature = keyof typeof FEATURES;

/** Of cycles whose length varies, the longest, so that no two values fall together. */
const PERIODS: Partial<Record<Feature, number>> = {
  month: 12,
  day_of_week: 7,
  day_of_month: 31,
  hour: 24,
  minute: 60,
  second: 60,
  quarter: 4,
  semester: 2,
  week: 53,
  day_of_year: 366,
};

export const datetimeFeatures = defineOperator({
  name: "DatetimeFeatures",
  summary: "Splits a time into calendar parts, such as the month, the day of the week and the hour.",
  notes: `Appends \`{column}_{feature}\`, as a calendar and a clock in \`timezone\` show it; the machine's zone plays no part.
Text without an offset is taken to be in that zone already. A numeric column, if named, is read as epoch seconds, or as
milliseconds from 1e11 up.

\`day_of_week\` runs from 0, Monday, to 6, and \`weekend\` flags 5 and 6. \`week\` is the ISO week. The other parts of a date
start at 1. A \`_start\` or \`_end\` flag is 1 all through that day. CyclicalFeatures knows the period of each part that has one.`,
  learns: "nothing",
  options: {
    ...dateColumnOptions,
    features: listOf(keyOf(FEATURES))
      .default(["year", "month", "day_of_week", "day_of_month", "hour", "minute", "second"])
      .describe("The parts to append, in this order."),
  },
  example: {
    params: { features: ["day_of_week", "hour", "weekend"], timezone: "Europe/Paris" },
    input: ["at", "2024-03-29T23:30:00Z", "2024-04-01T06:00:00Z", "2024-04-03 17:45"],
    output: [
      "at,at_day_of_week,at_hour,at_weekend",
      "2024-03-29T23:30:00Z,5,0,1",
      "2024-04-01T06:00:00Z,0,8,0",
      "2024-04-03 17:45,2,17,0",
    ],
  },
  create(step, options) {
    const zone = new TimeZone(options.timezone);
    const parts = options.features.map((feature) => FEATURES[feature]);
    return perColumn(dateColumns(step, options), (column) => ({
      bind(out) {
        const results = options.features.map((feature) =>
          out.derive(column, feature, { period: PERIODS[feature] }).whole(),
        );
        const shown = new CalendarTime();
        return (row) => {
          const time = column.values[row];
          const present = !Number.isNaN(time);
          if (present) shown.set(zone.toWall(time));
          for (let i = 0; i < parts.length; i++) results[i].set(row, present ? parts[i](shown) : undefined);
        };
      },
    }));
  },
});
