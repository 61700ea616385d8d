import * as z from "zod";
import {
  Box,
  defineOperator,
  keepOriginal,
  keyOptions,
  TIME_UNITS,
  timeOption,
  timeUnit,
} from "../../src/core/contract/index.js";
import { keyClocks, TIME_NOTES } from "./key-clock.js";

export const timeSince = defineOperator({
  name: "TimeSince",
  summary: "Appends the time that has passed since the key's previous row, or since its first.",
  notes: [
    "Appends `{time}_since_{since}`, with a fraction. A key's first row has no previous one, and is 0 from itself.",
    `${TIME_NOTES} So the result is never negative. A row without a time gets a gap, and later rows look past it.`,
  ].join("\n\n"),
  learns: "history",
  options: {
    unit: timeUnit.default("seconds").describe("The unit of the result."),
    since: z.enum(["previous", "first"]).default("previous").describe("Which of the key's rows to measure from."),
    ...keyOptions,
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
  create(step, { unit, since }) {
    const time = step.time();
    const tick = keyClocks(step, true);
    const starts = step.perKey("start", () => new Box(Number.NaN));
    const length = TIME_UNITS[unit];
    return {
      bind(out) {
        const elapsed = out.derive(time, `since_${since}`);
        return (row) => {
          const { time: now } = tick(row);
          if (Number.isNaN(time.values[row])) return elapsed.set(row, Number.NaN);
          const start = starts.current();
          if (since === "first" && Number.isNaN(start.value)) start.value = now;
          elapsed.set(row, (now - start.value) / length);
          if (since === "previous") start.value = now;
        };
      },
    };
  },
});
