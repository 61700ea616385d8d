import {
  count,
  defineOperator,
  keepOriginal,
  keyOptions,
  listOf,
  numberColumns,
  timeOption,
} from "../../src/core/contract/index.js";
import { RecordLayout, SlidingWindow } from "../../src/stats/windows/sliding-window.js";
import { isDuration, type KeyClock, keyClocks, lengthOf, spanOf, TIME_NOTES } from "./key-clock.js";
import { windowIncludesRow } from "./own-row.js";
import { COMMON_FUNCTIONS, functionOptions, seriesOf } from "./window-functions.js";

export const rolling = defineOperator({
  name: "Rolling",
  summary: "Appends statistics of each key's latest rows, in a window of so many rows or so much time.",
  notes: [
    "Appends `{column}_{function}_{window}`. A window of 5m at time t holds the rows after t - 5m, as far as this one.",
    "Gaps take up room in a window of rows, but no function sees them, except `rows`: it appends one column, " +
      "`rows_{window}`, with the number of rows whatever they hold. `count` and `distinct` are 0 for an empty " +
      "window, and when no other function reads the columns, named ones may be of any type. `var` and `std` divide " +
      "by n - 1. Quantiles are exact. Texts are told apart by a 53-bit hash.",
    `${TIME_NOTES} A row without a time is also put at its key's latest.`,
    "The cost of a row does not grow with the window, except for quantiles and `distinct`, where it grows with the " +
      "logarithm. A key keeps its last window until it is evicted, so set `keyTtl` where keys come and go.",
  ].join("\n\n"),
  learns: "history",
  includesRow: windowIncludesRow,
  options: {
    ...numberColumns,
    window: listOf(spanOf(count)).describe("A number of rows or a duration such as 5m, or a list of them."),
    ...functionOptions(COMMON_FUNCTIONS),
    minPeriods: count.default(1).describe("With fewer values in the window, all but the counts are gaps."),
    maxRows: count
      .default(1_000_000)
      .describe("The most rows that a key's window of time holds; past that the oldest go early, with a warning."),
    ...keyOptions,
    ...timeOption,
    ...keepOriginal,
  },
  validate({ window, minPeriods, maxRows }) {
    const short = window.find((span) => (isDuration(span) ? maxRows : span) < minPeriods);
    if (short === undefined) return undefined;
    return `a window of ${short} never holds ${minPeriods} values. Lower minPeriods.`;
  },
  example: {
    params: { window: "5m", functions: ["rows", "mean"], by: "client", time: "time" },
    input: [
      "time,client,bytes",
      "2024-03-01T09:00:00Z,a,100",
      "2024-03-01T09:01:00Z,b,40",
      "2024-03-01T09:02:00Z,a,",
      "2024-03-01T09:04:00Z,a,300",
      "2024-03-01T09:05:00Z,a,800",
    ],
    output: [
      "time,client,bytes,rows_5m,bytes_mean_5m",
      "2024-03-01T09:00:00Z,a,100,1,100",
      "2024-03-01T09:01:00Z,b,40,1,40",
      "2024-03-01T09:02:00Z,a,,2,100",
      "2024-03-01T09:04:00Z,a,300,3,200",
      "2024-03-01T09:05:00Z,a,800,3,550",
    ],
  },
  create(step, options) {
    const { window: spans, includeCurrent, minPeriods, maxRows } = options;
    const tick = keyClocks(step, spans.some(isDuration));
    const tracks = seriesOf(step, options, COMMON_FUNCTIONS).flatMap((series) => {
      const layout = new RecordLayout(series.needs);
      const create = (): SlidingWindow => new SlidingWindow(layout);
      return spans.map((span) => ({ series, span, windows: step.perKey(`${span} ${series.name}`, create) }));
    });
    return {
      bind(out) {
        const slides = tracks.map(({ series, span, windows }) => {
          const write = series.bind(out, span, minPeriods);
          const timed = isDuration(span);
          // A window of rows that leaves this one out reaches back one further.
          const reach = lengthOf(span) + (timed || includeCurrent ? 0 : 1);
          const overflow = `a window of ${span} has more than ${maxRows} rows, so its oldest go early. Raise maxRows (--max-rows).`;
          return (row: number, clock: KeyClock): void => {
            const window = windows.current();
            const now = timed ? clock.time : clock.rows;
            const x = series.at(row);
            window.expire(now, reach);
            if (!includeCurrent) write(row, window);
            if (!Number.isNaN(x)) {
              if (timed && window.count >= maxRows) {
                window.shift();
                step.warn(overflow);
              }
              window.push(now, x);
            }
            if (includeCurrent) write(row, window);
          };
        });
        return (row) => {
          const clock = tick(row);
          for (let i = 0; i < slides.length; i++) slides[i](row, clock);
        };
      },
    };
  },
});
