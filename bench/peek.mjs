// What `peek` costs beside `transformOne`: on twenty features with 100,000 warm keys, and as one window grows long.
// Usage: npm run build && node bench/peek.mjs

import { diff, ewma, expanding, lag, Pipeline, rolling, timeSince } from "../dist/src/index.js";
import { Random } from "../dist/src/stats/sampling/random.js";
import { compare, cpuSeconds, hardware, tableHead, tableRow } from "./measure.mjs";

const KEYS = 100_000;
const CALLS = 20_000;
const ROUNDS = 9;

const random = new Random(1);
let time = 1.7e12;

function rowsOf(count, keyOf) {
  return Array.from({ length: count }, (_, i) => {
    time += 100;
    return { time, user: `user${keyOf(i)}`, amount: random.int(50_000) / 100, failed: random.next() < 0.1 };
  });
}

function report(title, steps, warming, keyOf) {
  const pipeline = new Pipeline(steps, { key: "user", time: "time", freeze: true, warmup: 100 });
  for (const row of warming) pipeline.process(row);
  let rows;
  const microseconds = (method) =>
    (1e6 / CALLS) *
    cpuSeconds(() => {
      for (const row of rows) globalThis.result = pipeline[method](row);
    });
  const peeking = () => {
    rows = rowsOf(CALLS, keyOf);
    return microseconds("peek");
  };
  const { ours, theirs, ratio } = compare(peeking, () => microseconds("transformOne"), ROUNDS);
  tableRow(title, `${ours.toFixed(1)} µs`, `${theirs.toFixed(1)} µs`, ratio.toFixed(2));
}

const columns = "amount";
const TWENTY_FEATURES = [
  rolling({ columns, window: ["1h", "24h", "7d"], functions: ["rows", "sum", "mean"] }),
  rolling({ window: "24h", measures: { fails: "rows() when failed", largest: "max(amount)" } }),
  rolling({ columns, window: 10, functions: ["std", "median"] }),
  expanding({ columns, functions: ["mean", "std"] }),
  ewma({ columns, halfLife: "1h", functions: ["mean", "zscore"] }),
  lag({ columns }),
  diff({ columns }),
  timeSince(),
];

console.log(`${hardware}\n`);
tableHead("pipeline", "peek", "transformOne", "ratio");
const warm = rowsOf(3 * KEYS, (i) => i % KEYS);
report("20 features, 100,000 keys", TWENTY_FEATURES, warm, () => random.int(KEYS));
for (const window of [100, 100_000]) {
  const steps = [rolling({ columns, window, functions: ["mean", "std", "median"] })];
  const full = rowsOf(window, () => 0);
  report(`one key, a window of ${window.toLocaleString("en")} rows`, steps, full, () => 0);
}
