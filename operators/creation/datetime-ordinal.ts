import * as z from "zod";
import { defineOperator, perColumn, quote } from "../../src/core/contract/index.js";
import { DAY } from "../../src/core/time/calendar.js";
import { type TimeNotation, timeParser } from "../../src/core/time/parser.js";
import { TimeZone } from "../../src/core/time/zone.js";
import { dateColumnOptions, dateColumns } from "./date-columns.js";

function parseStart(start: string, { format, timezone }: TimeNotation): number {
  return timeParser({ format, timezone })(start) ?? timeParser({ timezone })(start) ?? Number.NaN;
}

export const datetimeOrdinal = defineOperator({
  name: "DatetimeOrdinal",
  summary: "Numbers the days, so that a model can follow a trend over time.",
  notes: `Appends \`{column}_ordinal\`, which counts calendar days in \`timezone\`. The day of \`start\` is 1, the day before
it 0, and earlier days are negative.`,
  learns: "nothing",
  options: {
    ...dateColumnOptions,
    start: z.string().default("0001-01-01").describe("The date that is day 1, in ISO 8601 or in the format."),
  },
  validate: (options) =>
    Number.isNaN(parseStart(options.start, options))
      ? `start must be a date such as 2024-01-31, not ${quote(options.start)}.`
      : undefined,
  example: {
    params: { start: "2024-01-01" },
    input: ["sold", "2024-01-01", "2024-03-01", "2023-12-25"],
    output: ["sold,sold_ordinal", "2024-01-01,1", "2024-03-01,61", "2023-12-25,-6"],
  },
  create(step, options) {
    const zone = new TimeZone(options.timezone);
    const dayOf = (time: number): number => Math.floor(zone.toWall(time) / DAY);
    const dayZero = dayOf(parseStart(options.start, options)) - 1;
    return perColumn(dateColumns(step, options), (column) => ({
      bind(out) {
        const result = out.derive(column, "ordinal");
        return (row) => {
          const time = column.values[row];
          result.set(row, Number.isNaN(time) ? undefined : dayOf(time) - dayZero);
        };
      },
    }));
  },
});
