import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { GreedyPLR } from "../../src/stats/plr/greedy.js";
import { OptimalPLR } from "../../src/stats/plr/optimal.js";
import { Random } from "../../src/stats/sampling/random.js";
import { listOf } from "../support/numbers.js";

const sine = listOf(1000, (i) => [(7 * i) / 1000, Math.sin((7 * i) / 1000)]);

function segment(plr, points) {
  return [...points.map(([x, y]) => plr.process(x, y)), plr.finish()].filter(Boolean);
}

function worstError(segments, points) {
  const lines = segments.flatMap((line) => new Array(line.count).fill(line));
  expect(lines.length).toBe(points.length);
  return points.reduce((worst, [x, y], i) => Math.max(worst, Math.abs(lines[i].slope * x + lines[i].intercept - y)), 0);
}

/** Small integers, so that the brute force is exact and points often lie right on a bound or share an x. */
const walk = fc
  .array(fc.tuple(fc.nat(2), fc.integer({ min: -4, max: 4 })), { maxLength: 40, size: "max" })
  .map((steps) => {
    let x = 0;
    return steps.map(([run, y]) => {
      x += run;
      return [x, y + (x >> 1)];
    });
  });
const gammas = fc.constantFrom(0, 0.5, 1, 2, 3, 3.5);

/** The lengths of the segments that end only when `fits` fails. */
function longestRuns(points, fits) {
  const counts = [];
  for (let start = 0, end = 1; start < points.length; end++) {
    if (end < points.length && fits(points.slice(start, end + 1))) continue;
    counts.push(end - start);
    start = end;
  }
  return counts;
}

/** Whether one slope is within `slack` of every [run, rise]. */
function slopeExists(steps, slack) {
  const sloped = steps.filter(([run]) => run !== 0);
  const bound = (side) => sloped.map(([run, rise]) => rise / run + (side * slack) / Math.abs(run));
  const level = steps.every(([run, rise]) => run !== 0 || Math.abs(rise) <= slack);
  return level && Math.max(...bound(-1)) <= Math.min(...bound(1)) + 1e-9;
}

function anyLineFits(points, gamma) {
  return slopeExists(
    points.flatMap(([x, y]) => points.map(([u, v]) => [x - u, y - v])),
    2 * gamma,
  );
}

function pinnedLineFits(points, gamma) {
  const [[x0, y0], [x1, y1]] = points;
  return slopeExists(
    points.map(([x, y]) => [x - (x0 + x1) / 2, y - (y0 + y1) / 2]),
    gamma,
  );
}

describe.each([
  ["GreedyPLR", GreedyPLR, pinnedLineFits, 64],
  ["OptimalPLR", OptimalPLR, anyLineFits, 57],
])("%s", (_, PLR, fits, sineSegments) => {
  it("cuts where brute force does, and keeps every point within gamma", () => {
    fc.assert(
      fc.property(walk, gammas, (points, gamma) => {
        const segments = segment(new PLR(gamma), points);
        expect(segments.map(({ count }) => count)).toEqual(longestRuns(points, (run) => fits(run, gamma)));
        expect(worstError(segments, points)).toBeLessThanOrEqual(gamma + 1e-12);
      }),
      { numRuns: 1000 },
    );
  });

  it(`needs ${sineSegments} segments for a sine`, () => {
    const segments = segment(new PLR(0.0005), sine);
    expect(segments.length).toBe(sineSegments);
    expect(worstError(segments, sine)).toBeLessThanOrEqual(0.0005);
  });

  it("keeps its bound when x is in epoch milliseconds", () => {
    const points = listOf(5000, (i) => [1.7e12 + 1000 * i, i * i]);
    expect(worstError(segment(new PLR(2), points), points)).toBeLessThanOrEqual(2);
  });

  it("makes a lone point a flat segment, and starts afresh after finishing", () => {
    const plr = new PLR(1);
    expect(segment(plr, [[5, 3]])).toEqual([{ start: 5, stop: 5, slope: 0, intercept: 3, count: 1 }]);
    expect(plr.finish()).toBeUndefined();
    expect(segment(plr, [[1, 2]])).toMatchObject([{ start: 1, intercept: 2 }]);
  });

  it("reports the slope so far", () => {
    const plr = new PLR(0.5);
    const slopes = listOf(3, (x) => [plr.slope, plr.process(x, 2 * x)][0]);
    expect(slopes).toEqual([Number.NaN, 0, 2]);
  });

  it.each([
    [1, 0, "x fell from 2 to 1"],
    [Number.NaN, 0, "x must be a finite number"],
    [3, Number.POSITIVE_INFINITY, "y must be a finite number"],
  ])("refuses the point (%s, %s) and stays as it was", (x, y, message) => {
    const plr = new PLR(1);
    plr.process(2, 2);
    const before = plr.save();
    expect(() => plr.process(x, y)).toThrow(RangeError);
    expect(() => plr.process(x, y)).toThrow(message);
    expect(plr.save()).toEqual(before);
  });

  it.each([-1, Number.NaN, Number.POSITIVE_INFINITY, undefined, "1"])("refuses a gamma of %s", (gamma) => {
    expect(() => new PLR(gamma)).toThrow(RangeError);
  });
});

describe("OptimalPLR's hulls", () => {
  const random = new Random(3);

  it.each([
    ["a straight line", (i) => 0.1 * i, 100],
    ["a noisy line", (i) => 0.1 * i + random.next(), 100],
    ["a slow bend up", (i) => 1e-10 * i * i, 4200],
    ["a slow bend down", (i) => -1e-10 * i * i, 4200],
  ])("stay small on %s", (_, height, limit) => {
    const plr = new OptimalPLR(1);
    const points = listOf(100_000, (i) => [i, height(i)]);
    expect(points.some(([x, y]) => plr.process(x, y))).toBe(false);
    const { ceiling, floor } = plr.save();
    expect(ceiling.xs.length + floor.xs.length).toBeLessThan(limit);
    expect(worstError([plr.finish()], points)).toBeLessThanOrEqual(1);
  });

  it("keep the bound, and lose next to nothing, when thinned", () => {
    // The best line strays from a parabola of width w by w² / 8 times its curvature: 100,000 steps fit.
    const points = listOf(101_000, (i) => [i, 8e-10 * i * i]);
    const segments = segment(new OptimalPLR(1), points);
    expect(segments[0].count).toBeGreaterThanOrEqual(100_000);
    expect(worstError(segments, points)).toBeLessThanOrEqual(1 + 1e-12);
  });
});
