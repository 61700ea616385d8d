import * as z from "zod";
import {
  defineOperator,
  historyOf,
  historyOptions,
  is,
  keepOriginal,
  TIME_UNITS,
  timeOption,
  timeUnit,
} from "../../src/core/contract/index.js";
import { Records } from "../../src/stats/keyed/records.js";
import { KeyClock, TIME_NOTES } from "./key-clock.js";

export const timeSince = defineOperator({
  name: "TimeSince",
  summary: "Appends the time that has passed since the key's previous row, or since its first.",
  notes: [
    "Appends `{time}_since_{since}`, with a fraction. A key's first row has no previous one, and is 0 from itself.",
    "With `when`, it is the time since the previous or the first row that met it, such as a failed login.",
    `${TIME_NOTES} So the result is never negative. A row without a time gets a gap, and later rows look past it.`,
  ].join("\n\n"),
  learns: "history",
  options: {
    unit: timeUnit.default("seconds").describe("The unit of the result."),
    since: z.enum(["previous", "first"]).default("previous").describe("Which of the key's rows to measure from."),
    ...historyOptions(),
    ...timeOption,
    ...keepOriginal,
  },
  example: {
    params: { by: "user", time: "at" },
    input: ["at,user", "2024-03-01T09:00:00Z,a", "2024-03-01T09:00:20Z,b", "2024-03-01T09:01:30Z,a"],
    output: [
      "at,user,at_since_previous",
      "2024-03-01T09:00:00Z,a,",
      "2024-03-01T09:00:20Z,b,",
      "2024-03-01T09:01:30Z,a,90",
    ],
  },
  create(step, options) {
    const { unit, since } = options;
    const time = step.time();
    const clock = new KeyClock(step);
    const { keyed } = step;
    const starts = keyed.add("start", new Records(keyed.undoLog, [Number.NaN], [is.finiteOrGap], (start) => [start]));
    const history = historyOf(step, options);
    const length = TIME_UNITS[unit];
    return {
      bind(out) {
        const elapsed = history.outputs(out).derive(time, `since_${since}`);
        return (row) => {
          const enters = history.enters(row);
          clock.tick(row, enters);
          if (Number.isNaN(time.values[row])) return elapsed.set(row, Number.NaN);
          const { id, time: now } = clock;
          const { cells } = starts;
          if (enters && since === "first" && Number.isNaN(cells[id])) cells[id] = now;
          elapsed.set(row, (now - cells[id]) / length);
          if (enters && since === "previous") cells[id] = now;
        };
      },
    };
  },
});
