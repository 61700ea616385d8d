import { describe, expect, test } from "vitest";
import { PipelineError } from "../../src/index.js";
import { prepared, stream } from "../support/run.js";
import { subjects, WARMUP } from "./subjects.js";

/** Past the reach of the examples' lags and windows. */
const LAST_ROWS = 15;

const learnsOf = ({ definition, options }) => definition.learnsWith?.(options) ?? definition.learns;

/** The numeric columns that are measurements: no time, key or class. */
function measurements({ rows, spec, options }) {
  const { time, key, by } = { ...spec, ...options };
  const isMeasured = (name) => new Set(rows.map((row) => row[name]).filter(Number.isFinite)).size > 5;
  return Object.keys(rows[0]).filter((name) => ![time, key, by].flat().includes(name) && isMeasured(name));
}

const learners = subjects.filter(
  (subject) =>
    learnsOf(subject) !== "nothing" &&
    measurements(subject).length > 0 &&
    (subject.isExample || ["method", "strategy", "functions"].some((name) => name in subject.change)),
);

/** Sums that are taken in another order may differ in their last digits. */
const rounded = (rows) =>
  JSON.parse(JSON.stringify(rows), (_, value) => (typeof value === "number" ? Number(value.toPrecision(10)) : value));

describe.each(learners)("$title", (subject) => {
  test("isolation: one wild value does no lasting harm", async (context) => {
    const { steps, ...settings } = subject.spec;
    const [name] = measurements(subject);
    await prepared(subject.spec);
    for (const place of [2, WARMUP + 2]) {
      const runWith = (value) => {
        const { rows, warnings } = stream(
          steps,
          subject.rows.with(place, { ...subject.rows[place], [name]: value }),
          settings,
        );
        const others = rows.filter((row) => value === null || row[name] !== value);
        return { last: rounded(others.slice(-LAST_ROWS)), warnings };
      };
      let gap;
      try {
        gap = runWith(null).last;
      } catch (error) {
        if (subject.isExample || !(error instanceof PipelineError)) throw error;
        context.skip("these options do not suit the example's data");
      }
      const tame = runWith(subject.rows.find((row) => row[name] > 0)[name] * 1.001).last;

      // It counts for no more than a gap, or leaves no trace.
      const huge = runWith(1e200);
      expect(huge.last, "1e200").toBeOneOf([gap, tame]);
      if (JSON.stringify(huge.last) !== JSON.stringify(tame) && learnsOf(subject) !== "once")
        expect(huge.warnings).toContainEqual(expect.stringContaining(`row ${place + 1} has 1e+200`));

      expect(runWith(Number.POSITIVE_INFINITY).last, "inf").toBeOneOf([gap, tame]);

      // A tiny number is a number like any other, so it may move results, but not ruin them.
      const ruined = runWith(1e-300).last.flatMap((row, i) =>
        Object.keys(row).filter((column) => typeof gap[i]?.[column] === "number" && row[column] === null),
      );
      expect(ruined, "1e-300").toEqual([]);
    }
  });
});
