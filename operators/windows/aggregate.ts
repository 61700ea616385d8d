import * as z from "zod";
import {
  count,
  dateOptions,
  defineOperator,
  duration,
  historyOf,
  keyOptions,
  milliseconds,
  type Options,
  type StepContext,
  timeOption,
  whenOption,
} from "../../src/core/contract/index.js";
import { ownText } from "../../src/stats/own-text.js";
import { Accumulators } from "./accumulators.js";
import { Grid } from "./aggregate/grid.js";
import { rowWindows } from "./aggregate/row-windows.js";
import { sessions } from "./aggregate/sessions.js";
import { timeWindows } from "./aggregate/time-windows.js";
import type { Close, Windowing } from "./aggregate/track.js";
import { MEASURE_DEFAULTS, measureOptions, measureProblem } from "./functions.js";
import { isDuration, lengthOf, period, spanOf } from "./key-clock.js";

/** A row is added to each window that holds it. */
const MOST_OVERLAP = 10_000;

const windowOptions = {
  every: spanOf(count).optional().describe("How often a window starts: a duration such as 1m, or a number of rows."),
  window: spanOf(count).optional().describe("How long a window is. Default: every."),
  offset: duration.optional().describe("Start windows of time this much later, such as 6h for days from six o'clock."),
  timeZone: dateOptions.timezone.describe("The zone at whose midnight windows of whole days start."),
  fill: z.boolean().default(false).describe("Also write the empty windows of the keys that are still kept."),
  gap: period.optional().describe("In place of every: sessions, which a longer silence than this ends."),
};

function windowProblem({
  every,
  window,
  offset,
  timeZone,
  fill,
  gap,
}: Options<typeof windowOptions>): string | undefined {
  if ((every === undefined) === (gap === undefined)) return "give either every or gap (--every 1m, --gap 30m).";
  const isTimed = every !== undefined && isDuration(every);
  const stray = [offset !== undefined && "offset", timeZone !== "UTC" && "timeZone", fill && "fill"].find(Boolean);
  if (stray && !isTimed) return `${stray} is for windows of time. Give every a duration, such as 1m.`;
  if (window === undefined) return undefined;
  if (every === undefined) return "a session has no set length, so window cannot go with gap.";
  if (isDuration(window) !== isTimed) return "every and window must both be durations, or both numbers of rows.";
  const overlap = lengthOf(window) / lengthOf(every);
  if (overlap < 1) return "a window that is shorter than every would leave rows out. Make it at least as long.";
  return overlap > MOST_OVERLAP
    ? `a row would be in over ${MOST_OVERLAP} windows. Raise every, or use rolling.`
    : undefined;
}

function windowingOf(
  step: StepContext,
  accumulators: Accumulators,
  close: Close,
  { every = 1, window = every, offset = "0", timeZone, fill, gap }: Options<typeof windowOptions>,
): Windowing {
  if (gap !== undefined) return sessions(step, accumulators, close, milliseconds(gap));
  const [hop, length] = [lengthOf(every), lengthOf(window)];
  if (!isDuration(every)) return rowWindows(step, accumulators, close, { every: hop, length });
  const grid = new Grid(hop, length, milliseconds(offset), timeZone === "UTC" ? undefined : timeZone);
  return timeWindows(step, accumulators, close, { grid, length, overlaps: length > hop, fill });
}

export const aggregate = defineOperator({
  name: "Aggregate",
  summary: "Replaces the rows with one for each key and window, when the window closes.",
  notes: [
    "A row has the key's columns, `window_start`, `window_end` and the measures, or `rows` and `{column}_{function}`. " +
      "`every` alone gives tumbling windows from start up to end, aligned to the epoch or, for whole days, to midnight " +
      "in `timeZone`. A longer `window` gives hopping ones. Windows of so many rows have no time columns. `gap` gives " +
      "sessions, from their first row's time to their last's; a row exactly `gap` after the last stays in its session.",
    "A window closes when the stream's clock reaches its end, whichever key moved the clock, and at the end of the " +
      "input. Rows come out by closing time, then start, then key. A row for a closed window is counted as late and " +
      "goes to the dropped rows; the pipeline's `lateness` waits for such rows, and `idle` closes windows on a quiet input.",
    "Later steps see only these rows, with the keys as their key and `window_start` as their time, and have a warm-up " +
      "of their own, counted in these rows. The functions are those of Expanding, and turn to sketches as they do there.",
  ].join("\n\n"),
  learns: "history",
  emits: true,
  options: {
    ...windowOptions,
    ...measureOptions(),
    ...keyOptions,
    when: whenOption().when.describe(
      "Only rows for which this expression is true enter a window. The others are dropped.",
    ),
    ...timeOption,
  },
  noDefaultWith: MEASURE_DEFAULTS,
  validate: (options) => windowProblem(options) ?? measureProblem(options),
  example: {
    params: { every: "1m", by: "path", time: "time", measures: ["n = rows()", "errors = mean(status >= 500)"] },
    input: [
      "time,path,status",
      "2024-03-01T09:00:10Z,/cart,200",
      "2024-03-01T09:00:20Z,/,200",
      "2024-03-01T09:00:50Z,/cart,503",
      "2024-03-01T09:01:05Z,/,200",
    ],
    output: [
      "path,window_start,window_end,n,errors",
      "/,2024-03-01T09:00:00.000Z,2024-03-01T09:01:00.000Z,1,0",
      "/cart,2024-03-01T09:00:00.000Z,2024-03-01T09:01:00.000Z,2,0.5",
      "/,2024-03-01T09:01:00.000Z,2024-03-01T09:02:00.000Z,1,0",
    ],
  },
  create(step, options) {
    const accumulators = new Accumulators(step, options);
    const { enters } = historyOf(step, options);
    const keys = step.values(step.keys, { lenient: true });
    let close: Close;
    const windowing = windowingOf(step, accumulators, (track, window) => close(track, window), options);
    return {
      bind(out) {
        const keyOutputs = keys.map((key) => out.append(key.name, { type: key.type, from: [key], path: key.path }));
        const edges = typeof options.every === "number" ? [] : ["window_start", "window_end"];
        const [start, end] = edges.map((name) =>
          out.append(name, { type: "datetime", from: [step.time()], path: [name] }),
        );
        const measures = accumulators.statistics.map(({ name, column }) => out.append(name, column));
        const emitter = out.emitter({
          key: keys.map(({ name }) => name),
          time: edges[0],
          earliest: windowing.earliest,
        });
        const drop = out.dropper();
        close = (track, window) =>
          emitter.emit((row) => {
            for (let i = 0; i < keyOutputs.length; i++) keyOutputs[i].set(row, track.key?.[i]);
            start?.set(row, window.start);
            end?.set(row, window.end);
            accumulators.write(window.measures, measures, row);
          });
        return (row) => {
          if (!enters(row)) return drop();
          accumulators.read(row);
          if (!windowing.add(row)) return drop();
          windowing.current().key ??= keys
            .map(({ at }) => at(row))
            .map((value) => (typeof value === "string" ? ownText(value) : value));
        };
      },
      finish: () => windowing.finish?.(),
    };
  },
});
