import * as z from "zod";
import {
  type Column,
  count,
  defineOperator,
  historyOf,
  historyOptions,
  keepOriginal,
  numberColumns,
  type Options,
  quote,
  type StepContext,
  TRAITS,
  timeOption,
} from "../../src/core/contract/index.js";
import { Adwin } from "../../src/stats/drift/adwin.js";
import type { Detector } from "../../src/stats/drift/detector.js";
import { chanceOfGap, KolmogorovSmirnov } from "../../src/stats/drift/kolmogorov-smirnov.js";
import { PageHinkley } from "../../src/stats/drift/page-hinkley.js";
import { CategoryMonitor, StabilityMonitor } from "../../src/stats/drift/stability-monitor.js";
import { textFingerprint } from "../../src/stats/hashing/fingerprint.js";
import { DriftReferences } from "./drift-references.js";

const DEFAULTS = {
  adwin: { delta: 0.002 },
  page_hinkley: { delta: 0.25, threshold: 50, minPeriods: 30 },
  psi: { threshold: 0.25, window: 500, nBins: 10 },
  ks: { delta: 0.00001, window: 500 },
};

const settings = {
  delta: z
    .number()
    .positive()
    .optional()
    .describe(
      "For adwin and ks, the chance of a false alarm at one test (0.002, 0.00001). For page_hinkley, the shift to overlook, in standard deviations (0.25).",
    ),
  threshold: z
    .number()
    .positive()
    .optional()
    .describe(
      "What counts as drift: for page_hinkley a running sum of standard deviations (50), for psi an index (0.25).",
    ),
  minPeriods: count.optional().describe("For page_hinkley, the values to see before an alarm (30)."),
  window: count
    .optional()
    .describe("For psi and ks, the values in the reference, and in the window that is held against it (500)."),
  nBins: z.int().min(3).optional().describe("For psi, the number of bins (10)."),
};

const methodOptions = {
  method: z.enum(["adwin", "page_hinkley", "psi", "ks"]).default("adwin").describe("The test for a change."),
  ...settings,
};

function detectorsOf({ method, ...given }: Options<typeof methodOptions>): () => Detector {
  const filled = <Settings extends object>(defaults: Settings): Settings => ({ ...defaults, ...given });
  const [adwin, pageHinkley, psi] = [filled(DEFAULTS.adwin), filled(DEFAULTS.page_hinkley), filled(DEFAULTS.psi)];
  if (method === "adwin") return () => new Adwin(adwin.delta);
  if (method === "ks") return () => new KolmogorovSmirnov(filled(DEFAULTS.ks));
  return method === "psi" ? () => new StabilityMonitor(psi) : () => new PageHinkley(pageHinkley);
}

/** A column as a series of numbers, with the detectors to watch it. */
function seriesOf(
  step: StepContext,
  column: Column,
  options: Options<typeof methodOptions>,
): { at(row: number): number; create(): Detector } {
  if (!TRAITS[column.type].pickedAs.includes("category")) {
    const [{ values }] = step.numbers([column]);
    return { at: (row) => values[row], create: detectorsOf(options) };
  }
  if (options.method !== "psi")
    step.fail(
      `column ${quote(column.name)} is of type ${column.type}. For categories, the method is psi (--method psi).`,
    );
  const [{ values }] = step.categories([column]);
  const { threshold = DEFAULTS.psi.threshold, window = DEFAULTS.psi.window, nBins = DEFAULTS.psi.nBins } = options;
  return {
    at: (row) => (values[row] === undefined ? Number.NaN : textFingerprint(values[row])),
    create: () => new CategoryMonitor({ threshold, window, nBins }),
  };
}

function startedFrom(sample: readonly number[] | undefined, detector: Detector): Detector {
  if (sample !== undefined && detector.startFrom !== undefined) detector.startFrom(sample);
  else for (const x of sample ?? []) detector.add(x);
  return detector;
}

export const driftDetector = defineOperator({
  name: "DriftDetector",
  summary: "Flags the row at which a column is found to have changed, and reports it as an event.",
  notes: [
    "Appends `{column}_drift`: 1 on the row that raises the alarm, 0 on others, and a gap at a gap. The detector " +
      "then starts afresh, so a lasting shift is flagged once. No method depends on the unit of the values.",
    "- `adwin` compares the mean of the newer values with that of the older, for many ways to part them, at every " +
      "16th value. Its memory grows with the logarithm of the values since the last alarm.\n" +
      "- `page_hinkley` adds up how far the values lie above, or below, their running mean, in standard deviations " +
      "and at most 4 for one value.\n" +
      "- `psi` takes the first `window` values as its reference, and finds the population stability index of the " +
      "latest `window`. It also sees a change of spread or shape. Chance alone gives an index of about " +
      "`2 * nBins / window`, so keep the threshold at five times that or more. It is the one method for " +
      "categories, which must be named in `columns`: the reference's commonest have a bin each, and the others share one.\n" +
      "- `ks` holds the same two windows against each other by the two-sample Kolmogorov-Smirnov test, with exact p-values, " +
      "at every value.",
    "`fit` keeps a sample of `window` (or 500) training values in the model, for each of up to 200 keys, and under `apply` a " +
      "detector starts from it. A key that had fewer than 100 values, and fewer than `window`, takes its own reference.",
    "All four take the values to be independent: a trend or a daily cycle is drift to them. Diff can take it out first.",
  ].join("\n\n"),
  learns: "history",
  findsTypes: true,
  accumulates: true,
  options: { ...numberColumns, ...methodOptions, ...historyOptions(), ...timeOption, ...keepOriginal },
  validate(options) {
    const { method, delta = 0, window = DEFAULTS.psi.window, nBins = DEFAULTS.psi.nBins } = options;
    const stray = Object.keys(settings).find((name) => name in options && !(name in DEFAULTS[method]));
    if (stray !== undefined)
      return `${method} has no setting ${stray}. It takes ${Object.keys(DEFAULTS[method]).join(", ")}.`;
    if (method !== "page_hinkley" && delta >= 1) return `for ${method}, delta is a chance, and must be below 1.`;
    if (method === "ks" && chanceOfGap(window, window) >= (delta || DEFAULTS.ks.delta))
      return `with a window of ${window}, no difference is as unlikely as delta. Raise one of them.`;
    return method === "psi" && window < nBins
      ? `a window of ${window} cannot fill ${nBins} bins. Raise window, or lower nBins.`
      : undefined;
  },
  example: {
    params: { method: "page_hinkley", threshold: 2.5, minPeriods: 5 },
    input: ["latency", "10", "12", "10", "12", "30", "31", "30"],
    output: ["latency,latency_drift", "10,0", "12,0", "10,0", "12,0", "30,0", "31,1", "30,0"],
  },
  create(step: StepContext, options) {
    const columns = step.choose(options.columns === undefined ? "number" : "any");
    const references = new DriftReferences(step, columns, options.window ?? DEFAULTS.psi.window);
    const history = historyOf(step, options);
    // A key's detectors are made when its first row comes, and also when they are about to be loaded.
    let rowInHand: number | undefined;
    const watched = columns.map((column) => {
      const { at, create } = seriesOf(step, column, options);
      const detectors = step.perKey(column.name, () =>
        startedFrom(rowInHand === undefined ? undefined : references.of(column, rowInHand), create()),
      );
      return { column, at, detectors };
    });
    return {
      learn(row) {
        if (step.wholeInput && history.enters(row))
          for (const { column, at } of watched) references.add(column, row, at(row));
      },
      bind(out) {
        const flags = watched.map(({ column }) => history.outputs(out).derive(column, "drift").whole());
        return (row) => {
          const enters = history.enters(row);
          rowInHand = step.isWarmup(row) ? undefined : row;
          for (let i = 0; i < watched.length; i++) {
            const { column, at, detectors } = watched[i];
            const detector = enters ? detectors.current() : undefined;
            const x = at(row);
            const changed = !Number.isNaN(x) && (detector?.add(x) ?? false);
            flags[i].set(row, Number.isNaN(x) ? x : Number(changed));
            if (changed) step.reportDrift(row, column.name);
          }
          rowInHand = undefined;
        };
      },
    };
  },
});
