import { linspace } from "../../stats/linspace.js";
import { Quantiles } from "../../stats/quantiles/quantiles.js";
import { countBelow } from "../../stats/search.js";
import { joinNeighbors } from "../clustering/join-neighbors.js";
import { sequence, take } from "../dataset.js";
import { chiSquareOfPair } from "../dependence/significance.js";
import { fitLogistic } from "../linear/logistic.js";
import { sum } from "../vectors.js";
import { type Cells, type Feature, type Features, featureValue } from "./features.js";
import { type Segmentation, SegmentScorer } from "./model.js";

const INITIAL_BINS = 20;
/** Chi-square with one degree of freedom, at the level of 1%: a column offers many cuts, so chance favours some. */
const CRITICAL = 6.635;
/** A bin may have a single class, and its coefficient would then run away. */
const RIDGE = 1;

/** Flags that share one coefficient. */
type Term = readonly Feature[];

/** Neighbouring levels that have become one, with their rows of each class. */
interface Group {
  readonly levels: readonly number[];
  readonly counts: Float64Array;
}

function tally(levels: readonly number[], labels: Float64Array, count: number): Group[] {
  const groups = Array.from({ length: count }, (_, level) => ({ levels: [level], counts: new Float64Array(2) }));
  for (const [i, level] of levels.entries()) if (level >= 0) groups[level].counts[labels[i]]++;
  return groups.filter(({ counts }) => sum(counts) > 0);
}

/** ChiMerge (Kerber 1992). */
function merged(groups: readonly Group[]): Group[] {
  return joinNeighbors(groups, {
    cost: (left, right) => chiSquareOfPair(left.counts, right.counts),
    join: (left, right) => ({
      levels: [...left.levels, ...right.levels],
      counts: left.counts.map((rows, i) => rows + right.counts[i]),
    }),
    proceed: (statistic) => statistic < CRITICAL,
  });
}

function numberTerms(column: number, rows: readonly Cells[], labels: Float64Array): Term[] {
  const values = rows.map((cells) => cells[column] as number);
  const cuts = [...new Set(Quantiles.of(values).quantiles(linspace(0, 1, INITIAL_BINS + 1).slice(1, -1)))];
  const bins = merged(
    tally(
      values.map((x) => countBelow(cuts, x)),
      labels,
      cuts.length + 1,
    ),
  );
  return bins.slice(1).map(({ levels: [first] }) => [{ column, kind: "above", threshold: cuts[first - 1] }]);
}

/** The group with the commonest category has no term, and so takes in those that have no flag. */
function categoryTerms(flags: readonly Feature[], rows: readonly Cells[], labels: Float64Array): Term[] {
  const levels = rows.map((cells) => flags.findIndex((flag) => featureValue(flag, cells) === 1));
  const rate = ({ counts }: Group): number => counts[1] / sum(counts);
  const groups = merged(tally(levels, labels, flags.length).sort((a, b) => rate(a) - rate(b)));
  groups.sort((a, b) => Math.min(...a.levels) - Math.min(...b.levels));
  return groups.slice(1).map((group) => group.levels.map((level) => flags[level]));
}

function termsFor(splitting: readonly Feature[], rows: readonly Cells[], labels: Float64Array): Term[] {
  return [...new Set(splitting.map(({ column }) => column))].flatMap((column) => {
    const own = splitting.filter((feature) => feature.column === column);
    return own[0].kind === "category" ? categoryTerms(own, rows, labels) : numberTerms(column, rows, labels);
  });
}

/** The same segments, each with a regression on bins and groups of categories of its own. It has 0 for the others' terms. */
export function treated(
  model: Segmentation & Features,
  rows: readonly Cells[],
  labels: Float64Array,
): Segmentation & Features {
  const scorer = new SegmentScorer(model);
  const segments = rows.map((cells) => scorer.segment(cells));
  const fits = model.logits.map((_, segment) => {
    const members = sequence(rows.length).filter((row) => segments[row] === segment);
    const [own, ownLabels] = [Array.from(members, (row) => rows[row]), take(labels, members)];
    const terms = termsFor(model.splitting, own, ownLabels);
    const columns = terms.map((term) =>
      Float64Array.from(own, (cells) => Number(term.some((flag) => featureValue(flag, cells) === 1))),
    );
    const [logit] = fitLogistic(columns, ownLabels, { penalty: RIDGE }).logits;
    return { logit, slopes: new Map(terms.flatMap((term, i) => term.map((flag) => [flag, logit.coefficients[i]]))) };
  });
  const terms = [...new Set(fits.flatMap(({ slopes }) => [...slopes.keys()]))];
  const logits = fits.map(({ logit, slopes }) => ({
    ...logit,
    coefficients: Float64Array.from(terms, (term) => slopes.get(term) ?? 0),
  }));
  return { ...model, terms, logits, isTreated: true };
}
