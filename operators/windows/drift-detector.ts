import * as z from "zod";
import {
  count,
  defineOperator,
  historyOptions,
  keepOriginal,
  numberColumns,
  type Options,
  perColumnHistory,
  timeOption,
} from "../../src/core/contract/index.js";
import { Adwin } from "../../src/stats/drift/adwin.js";
import type { Detector } from "../../src/stats/drift/detector.js";
import { PageHinkley } from "../../src/stats/drift/page-hinkley.js";
import { StabilityMonitor } from "../../src/stats/drift/stability-monitor.js";

const DEFAULTS = {
  adwin: { delta: 0.002 },
  page_hinkley: { delta: 0.25, threshold: 50, minPeriods: 30 },
  psi: { threshold: 0.25, window: 500, nBins: 10 },
};

const settings = {
  delta: z
    .number()
    .positive()
    .optional()
    .describe(
      "For adwin, the chance of a false alarm at one test (0.002). For page_hinkley, the shift to overlook, in standard deviations (0.25).",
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
    .describe("For psi, the values in the reference, and in the window that is held against it (500)."),
  nBins: z.int().min(3).optional().describe("For psi, the number of bins (10)."),
};

const methodOptions = {
  method: z.enum(["adwin", "page_hinkley", "psi"]).default("adwin").describe("The test for a change."),
  ...settings,
};

function detectorsOf({ method, ...given }: Options<typeof methodOptions>): () => Detector {
  const filled = <Settings extends object>(defaults: Settings): Settings => ({ ...defaults, ...given });
  const [adwin, pageHinkley, psi] = [filled(DEFAULTS.adwin), filled(DEFAULTS.page_hinkley), filled(DEFAULTS.psi)];
  if (method === "adwin") return () => new Adwin(adwin.delta);
  return method === "psi" ? () => new StabilityMonitor(psi) : () => new PageHinkley(pageHinkley);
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
      "`2 * nBins / window`, so keep the threshold at five times that or more.",
    "All three take the values to be independent: a trend or a daily cycle is drift to them. Diff can take it out first.",
  ].join("\n\n"),
  learns: "history",
  accumulates: true,
  options: { ...numberColumns, ...methodOptions, ...historyOptions(), ...timeOption, ...keepOriginal },
  validate(options) {
    const { method, delta = 0, window = DEFAULTS.psi.window, nBins = DEFAULTS.psi.nBins } = options;
    const stray = Object.keys(settings).find((name) => name in options && !(name in DEFAULTS[method]));
    if (stray !== undefined)
      return `${method} has no setting ${stray}. It takes ${Object.keys(DEFAULTS[method]).join(", ")}.`;
    if (method === "adwin" && delta >= 1) return "for adwin, delta is a chance, and must be below 1.";
    return window < nBins
      ? `a window of ${window} cannot fill ${nBins} bins. Raise window, or lower nBins.`
      : undefined;
  },
  example: {
    params: { method: "page_hinkley", threshold: 2.5, minPeriods: 5 },
    input: ["latency", "10", "12", "10", "12", "30", "31", "30"],
    output: ["latency,latency_drift", "10,0", "12,0", "10,0", "12,0", "30,0", "31,1", "30,0"],
  },
  create: (step, options) =>
    perColumnHistory(step, options, step.numbers(), (column) => {
      const detectors = step.perKey(column.name, detectorsOf(options));
      return (out) => {
        const flag = out.derive(column, "drift");
        return (row, enters) => {
          const detector = enters ? detectors.current() : undefined;
          const x = column.values[row];
          if (Number.isNaN(x)) return flag.set(row, x);
          const changed = detector?.add(x) ?? false;
          flag.set(row, Number(changed));
          if (changed) step.reportDrift(row, column.name);
        };
      };
    }),
});
