import { TRAITS } from "../core/data/column-types.js";
import { milliseconds } from "../core/time/duration.js";
import type { Feature } from "./features.js";
import type { Menu, Move } from "./moves.js";
import type { TableColumn } from "./table.js";
import type { Timeline } from "./timeline.js";
import type { Treatment } from "./treatments.js";

const LENGTHS = [
  ...["10ms", "100ms", "1s", "2s", "5s", "10s", "30s", "1m", "2m", "5m", "10m", "15m", "30m"],
  ...["1h", "2h", "3h", "6h", "12h", "1d", "2d", "3d", "7d", "14d", "30d", "60d", "90d", "180d", "365d", "730d"],
];
/** How many lengths a measure is tried with at first. Those near a good one follow. */
const FIRST_LENGTHS = 5;
const LAST_ROWS = [1, 3, 10];
const MOST_NUMBERS = 5;
const MOST_CATEGORIES = 3;
/** Of a category or of the label, to count each. */
const MOST_VALUES = 6;

export const LABEL_WINDOW = "mean of earlier labels";

/** Measures by name, as expressions, to be taken over windows of time. */
interface Measured {
  readonly change: string;
  readonly measures: Readonly<Record<string, string>>;
  readonly params?: Readonly<Record<string, unknown>>;
}

/** A column, as an expression names it. */
function written({ name }: TableColumn): string {
  const isPlain = /^[a-z_]\w*$/i.test(name) && !/^(?:and|or|not|in|when|true|false|null)$/.test(name);
  return isPlain ? name : `\`${name.replace(/[\\`]/g, "\\$&")}\``;
}

/** For each value of a column, a name and the condition that a row has it. */
function conditionsOn(column: TableColumn): [string, string][] {
  const cells = [...new Set(column.values)].flatMap((value) =>
    typeof value === "number" ? TRAITS[column.type].toCell(value) : (value ?? []),
  );
  return cells.sort().map((cell) => [`${column.name}_${cell}`, `${written(column)} == ${JSON.stringify(cell)}`]);
}

/** From what holds a key's quickest rows, up to what leaves most of the sample with a full window. */
function lengthsFor({ waits, span }: Timeline): string[] {
  const positive = waits.filter((wait) => wait > 0);
  const [quick, usual] = [0.05, 0.5].map((share) => positive[Math.floor(share * positive.length)]);
  const longest = Math.min(span / 4, 1000 * usual);
  return LENGTHS.filter((length) => milliseconds(length) > quick && milliseconds(length) <= longest);
}

/** The middles of some equal parts of a list. */
function spread(lengths: readonly string[]): string[] {
  const count = Math.min(FIRST_LENGTHS, lengths.length);
  return Array.from({ length: count }, (_, i) => lengths[Math.floor(((i + 0.5) * lengths.length) / count)]);
}

/** A move's `columns` are here the windows, so that each can be taken out again. */
function rolling({ change, measures, params }: Measured): Treatment {
  return {
    stage: "windows",
    name: change,
    apply(recipe, windows) {
      // Rolling adds the window to the names only if it has several.
      const ending = windows.length > 1 ? "" : `_${windows[0]}`;
      const named = Object.fromEntries(Object.entries(measures).map(([name, measure]) => [name + ending, measure]));
      const window = windows.map((length) => (LENGTHS.includes(length) ? length : Number(length)));
      return recipe.add("windows", "Rolling", { window, measures: named, ...params });
    },
  };
}

const timeSince: Treatment = {
  stage: "windows",
  name: "time since the key's last row",
  apply: (recipe) => recipe.add("windows", "TimeSince", {}),
};

/** A ratio to a mean that may be near 0 would be noise, so a column with negative values gets the difference. */
function againstMean(feature: Feature): Move {
  const [word, sign] = feature.moments.min >= 0 ? ["ratio to", "/"] : ["difference from", "-"];
  const mean = { ...feature, name: `${feature.name}_key_mean` };
  const expressions = { [`${feature.name}_vs_key_mean`]: `${written(feature)} ${sign} ${written(mean)}` };
  const apply: Treatment["apply"] = (recipe) =>
    recipe
      .add("windows", "Expanding", { measures: { [mean.name]: `mean(${written(feature)})` }, includeCurrent: false })
      .add("compare", "Derive", { expressions });
  return { treatment: { stage: "windows", name: `${word} the key's mean`, apply }, columns: [feature.name] };
}

/** With `closed: left` a row sees neither its own label nor any other of the same instant. */
function earlierLabels(target: TableColumn, classes: number): Measured[] {
  if (classes > MOST_VALUES) return [];
  const terms = classes === 0 ? [[target.name, written(target)]] : conditionsOn(target).slice(classes === 2 ? 1 : 0);
  const measures = Object.fromEntries(terms.map(([name, term]) => [`${name}_mean`, `mean(${term})`]));
  return [{ change: LABEL_WINDOW, measures, params: { closed: "left" } }];
}

function ofCategory(feature: Feature): Measured {
  const { name, distinct } = feature;
  if (distinct > MOST_VALUES)
    return { change: `distinct ${name}`, measures: { [`${name}_distinct`]: `distinct(${written(feature)})` } };
  const counts = conditionsOn(feature).map(([value, condition]) => [`${value}_rows`, `rows() when ${condition}`]);
  return { change: `count of each ${name}`, measures: Object.fromEntries(counts) };
}

/** Tries windows over each key's history before the rest of a menu. Given `target`, those are also over earlier labels. */
export function withWindows(menu: Menu, timeline: Timeline, target: TableColumn | undefined): Menu {
  const lengths = lengthsFor(timeline);
  const overTime = (measured: Measured): Move[] =>
    lengths.length === 0 ? [] : [{ treatment: rolling(measured), columns: spread(lengths), isDivisible: true }];
  return {
    start: menu.start,
    *broad(features, circumstances) {
      const own = features.filter(({ role }) => role === undefined);
      const numbers = own.filter(({ kind }) => kind === "number").slice(0, MOST_NUMBERS);
      const categories = own.filter(({ kind }) => kind === "category").sort((a, b) => a.distinct - b.distinct);
      yield* overTime({ change: "count of rows", measures: { rows: "rows()" } });
      yield { treatment: timeSince, columns: [] };
      for (const feature of numbers) {
        const [{ name }, x] = [feature, written(feature)];
        yield againstMean(feature);
        yield* overTime({ change: `sum of ${name}`, measures: { [`${name}_sum`]: `sum(${x})` } });
        const measures = { [`${name}_mean_last`]: `mean(${x})` };
        const treatment = rolling({ change: `mean of the last ${name}`, measures, params: { includeCurrent: false } });
        yield { treatment, columns: LAST_ROWS.map(String), isDivisible: true };
      }
      yield* categories.slice(0, MOST_CATEGORIES).map(ofCategory).flatMap(overTime);
      if (target !== undefined) yield* earlierLabels(target, circumstances.classes).flatMap(overTime);
      yield* menu.broad(features, circumstances);
    },
    *fine(features, kept) {
      for (const { treatment, columns } of kept.filter((move) => move.treatment.stage === "windows")) {
        const isNear = (_: string, i: number): boolean =>
          lengths.slice(Math.max(0, i - 2), i + 3).some((length) => columns.includes(length));
        const near = lengths.filter(isNear).filter((length) => !columns.includes(length));
        if (near.length > 0) yield { treatment, columns: near, isDivisible: true };
      }
      yield* menu.fine(features, kept);
    },
  };
}
