import {
  count,
  defineOperator,
  historyOf,
  historyOptions,
  is,
  milliseconds,
  timeOption,
} from "../../src/core/contract/index.js";
import { Records } from "../../src/stats/keyed/records.js";
import { isDuration, KeyClock, lengthOf, period, spanOf, TIME_NOTES } from "./key-clock.js";

const [NUMBER, ROWS, FIRST, LAST, WIDTH] = [0, 1, 2, 3, 4];

export const sessionize = defineOperator({
  name: "Sessionize",
  summary: "Numbers each key's sessions, and appends how far the row's has come.",
  notes: [
    "Appends `session`, which counts a key's sessions from 1, and `session_rows` and `session_seconds`, each as far as " +
      "this row. A row exactly `gap` after the key's last stays in its session. For one row a session, use Aggregate.",
    "A row that does not meet `when` gets the open session as it stands, or gaps if there is none.",
    `${TIME_NOTES} A row without a time is also put at its key's latest.`,
  ].join("\n\n"),
  learns: "history",
  options: {
    gap: period.describe("A longer silence than this ends a session."),
    maxLength: spanOf(count)
      .optional()
      .describe("The longest session, as a duration or in rows; a row beyond that starts the next."),
    ...historyOptions(),
    ...timeOption,
  },
  example: {
    params: { gap: "30m", by: "user", time: "at" },
    input: [
      "at,user",
      "2024-03-01T09:00:00Z,a",
      "2024-03-01T09:10:00Z,a",
      "2024-03-01T09:20:00Z,b",
      "2024-03-01T11:00:00Z,a",
    ],
    output: [
      "at,user,session,session_rows,session_seconds",
      "2024-03-01T09:00:00Z,a,1,1,0",
      "2024-03-01T09:10:00Z,a,1,2,600",
      "2024-03-01T09:20:00Z,b,1,1,0",
      "2024-03-01T11:00:00Z,a,2,1,0",
    ],
  },
  create(step, options) {
    const { maxLength = Number.POSITIVE_INFINITY } = options;
    const gap = milliseconds(options.gap);
    const [longest, mostRows] = isDuration(maxLength)
      ? [lengthOf(maxLength), Number.POSITIVE_INFINITY]
      : [Number.POSITIVE_INFINITY, maxLength];
    const time = step.time(gap);
    const clock = new KeyClock(step, [options.gap]);
    const { keyed } = step;
    const forms = [is.count, is.count, is.limit, is.limit];
    const sessions = keyed.add("session", new Records(keyed.undoLog, [0, 0, 0, 0], forms));
    const history = historyOf(step, options);
    return {
      bind(out) {
        const [number, rows, seconds] = ["session", "session_rows", "session_seconds"].map((name) =>
          history
            .outputs(out)
            .append(name, { from: [time], path: [name + (step.suffix ?? "")], reserved: name === "session" }),
        );
        return (row) => {
          const enters = history.enters(row);
          clock.tick(row, enters);
          const { cells } = sessions;
          const { time: now } = clock;
          const at = WIDTH * clock.id;
          // Until a key has had a time, its rows are at minus infinity, and no gap lies between them.
          const isOver = now - cells[at + LAST] > gap || now - cells[at + FIRST] > longest;
          const isOpen = cells[at + NUMBER] > 0 && !isOver && !(enters && cells[at + ROWS] >= mostRows);
          if (enters && !isOpen) cells.set([cells[at + NUMBER] + 1, 0, now], at);
          if (enters) {
            cells[at + ROWS]++;
            cells[at + LAST] = now;
          }
          const has = enters || isOpen;
          number.set(row, has ? cells[at + NUMBER] : undefined);
          rows.set(row, has ? cells[at + ROWS] : undefined);
          seconds.set(row, has ? (now - cells[at + FIRST]) / 1000 : undefined);
        };
      },
    };
  },
});
