import { sortRows } from "../dataset.js";

/** The rows whose x runs from `low` to `high`, which share one fitted level. */
interface Level {
  readonly low: number;
  readonly high: number;
  readonly rows: number;
  /** Of their y, less that of the very first row: this keeps large values precise. */
  readonly sum: number;
}

/** Means that differ by less than this share are one level. */
const TIE = 1e-12;

export function pool(left: Level, right: Level): Level {
  return { low: left.low, high: right.high, rows: left.rows + right.rows, sum: left.sum + right.sum };
}

function rise(left: Level, right: Level): number {
  return right.sum / right.rows - left.sum / left.rows;
}

/** How much pooling two levels adds to the squared error. */
export function poolingError(left: Level, right: Level): number {
  return ((left.rows * right.rows) / (left.rows + right.rows)) * rise(left, right) ** 2;
}

/** The strictly rising levels of the isotonic regression of y on x, by pooling adjacent violators (Ayer and others 1955). */
export function isotonicLevels(x: Float64Array, y: Float64Array): Level[] {
  const order = sortRows(x);
  const levels: Level[] = [];
  for (let start = 0, end = 0; start < order.length; start = end) {
    const at = x[order[start]];
    let sum = 0;
    while (end < order.length && x[order[end]] === at) sum += y[order[end++]] - y[0];
    let level: Level = { low: at, high: at, rows: end - start, sum };
    for (let last = levels.at(-1); last; last = levels.at(-1)) {
      if (rise(last, level) > TIE * Math.abs(last.sum / last.rows)) break;
      level = pool(last, level);
      levels.pop();
    }
    levels.push(level);
  }
  return levels;
}
