import { fitKMeans, nearestCenter } from "../../src/models/clustering/k-means.js";
import { supportVectors } from "../../src/models/linear/support-vectors.js";
import { fitStandardization } from "../../src/models/standardize.js";
import type { Random } from "../../src/stats/sampling/random.js";
import { countUpTo } from "../../src/stats/search.js";
import type { Offspring } from "./blocks.js";
import { Cloud, type Point } from "./cloud.js";

/** A point that new ones start from. */
export interface Seed {
  readonly point: Point;
  /** The points of its class that they may lie towards. */
  readonly neighbors: readonly Point[];
  /** How often it is drawn, against the others. */
  readonly weight: number;
  /** How far towards a neighbour they may lie, as a share of the way; below 0, away from it. */
  readonly reach: number;
}

interface Setting {
  readonly kNeighbors: number;
  readonly mNeighbors: number;
  readonly kind: "borderline_1" | "borderline_2";
  readonly outStep: number;
  readonly nClusters: number;
  readonly clusterBalanceThreshold: number | "auto";
  readonly densityExponent: number | "auto";
  readonly random: Random;
}

/** What tells the variants of SMOTE apart: where in a class they start from. */
type Seeding = (cloud: Cloud, label: string, setting: Setting) => Seed[];

/** The most rows on each side that the support vector machine is fitted on. */
const MOST_SVM_ROWS = 2000;

function seedsAmong(own: Cloud, { kNeighbors }: Setting): Seed[] {
  return own.points.map((point, place) => {
    const neighbors = own.neighbors(place, kNeighbors).map((other) => own.points[other]);
    return { point, neighbors, weight: 1, reach: 1 };
  });
}

/** Chawla, Bowyer, Hall and Kegelmeyer (2002). */
const smote: Seeding = (cloud, label, setting) => seedsAmong(cloud.ofClass(label), setting);

/** SMOTE's seeds, each changed according to its place in the cloud. */
function adjusted(cloud: Cloud, label: string, setting: Setting, adjust: (place: number) => Partial<Seed>): Seed[] {
  const places = cloud.placesOf(label);
  return smote(cloud, label, setting).map((seed, i) => ({ ...seed, ...adjust(places[i]) }));
}

/** He, Bai, Garcia and Li (2008): the more of a point's neighbours are of other classes, the more it is drawn. */
const adasyn: Seeding = (cloud, label, setting) =>
  adjusted(cloud, label, setting, (place) => ({ weight: cloud.foreignShare(place, setting.kNeighbors) }));

function halfway({ label, values }: Point, other: Point): Point {
  return { label, values: values.map((x, j) => x / 2 + other.values[j] / 2) };
}

/**
 * Han, Wang and Mao (2005): points with at least half of their neighbours in other classes, but not all.
 * The second kind also goes towards those, up to half of the way.
 */
const borderline: Seeding = (cloud, label, setting) =>
  adjusted(cloud, label, setting, (place) => {
    const foreign = cloud.foreignShare(place, setting.mNeighbors);
    const weight = Number(foreign >= 0.5 && foreign < 1);
    if (weight === 0 || setting.kind === "borderline_1") return { weight };
    const neighbors = cloud.neighbors(place, setting.kNeighbors).map((other) => cloud.points[other]);
    return {
      neighbors: neighbors.map((other) => (other.label === label ? other : halfway(cloud.points[place], other))),
    };
  });

/** Nguyen, Cooper and Kamei (2011): support vectors, which grow outwards where other classes are few. */
const svm: Seeding = (cloud, label, setting) => {
  const isOwn = (place: number): boolean => cloud.points[place].label === label;
  const shuffled = setting.random.shuffle([...cloud.points.keys()]);
  const places = [true, false].flatMap((side) =>
    shuffled.filter((place) => isOwn(place) === side).slice(0, MOST_SVM_ROWS),
  );
  const signs = Float64Array.from(places, (place) => (isOwn(place) ? 1 : -1));
  const supports = new Set(supportVectors(cloud.columnsAt(places), signs).map((row) => places[row]));
  return adjusted(cloud, label, setting, (place) => {
    if (!supports.has(place)) return { weight: 0 };
    const foreign = cloud.foreignShare(place, setting.mNeighbors);
    return { weight: Number(foreign < 1), reach: foreign >= 0.5 ? 1 : -setting.outStep };
  });
};

/** Douzas, Bacao and Last (2018): within the clusters that the class holds half of, or else the most of; sparse ones get more. */
const kMeans: Seeding = (cloud, label, setting) => {
  const model = fitKMeans(cloud.columns, setting.nClusters, setting.random);
  const members = model.centers.map((): Point[] => []);
  for (const point of cloud.points) members[nearestCenter(model, point.values)].push(point);
  const clusters = members.flatMap((all) => {
    const own = all.filter((point) => point.label === label);
    return own.length > 1 ? [{ own: new Cloud(own), share: own.length / all.length }] : [];
  });
  const { clusterBalanceThreshold: threshold, densityExponent } = setting;
  const least = threshold === "auto" ? Math.min(0.5, Math.max(...clusters.map(({ share }) => share))) : threshold;
  const exponent = densityExponent === "auto" ? cloud.columns.length : densityExponent;
  const chosen = clusters.filter(({ share }) => share >= least).map(({ own }) => own);
  const spreads = chosen.map(({ columns }) => Math.hypot(...fitStandardization(columns).scales));
  return chosen.flatMap((own, i) => {
    const sparsity = (spreads[i] / Math.max(...spreads)) ** exponent / own.points.length;
    return seedsAmong(own, setting).map((seed) => ({ ...seed, weight: sparsity / own.points.length }));
  });
};

export const SEEDINGS = {
  smote,
  adasyn,
  borderline_smote: borderline,
  svm_smote: svm,
  kmeans_smote: kMeans,
  smote_tomek: smote,
};

/** New points, each on the line through a seed and one of its neighbours. A seed that has none is copied. */
export function synthesize(seeds: readonly Seed[], count: number, random: Random): Offspring[] {
  let total = 0;
  const cumulative = seeds.map(({ weight }) => {
    total += weight;
    return total;
  });
  return Array.from({ length: count }, () => {
    const { point, neighbors, reach } = seeds[countUpTo(cumulative, random.next() * total)];
    const { values: towards } = neighbors[random.int(neighbors.length)] ?? point;
    const step = reach * random.next();
    return { parent: point, label: point.label, values: point.values.map((x, j) => x + step * (towards[j] - x)) };
  });
}
