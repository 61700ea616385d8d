import { hasNumbers } from "../../operators/inspection/column-summary.js";
import { isPlainObject } from "../core/spec/parse-options.js";
import { bulkOf } from "../stats/quantiles/histogram.js";
import { Quantiles } from "../stats/quantiles/quantiles.js";
import { cell, figure, frequency, measure, percent } from "./format.js";
import type { Bar, BarsPicture, HistogramPicture, Picture, Point, Sample, ScatterPicture } from "./picture.js";
import { type Fields, isNumbers, isTexts, numbersIn } from "./shapes.js";
import type { NamedProfile } from "./taps.js";
import { grouped, listed, plural } from "./words.js";

/** What a picture is drawn over: the rows that went into the step. */
interface Backdrop {
  profile(column: string): NamedProfile | undefined;
  /** This column, or else the step's first, against its target. */
  sample(column: string | undefined): Sample | undefined;
}

/** One part of what was learnt, with the name that it stands under, which is most often a column's. */
type Painter = (learnt: Fields, name: string | undefined, backdrop: Backdrop) => Picture | undefined;

const MOST_BARS = 12;

function titled(name: string | undefined, what: string): string {
  return name === undefined ? what : `${name}: ${what}`;
}

/** Bars by falling value. Of too many, those in the middle are left out. */
function ranked(title: string, all: readonly Bar[]): (Picture & BarsPicture) | undefined {
  if (all.length === 0) return undefined;
  const bars = all.toSorted((a, b) => b.value - a.value);
  if (bars.length <= 2 * MOST_BARS) return { kind: "bars", title, bars };
  const note = `The ${MOST_BARS} highest and the ${MOST_BARS} lowest of ${grouped(bars.length)}.`;
  return { kind: "bars", title, bars: [...bars.slice(0, MOST_BARS), ...bars.slice(-MOST_BARS)], note };
}

function barsOf(data: unknown): Bar[] {
  return numbersIn(data).map(([label, value]) => ({ label, value }));
}

function overHistogram(
  { profile }: Backdrop,
  name: string | undefined,
  what: string,
  marks: Pick<HistogramPicture, "cuts" | "bounds">,
): Picture | undefined {
  const column = name === undefined ? undefined : profile(name);
  if (column === undefined || !hasNumbers(column)) return undefined;
  const { histogram, type } = column;
  const values = (marks.bounds ?? marks.cuts ?? []).map((x) => (Number.isFinite(x) ? measure(x, type) : "none"));
  const note = marks.bounds
    ? `Lower ${values[0]}, upper ${values[1]}.`
    : `At ${listed(values, 11).replaceAll(", ", " · ")}.`;
  return { kind: "histogram", title: titled(name, what), histogram, type, ...marks, note };
}

/** Far outliers are left out, since they would flatten the lines. */
function overSample(sample: Sample, title: string, lines: ScatterPicture["lines"], cuts: readonly number[]): Picture {
  const bulk = sample.points.length === 0 ? [] : bulkOf(Quantiles.of(sample.points.map(([, y]) => y)));
  const heights = [...bulk, ...lines.flat().map(([, y]) => y)];
  const [low, high] = [Math.min(...heights), Math.max(...heights)];
  const points = sample.points.filter(([, y]) => y >= low && y <= high);
  const far = sample.points.length - points.length;
  const note = `${plural(sample.points.length, "sampled row")}${far > 0 ? `, of which ${grouped(far)} lie off the chart` : ""}.`;
  return { kind: "scatter", title, ...sample, points, lines, cuts, note };
}

function isBounds(data: unknown): data is { lower?: number; upper?: number } {
  return isPlainObject(data) && (typeof data.lower === "number" || typeof data.upper === "number");
}

function isCurve(data: unknown): data is Point[] {
  return Array.isArray(data) && data.length > 0 && data.every((point) => isNumbers(point) && point.length === 2);
}

const curve: Painter = ({ curve: points, splits }, name, { sample }) => {
  const rows = isCurve(points) ? sample(name) : undefined;
  if (!isCurve(points) || rows === undefined) return undefined;
  const title = `${rows.y} fitted on ${rows.x.name}`;
  return overSample(rows, title, [points], isNumbers(splits) ? splits : []);
};

const boundsByBin: Painter = ({ edges, bins }, name, { sample }) => {
  if (!isNumbers(edges) || !Array.isArray(bins) || bins.length !== edges.length - 1) return undefined;
  const rows = bins.some(isBounds) ? sample(name) : undefined;
  const lines = bins.flatMap((bin, i) =>
    (isBounds(bin) ? [bin.lower, bin.upper] : []).flatMap((y) =>
      y !== undefined && Number.isFinite(y) ? [[[edges[i], y] as const, [edges[i + 1], y] as const]] : [],
    ),
  );
  return rows && overSample(rows, `${rows.y}: bounds by ${rows.x.name}`, lines, edges);
};

const edges: Painter = ({ edges: cuts, bins }, name, backdrop) =>
  isNumbers(cuts) && !(Array.isArray(bins) && bins.some(isBounds))
    ? overHistogram(backdrop, name, plural(cuts.length - 1, "bin"), { cuts })
    : undefined;

const knots: Painter = ({ knots: cuts }, name, backdrop) =>
  isNumbers(cuts) ? overHistogram(backdrop, name, "knots", { cuts }) : undefined;

const bounds: Painter = (learnt, name, backdrop) =>
  isBounds(learnt)
    ? overHistogram(backdrop, name, "bounds", { bounds: [learnt.lower ?? -Infinity, learnt.upper ?? Infinity] })
    : undefined;

function frequencies(column: NamedProfile, title: string, isKept: (label: string) => boolean): Picture | undefined {
  const bars = frequencyBars(column).map((bar) => ({ ...bar, faint: !isKept(bar.label) }));
  return bars.length === 0 ? undefined : { kind: "bars", title: titled(column.name, title), bars };
}

const fill: Painter = ({ fill: value }, name, backdrop) => {
  const column = value === undefined || name === undefined ? undefined : backdrop.profile(name);
  if (column === undefined || column.missing === 0) return undefined;
  const what = `fill for ${plural(column.missing, "gap")}`;
  if (typeof value === "number" && hasNumbers(column)) return overHistogram(backdrop, name, what, { cuts: [value] });
  const picture = frequencies(column, what, (label) => label === cell(value));
  return picture && { ...picture, note: `Filled with "${cell(value)}".` };
};

const mapping: Painter = ({ mapping: values, categories }, name, { profile }) => {
  const all = barsOf(values);
  const column = all.length === 0 || name === undefined ? undefined : profile(name);
  const common = new Set(column?.commonest.map(({ value }) => String(value)));
  const bars = all.toSorted((a, b) => Number(common.has(b.label)) - Number(common.has(a.label))).slice(0, MOST_BARS);
  const total = typeof categories === "number" ? categories : all.length;
  const picture = ranked(titled(name, "mapping"), bars);
  return (
    picture && { ...picture, note: bars.length < total ? `${bars.length} of ${grouped(total)} categories.` : undefined }
  );
};

const categories: Painter = ({ categories: kept }, name, { profile }) => {
  const column = name === undefined ? undefined : profile(name);
  if (!isTexts(kept) || column === undefined) return undefined;
  // Parts of texts, such as n-grams, have no bar among the column's values.
  if (!frequencyBars(column).some(({ label }) => kept.includes(label))) return undefined;
  const picture = frequencies(column, `${grouped(kept.length)} of ${grouped(column.distinct)} kept`, (label) =>
    kept.includes(label),
  );
  return picture && { ...picture, note: `Kept: ${listed(kept, 20)}.` };
};

const scores: Painter = ({ scores: values, dropped, threshold }, name) => {
  if (!isTexts(dropped)) return undefined;
  const gone = new Set(dropped);
  const bars = barsOf(values).map((bar) =>
    gone.has(bar.label) ? { ...bar, faint: true, text: `${figure(bar.value)}, dropped` } : bar,
  );
  const picture = ranked(titled(name, `scores, ${plural(gone.size, "column")} dropped`), bars);
  return picture && { ...picture, mark: typeof threshold === "number" ? threshold : undefined };
};

const rules: Painter = ({ rules: texts }, name) =>
  isTexts(texts) && texts.length > 0 ? { kind: "rules", title: titled(name, "rules"), rules: texts } : undefined;

const importances: Painter = (learnt, name) => {
  const bars = barsOf(learnt.importances);
  return bars.length > 1 ? ranked(titled(name, "importances"), bars) : undefined;
};

const classes: Painter = (learnt, name) => ranked(titled(name, "rows of each class"), barsOf(learnt.classes));

const variance: Painter = ({ explainedVarianceRatio: shares, components }, name) => {
  if (!isNumbers(shares) || shares.length === 0) return undefined;
  const labels = isPlainObject(components) ? Object.keys(components) : [];
  const bars = shares.map((value, i) => ({ label: labels[i] ?? String(i), value, text: percent(value, 1) }));
  return ranked(titled(name, "variance explained"), bars);
};

const PAINTERS = [
  curve,
  boundsByBin,
  edges,
  knots,
  bounds,
  fill,
  mapping,
  categories,
  scores,
  importances,
  rules,
  classes,
  variance,
];

/** A column's commonest values. */
export function frequencyBars({ commonest, count }: NamedProfile): Bar[] {
  return commonest.map(({ value, count: times }) => ({
    label: cell(value),
    value: times,
    text: frequency(times, count),
  }));
}

/** Whether some picture of this needs a sample of points. */
export function needsSample(learnt: unknown): boolean {
  const fits = (part: unknown): boolean => isPlainObject(part) && (isCurve(part.curve) || Array.isArray(part.bins));
  return isPlainObject(learnt) && [learnt, ...Object.values(learnt)].some(fits);
}

/** The pictures for what a step has learnt, chosen by its shape, or else by the shapes of its parts. */
export function picturesOf(learnt: unknown, backdrop: Backdrop, name?: string, depth: number = 0): Picture[] {
  if (!isPlainObject(learnt) || depth > 2) return [];
  const own = PAINTERS.flatMap((paint) => paint(learnt, name, backdrop) ?? []);
  if (own.length > 0) return own;
  // What was learnt for each key would be drawn over the rows of all keys.
  const parts = Object.entries(learnt).filter(([key]) => depth === 0 || key !== "byKey");
  const pictures = parts.flatMap(([key, part]) => picturesOf(part, backdrop, key, depth + 1));
  return name === undefined
    ? pictures
    : pictures.map((picture) => ({ ...picture, title: `${picture.title} (${name})` }));
}
