import * as z from "zod";
import {
  count,
  defineOperator,
  historyOf,
  historyOptions,
  keepOriginal,
  listOf,
  milliseconds,
  type Options,
  type Output,
  type StepContext,
  timeOption,
} from "../../src/core/contract/index.js";
import type { KeyedWindows } from "../../src/stats/windows/keyed-windows.js";
import { RowWindows } from "../../src/stats/windows/row-windows.js";
import { TileWindows } from "../../src/stats/windows/tile-windows.js";
import {
  FUNCTIONS,
  includeCurrentOption,
  MEASURE_DEFAULTS,
  measureOptions,
  measureProblem,
  TOO_MANY_VALUES,
} from "./functions.js";
import { isDuration, KeyClock, lengthOf, period, type Span, spanOf, TIME_NOTES } from "./key-clock.js";
import { windowIncludesRow } from "./own-row.js";
import { type Series, type Statistic, seriesOf, statisticsOf } from "./series.js";

const rollingOptions = {
  window: listOf(spanOf(count)).describe("A number of rows or a duration such as 5m, or a list of them."),
  ...measureOptions(FUNCTIONS),
  ...includeCurrentOption,
  closed: z
    .enum(["right", "left"])
    .default("right")
    .describe("Which end of a window is in it. With left, no row of this very time is."),
  resolution: period
    .optional()
    .describe(
      "Keep totals for each stretch of this length, and not the rows. A window then starts where a stretch does.",
    ),
  minPeriods: count.default(1).describe("With fewer values in the window, all but the counts are gaps."),
  maxRows: count
    .default(1_000_000)
    .describe("The most rows that a key's window of time holds; past that the oldest go early, with a warning."),
  ...historyOptions(),
  ...timeOption,
  ...keepOriginal,
};

type RollingOptions = Options<typeof rollingOptions>;

/** The windows of one series that are of time, or those that are of rows. They share their state. */
interface Track {
  readonly series: Series;
  readonly spans: readonly Span[];
  readonly timed: boolean;
  readonly windows: KeyedWindows;
  /** Whether the windows are read after the row has been added. */
  readonly readsAfter: boolean;
  readonly overflow: string;
  readonly columns: { readonly window: number; readonly statistic: Statistic; readonly output: Output }[];
}

function trackOf(step: StepContext, options: RollingOptions, series: Series, spans: readonly Span[]): Track {
  const { resolution, maxRows, closed } = options;
  const timed = isDuration(spans[0]);
  const readsAfter = options.includeCurrent && closed === "right";
  // A window of rows that leaves this one out reaches back one further.
  const lengths = spans.map((span) => lengthOf(span) + (timed || readsAfter ? 0 : 1));
  const shape = { lengths, isClosedLeft: timed && closed === "left", most: timed ? maxRows : Number.POSITIVE_INFINITY };
  const { keyed } = step;
  const isTiled = timed && resolution !== undefined;
  const windows = isTiled
    ? new TileWindows(keyed.undoLog, series.needs, shape, milliseconds(resolution), () => step.warn(TOO_MANY_VALUES))
    : new RowWindows(
        keyed.undoLog,
        series.needs,
        shape,
        spans.map((span) => `${span} ${series.name}`),
      );
  keyed.add(`${timed ? "time" : "row"} windows of ${series.name}`, windows);
  const longest = spans[lengths.indexOf(Math.max(...lengths))];
  const overflow = isTiled
    ? `a key has more than ${maxRows} rows at one time, and some functions leave the rest out. Raise maxRows (--max-rows).`
    : `a window of ${longest} has more than ${maxRows} rows, so its oldest go early. Raise maxRows (--max-rows), ` +
      "or keep totals in place of rows with resolution (--resolution).";
  return { series, spans, timed, windows, readsAfter, overflow, columns: [] };
}

function write({ windows, columns }: Track, row: number, minPeriods: number): void {
  for (let i = 0; i < columns.length; i++) {
    const { statistic, output, window } = columns[i];
    statistic.write(output, row, windows.read(window), minPeriods);
  }
}

function windowProblem({ window, resolution, minPeriods, maxRows }: RollingOptions): string | undefined {
  const most = resolution === undefined ? maxRows : Number.POSITIVE_INFINITY;
  const short = window.find((span) => (isDuration(span) ? most : span) < minPeriods);
  if (short !== undefined) return `a window of ${short} never holds ${minPeriods} values. Lower minPeriods.`;
  if (resolution === undefined) return undefined;
  const lengths = window.filter(isDuration).map(milliseconds);
  if (lengths.length === 0) return "resolution is for a window of time, such as 30d, and not for one of rows.";
  if (Math.max(...lengths) / milliseconds(resolution) > maxRows)
    return `a window would have more than ${maxRows} stretches of ${resolution}. Raise resolution, or maxRows (--max-rows).`;
  return Math.min(...lengths) < milliseconds(resolution)
    ? `a resolution of ${resolution} is longer than a window. Lower it, or give that window a step of its own.`
    : undefined;
}

export const rolling = defineOperator({
  name: "Rolling",
  summary: "Appends statistics of each key's latest rows, in a window of so many rows or so much time.",
  notes: [
    "Appends `{column}_{function}_{window}`. A measure's column has its name, or `{name}_{window}` if there are several " +
      "windows. A window of 5m at time t holds the rows after t - 5m, as far as this one; with `closed: left`, " +
      "those from t - 5m until just before t.",
    "Gaps take up room in a window of rows, but no function sees them, except `rows`: it appends one column, " +
      "`rows_{window}`, with the number of rows whatever they hold. So does a row that fails a measure's condition " +
      "take up room, but not one that fails the step's `when`. `count` and `distinct` are 0 for an empty window.",
    "`var` and `std` divide by n - 1. Quantiles are exact. `mode` takes the least of equals, and `entropy` is in nats. " +
      "`corr` and `slope` use the rows that have both values, and count a time in seconds. If the only functions are " +
      "`count`, `distinct`, `first`, `last`, `mode` and `entropy`, named columns may be of any type. Texts are told " +
      "apart by a 53-bit hash.",
    `${TIME_NOTES} A row without a time is also put at its key's latest.`,
    "With a `resolution`, a window holds the rows from floor((t - window) / resolution) * resolution on, and its memory " +
      "follows the number of stretches. Past 30,000 different values in a window, or 250,000 summed over its " +
      "stretches, quantiles are within 0.5% in rank, `distinct` has a standard error of 0.8%, and `mode` and " +
      "`entropy` come with a warning.",
    "The cost of a row does not grow with the window, except for quantiles, `distinct`, `mode` and `entropy`, where it " +
      "grows with the logarithm. A key keeps its last window until it is evicted, so set `keyTtl` where keys come and go.",
  ].join("\n\n"),
  learns: "history",
  includesRow: windowIncludesRow,
  options: rollingOptions,
  noDefaultWith: MEASURE_DEFAULTS,
  validate: (options) => measureProblem(options) ?? windowProblem(options),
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
    const { window: spans, minPeriods } = options;
    const clock = new KeyClock(step, spans);
    const statistics = statisticsOf(step, options, FUNCTIONS);
    const history = historyOf(step, options);
    const series = seriesOf(statistics);
    const kinds = [spans.filter(isDuration), spans.filter((span) => !isDuration(span))].filter(
      ({ length }) => length > 0,
    );
    const tracks = series.flatMap((one) => kinds.map((kind) => trackOf(step, options, one, kind)));
    step.keyed.isLive = (id) => tracks.some(({ timed, windows }) => !timed || windows.isLive(id, clock.rowTime));

    function slide(track: Track, row: number, enters: boolean): void {
      const { series, windows, readsAfter } = track;
      // A row that stays out of the history sees the rows before it, as the next to enter will.
      const now = track.timed ? clock.time : clock.rows + (enters || readsAfter ? 0 : 1);
      windows.advance(clock.id, now);
      if (!readsAfter) write(track, row, minPeriods);
      if (enters && !Number.isNaN(series.x) && !windows.add(now, series)) step.warn(track.overflow);
      if (readsAfter) write(track, row, minPeriods);
      windows.settle?.();
    }

    return {
      bind(outputs) {
        const out = history.outputs(outputs);
        for (const group of new Set(statistics.map(({ origin }) => origin.group))) {
          for (const span of spans) {
            for (const statistic of statistics.filter(({ origin }) => origin.group === group)) {
              const { name, origin, column } = statistic;
              const output = out.append(origin.isMeasure && spans.length === 1 ? name : `${name}_${span}`, column);
              const track = tracks.find((track) => track.series === statistic.series && track.spans.includes(span));
              track?.columns.push({ window: track.spans.indexOf(span), statistic, output });
            }
          }
        }
        return (row) => {
          const enters = history.enters(row);
          for (let i = 0; enters && i < series.length; i++) series[i].read(row);
          clock.tick(row, enters);
          for (let i = 0; i < tracks.length; i++) slide(tracks[i], row, enters);
        };
      },
    };
  },
});
