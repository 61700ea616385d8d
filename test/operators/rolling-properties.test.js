// Every kind of rolling window, held against a calculation from scratch.
import fc from "fast-check";
import { expect, test } from "vitest";
import { expanding, Pipeline, rolling } from "../../src/index.js";
import { sum } from "../support/numbers.js";
import { stream } from "../support/run.js";

const mean = (values) => sum(values) / values.length;
const dot = (a, b) => sum(a.map((x, i) => x * b[i])) - sum(a) * mean(b);
const varies = (values) => new Set(values).size > 1;
const counts = (values) => [...new Set(values)].map((value) => [value, values.filter((x) => x === value).length]);
const mode = (values) => counts(values).sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1))[0][0];
const entropy = (values) => -sum(counts(values).map(([, n]) => (n / values.length) * Math.log(n / values.length)));

function quantile(values, level) {
  const sorted = values.toSorted((a, b) => a - b);
  const at = level * (sorted.length - 1);
  return sorted[Math.floor(at)] + (at % 1) * (sorted[Math.ceil(at)] - sorted[Math.floor(at)]);
}

/** A formula over the rows that have all of `columns`, if there are `fewest`. */
const of = (columns, fewest, formula) => (rows) => {
  const whole = rows.filter((row) => [...columns].every((name) => row[name] !== null));
  return whole.length < fewest ? null : formula(...[...columns].map((name) => whole.map((row) => row[name])));
};

const FORMULAS = {
  "rows()": (rows) => rows.length,
  "rows() when x > 0": (rows) => rows.filter(({ x }) => x > 0).length,
  "sum(x) when w == 'a'": (rows) => of("x", 1, sum)(rows.filter(({ w }) => w === "a")),
  "count(x)": of("x", 0, (x) => x.length),
  "mean(x)": of("x", 1, mean),
  "var(x)": of("x", 2, (x) => dot(x, x) / (x.length - 1)),
  "min(x)": of("x", 1, (x) => Math.min(...x)),
  "max(x)": of("x", 1, (x) => Math.max(...x)),
  "p30(x)": of("x", 1, (x) => quantile(x, 0.3)),
  "first(x)": of("x", 1, (x) => x[0]),
  "mode(x)": of("x", 1, mode),
  "distinct(y)": of("y", 0, (y) => new Set(y).size),
  "first(w)": of("w", 1, (w) => w[0]),
  "last(w)": of("w", 1, (w) => w.at(-1)),
  "mode(w)": of("w", 1, mode),
  "entropy(w)": of("w", 1, entropy),
  "distinct(w)": of("w", 0, (w) => new Set(w).size),
  "slope(y, x)": of("yx", 2, (y, x) => (varies(x) ? dot(y, x) / dot(x, x) : null)),
  "corr(y, x)": of("yx", 2, (y, x) => (varies(x) && varies(y) ? dot(y, x) / Math.sqrt(dot(x, x) * dot(y, y)) : null)),
};
const measures = Object.fromEntries(Object.keys(FORMULAS).map((text, i) => [`m${i}`, text]));
const SETTINGS = { key: "k", time: "t", warmup: 1, types: { x: "number", y: "number", w: "text", ok: "boolean" } };

const orGap = (values) => fc.option(values, { freq: 6 });
const number = orGap(fc.integer({ min: -9, max: 9 }).map((n) => n / 4));
const inputs = fc
  .array(
    fc.record({
      pause: fc.constantFrom(0, 0, 0, 0, 1, 1, 1, 2, 5, 40),
      k: fc.constantFrom(..."pppq"),
      x: number,
      y: number,
      w: orGap(fc.constantFrom(..."abcd")),
      ok: orGap(fc.constantFrom(true, true, false)),
    }),
    { minLength: 1, maxLength: 70, size: "max" },
  )
  .map((rows) => {
    let t = 1.7e9;
    return rows.map(({ pause, ...row }) => {
      t += pause;
      return { t, ...row };
    });
  });

const seconds = fc.integer({ min: 4, max: 90 }).map((n) => `${n}s`);
const kinds = fc
  .record(
    {
      window: fc.uniqueArray(fc.oneof(seconds, seconds, fc.integer({ min: 1, max: 30 })), {
        minLength: 2,
        maxLength: 3,
      }),
      includeCurrent: fc.boolean(),
      closed: fc.constantFrom("right", "left"),
      resolution: fc.constantFrom("1s", "3s", "4s"),
      when: fc.constant("ok"),
    },
    { requiredKeys: ["window", "includeCurrent", "closed", "resolution"] },
  )
  .chain(({ resolution, ...kind }) =>
    kind.window.some((span) => typeof span === "string")
      ? fc.constantFrom(kind, { ...kind, resolution })
      : fc.constant(kind),
  );

/** The rows in the window of `rows[index]`. */
function windowAt(rows, index, span, { includeCurrent, closed, resolution, when }) {
  const { k, t } = rows[index];
  const end = includeCurrent && closed !== "left" ? index + 1 : index;
  const history = rows.slice(0, end).filter((row) => row.k === k && (!when || row.ok));
  if (typeof span === "number") return history.slice(-span);
  const start = t - Number.parseInt(span, 10);
  const tile = Number.parseInt(resolution, 10);
  const isRecent = (time) =>
    resolution ? time >= Math.floor(start / tile) * tile : time > start || (closed === "left" && time === start);
  return history.filter((row) => isRecent(row.t) && (closed !== "left" || row.t < t));
}

function expectMeasures(output, window, suffix) {
  for (const [name, text] of Object.entries(measures)) {
    const [found, wanted] = [output[name + suffix], FORMULAS[text](window)];
    const isClose = typeof wanted === "number" && typeof found === "number" && Math.abs(found - wanted) < 1e-9;
    if (!isClose) expect(found, text + suffix).toBe(wanted);
  }
}

test("rolling windows of rows, of time and of tiles agree with a calculation from scratch", () => {
  fc.assert(
    fc.property(inputs, kinds, (rows, kind) => {
      for (const [index, output] of stream([rolling({ ...kind, measures })], rows, SETTINGS).rows.entries())
        for (const span of kind.window) expectMeasures(output, windowAt(rows, index, span, kind), `_${span}`);
    }),
    { numRuns: 60 },
  );
});

test("so do expanding ones", () => {
  fc.assert(
    fc.property(inputs, kinds, (rows, { includeCurrent, when }) => {
      const kind = { includeCurrent, ...(when && { when }) };
      for (const [index, output] of stream([expanding({ ...kind, measures })], rows, SETTINGS).rows.entries())
        expectMeasures(output, windowAt(rows, index, rows.length, kind), "");
    }),
    { numRuns: 10 },
  );
});

test("neither rows that are tried and undone, nor saving and loading, changes a bit", () => {
  fc.assert(
    fc.property(inputs, kinds, fc.constantFrom({}, { keyTtl: "30s" }, { maxKeys: 1 }), (rows, kind, limits) => {
      const steps = [rolling({ ...kind, measures }), expanding({ measures, suffix: "_ever" })];
      const expected = stream(steps, rows, { ...SETTINGS, ...limits }).rows;
      let pipeline = new Pipeline(steps, { ...SETTINGS, ...limits });
      pipeline.process(rows[0]);
      for (let index = 1; index < rows.length; index++) {
        if (index % 11 === 0) pipeline = Pipeline.fromJSON(JSON.stringify(pipeline));
        const tried = [rows.at(-1), rows[index]].map((row) => pipeline.peek(row));
        expect([tried[1], ...pipeline.process(rows[index])]).toEqual([expected[index], expected[index]]);
      }
    }),
    { numRuns: 25 },
  );
});
