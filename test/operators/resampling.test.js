import { describe, expect, test } from "vitest";
import { oversample, Pipeline, standardScaler, trainTestSplit, undersample } from "../../src/index.js";
import { Random } from "../../src/stats/sampling/random.js";
import { column, drive, parseLines, stream, TextRun, table } from "../support/run.js";

/** Two clouds that overlap. The text `id` tells which row a new one was made from. */
function clouds(count, rareShare = 0.15, rareFrom = 0) {
  const random = new Random(5);
  return Array.from({ length: count }, (_, i) => {
    const rare = random.next() < rareShare && i >= rareFrom;
    return { id: `r${i}`, a: random.normal() + 2 * rare, b: random.normal(), y: rare ? "rare" : "common" };
  });
}

const rows = clouds(400);
const run = (step, input = rows, options = {}) => stream(step, input, { target: "y", ...options });
const ofClass = (list, label) => list.filter(({ y }) => y === label);
const rareShare = (list) => ofClass(list, "rare").length / list.length;
const rare = ofClass(rows, "rare");
const distance = (p, q) => Math.hypot(p.a - q.a, p.b - q.b);
const nearest = (p, among, k) =>
  among
    .filter((q) => q !== p)
    .sort((q, r) => distance(p, q) - distance(p, r))
    .slice(0, k);
const foreign = (p, k) => nearest(p, rows, k).filter(({ y }) => y !== p.y).length;

function isLinked(p, among) {
  const [q] = nearest(p, among, 1);
  return q.y !== p.y && nearest(q, among, 1)[0] === p;
}

/** The new rows, each with its parent and its place along the line to one of that one's neighbours. */
function offspring(params, input = rows) {
  const parents = new Map(input.map((row) => [row.id, row]));
  return run(oversample(params), input).rows.flatMap((child) => {
    const parent = parents.get(child.id);
    if (distance(child, parent) === 0) return [];
    const steps = nearest(parent, ofClass(input, parent.y), params.kNeighbors ?? 5).flatMap((other) => {
      const step = (child.a - parent.a) / (other.a - parent.a);
      return Math.abs(parent.b + step * (other.b - parent.b) - child.b) < 1e-9 ? [step] : [];
    });
    return [{ child, parent, step: steps[0] }];
  });
}

const isBetween = ({ step }) => step > 0 && step < 1;
const ADDING = ["random", "smote", "adasyn", "borderline_smote", "svm_smote", "kmeans_smote"];
const AIMING = [
  ...ADDING.map((method) => [oversample, { method }]),
  [undersample, { method: "random" }],
  [undersample, { method: "random", replacement: true }],
  ...[1, 2].map((version) => [undersample, { method: "near_miss", version }]),
];
const CLEANING = [
  [undersample, { method: "near_miss", version: 3 }],
  [oversample, { method: "smote_tomek" }],
  [undersample, { method: "tomek_links" }],
  [undersample, { method: "edited_nearest_neighbours" }],
];
const cases = (list) =>
  list.map(([operator, params]) => [
    `${operator.definition.name} ${Object.values(params).join(" ")}`,
    (more) => operator({ ...params, ...more }),
  ]);

describe.each(cases(AIMING))("%s", (_, step) => {
  test("reaches the ratio within the warm-up", () => {
    const sized = step().transformer === "Oversample" ? { rare: 99 } : { common: 99 };
    expect(ofClass(run(step({ classSizes: sized })).rows, Object.keys(sized)[0])).toHaveLength(99);
    expect(rareShare(run(step()).rows)).toBe(0.5);
    expect(rareShare(run(step({ ratio: 0.5 })).rows)).toBeCloseTo(1 / 3, 2);
    expect(rareShare(run(step({ ratio: { rare: 0.3 } })).rows)).toBeCloseTo(0.3, 2);
  });

  test("reaches it on a stream, though the warm-up lacks the rare class", () => {
    const { rows: output, warnings } = run(step({ blockSize: 300 }), clouds(3000, 0.15, 60), { warmup: 50 });
    const unbalanced = output.findIndex(({ y }) => y === "rare");
    expect(Math.abs(rareShare(output.slice(unbalanced)) - 0.5)).toBeLessThan(0.025);
    expect(warnings.join()).toMatch(/one class "common".*"rare" was not in the warm-up/);
  });

  test("makes three classes equal, gaps or not", () => {
    const input = rows.map((row, i) => ({ ...row, y: i % 4 === 0 ? "third" : row.y, b: i % 7 === 0 ? null : row.b }));
    const output = run(step(), input).rows;
    expect(new Set(["rare", "third", "common"].map((label) => ofClass(output, label).length)).size).toBe(1);
  });
});

describe.each(cases([...AIMING, ...CLEANING]))("%s", (_, step) => {
  const steps = [trainTestSplit(), step({ blockSize: 90 }), standardScaler()];
  const options = { target: "y", warmup: 150 };

  test("lets each test row through once, and learns nothing from it", () => {
    const parts = column(run(trainTestSplit()).rows, "split");
    const spoilt = rows.map((row, i) => (parts[i] === "test" ? { ...row, a: 2, y: "leak" } : row));
    const [clean, other] = [rows, spoilt].map((input) => run(steps, input, options).rows);
    const part = (output, name) => output.filter(({ split }) => split === name);
    expect(part(other, "train")).toEqual(part(clean, "train"));
    expect(column(part(clean, "test"), "id")).toEqual(column(rows, "id").filter((_, i) => parts[i] === "test"));
  });

  test("orders train and test rows the same however the input is cut", () => {
    const text = rows.map((row) => `${JSON.stringify(row)}\n`).join("");
    expect(parseLines(TextRun.of({ ...options, steps }, { to: "ndjson" }).over(text))).toEqual(
      run(steps, rows, options).rows,
    );
  });

  test("once frozen, lets out the rows that later steps were fitted on, and then each row at once", () => {
    const pipeline = new Pipeline([step(), standardScaler()], { ...options, freeze: true });
    const warmup = column(
      rows.slice(0, 150).flatMap((row) => pipeline.process(row)),
      "a",
    );
    expect(warmup.reduce((total, a) => total + a)).toBeCloseTo(0, 9);
    for (const row of rows.slice(150, 200)) expect(column(pipeline.process(row), "id")).toEqual([row.id]);
  });

  test("its model passes every row unchanged, labelled or not", () => {
    const model = Pipeline.fromJSON(JSON.stringify(new Pipeline(step(), options).fit(rows)), { freeze: true });
    const input = [...rows, { id: "new", a: 1, b: 2 }];
    expect(drive(model, input)).toEqual(input);
  });

  test("copes with one row, and with constant columns", () => {
    expect(run(step(), rows.slice(0, 1)).rows).toEqual(rows.slice(0, 1));
    const flat = run(
      step(),
      rows.slice(0, 60).map((row) => ({ ...row, a: 1, b: 1 })),
    );
    expect(new Set(column(flat.rows, "a"))).toEqual(new Set([1]));
  });
});

describe("Oversample", () => {
  test("random adds only copies of the smaller class", () => {
    const output = run(oversample({ method: "random" })).rows;
    expect([...new Map(output.map((row) => [JSON.stringify(row), row])).values()]).toEqual(rows);
    expect(ofClass(output, "common")).toEqual(ofClass(rows, "common"));
  });

  test("smote puts each point between a row and one of its k neighbours of the same class", () => {
    const added = offspring({ kNeighbors: 2 });
    expect(added).toHaveLength(rows.length - 2 * rare.length);
    expect(added.every((row) => isBetween(row) && row.child.y === "rare")).toBe(true);
  });

  test("adasyn makes more from rows among the other class, and none from those far from it", () => {
    const added = offspring({ method: "adasyn" });
    const perParent = (count) =>
      added.filter(({ parent }) => foreign(parent, 5) === count).length /
      rare.filter((p) => foreign(p, 5) === count).length;
    expect(added.every(isBetween)).toBe(true);
    expect(perParent(0)).toBe(0);
    expect(perParent(4)).toBeGreaterThan(2 * perParent(1));
  });

  test("borderline_smote starts from just the rows in danger", () => {
    const parents = new Set(column(offspring({ method: "borderline_smote", mNeighbors: 8 }), "parent"));
    expect(parents).toEqual(new Set(rare.filter((p) => foreign(p, 8) >= 4 && foreign(p, 8) < 8)));
  });

  test("svm_smote starts near the boundary: inwards where it is crowded, else outwards", () => {
    const added = offspring({ method: "svm_smote" });
    for (const { parent, step } of added) {
      expect(foreign(parent, 10)).toBeLessThan(10);
      expect(foreign(parent, 10) >= 5 ? step > 0 && step < 1 : step < 0 && step > -0.5).toBe(true);
    }
    expect(new Set(column(added, "step").map(Math.sign)).size).toBe(2);
    expect(new Set(column(added, "parent")).size).toBeLessThan(0.8 * rare.length);
  });

  test("kmeans_smote stays in the class's own clusters, and favours the sparse one", () => {
    const island = (at, spread) =>
      rare.slice(0, 12).map(({ id, a, b, y }) => ({ id: `${id}@${at}`, a: at + spread * a, b: spread * b, y }));
    const input = [...ofClass(rows, "common"), ...rare.slice(0, 4), ...island(40, 0.1), ...island(-40, 0.3)];
    const places = offspring({ method: "kmeans_smote" }, input).map(({ child }) => child.a);
    expect(places.every((a) => Math.abs(Math.abs(a) - 40) < 3)).toBe(true);
    expect(places.filter((a) => a < 0).length).toBeGreaterThan(0.75 * places.length);
  });

  test("smote_tomek is smote without both ends of each Tomek link", () => {
    const plain = run(oversample()).rows;
    const cleaned = run(oversample({ method: "smote_tomek" })).rows;
    expect(cleaned).toEqual(plain.filter((p) => !isLinked(p, plain)));
    expect(cleaned.length).toBeLessThan(plain.length);
    expect(rareShare(cleaned)).toBe(0.5);
  });

  test("falls back on smote where there is no border, and on copies of a lone row", () => {
    const apart = run(
      oversample({ method: "adasyn" }),
      rows.map((row) => (row.y === "rare" ? { ...row, a: row.a + 99 } : row)),
    );
    expect([rareShare(apart.rows), apart.warnings]).toEqual([0.5, [expect.stringContaining("smote is used")]]);
    const lone = run(oversample(), table({ a: [1, 2, 3, 9], y: [0, 0, 0, 1] }));
    expect([column(lone.rows, "a"), lone.warnings]).toEqual([[1, 2, 3, 9, 9, 9], [expect.stringContaining("copied")]]);
  });

  test("leaves the spelling of the original rows, and the columns that are not named", () => {
    const steps = [oversample({ columns: "a", target: "y" })];
    const lines = TextRun.of({ steps }).over("a,n,y\n1.0,1,p\n2.0,2,p\n3.0,3,p\n7.50,04,q\n8.50,04,q\n").split("\n");
    expect(lines.filter((line) => !/^[78]\.\d{5,},04,q$/.test(line)).join(" ")).toBe(
      "a,n,y 1.0,1,p 2.0,2,p 3.0,3,p 7.50,04,q 8.50,04,q ",
    );
  });

  test.each(["random", "smote"])("%s keeps to blockSize, however far behind a class is", (method) => {
    const pipeline = new Pipeline(oversample({ method, blockSize: 20 }), { target: "y", warmup: 10 });
    const bursts = clouds(3000, 0.15, 2500).map((row) => pipeline.process(row).length);
    expect(Math.max(...bursts)).toBeLessThanOrEqual(method === "random" ? 20 : 60);
    const { rowsIn, rowsOut, added } = pipeline.summary();
    expect(rowsIn + added - rowsOut).toBeLessThan(20);
  });

  test("says what is wrong with a target, the columns or a ratio", () => {
    expect(() => run(oversample({ target: "a" }))).toThrow(/step 1 .*too many different values/);
    expect(() => run(oversample(), table({ a: [1], y: [null] }))).toThrow(/step 1 .*has no label/);
    expect(() => run(oversample(), table({ c: ["x", "z"], y: [0, 1] }))).toThrow("needs numeric columns");
    expect(() => oversample({ ratio: { a: 0.7, b: 0.7 } })).toThrow("more than 1");
    expect(run(oversample({ ratio: { rate: 0.4 } })).warnings).toEqual([
      expect.stringContaining('Did you mean "rare"?'),
    ]);
  });
});

describe("Undersample", () => {
  const common = ofClass(rows, "common");
  const kept = (params) => ofClass(run(undersample(params)).rows, "common");
  const meanDistance = (p, others) => others.reduce((total, q) => total + distance(p, q), 0) / others.length;
  const least = (among, measure) => new Set(among.toSorted((p, q) => measure(p) - measure(q)).slice(0, rare.length));

  test("random keeps the smaller class whole, draws from all along the larger, and reports the rest", () => {
    const { rows: output, dropped } = run(undersample());
    expect(ofClass(output, "rare")).toEqual(rare);
    expect(dropped).toHaveLength(rows.length - output.length);
    const early = kept({}).filter(({ id }) => Number(id.slice(1)) < 200);
    expect(Math.abs(early.length / rare.length - 0.5)).toBeLessThan(0.2);
  });

  test("random repeats a row only with replacement", () => {
    const distinct = (replacement) => new Set(column(kept({ replacement }), "id")).size;
    expect(distinct(false)).toBe(rare.length);
    expect(distinct(true)).toBeLessThan(rare.length);
  });

  test("near_miss keeps the rows closest to the smaller class's nearest (1) or farthest (2)", () => {
    const near = least(common, (p) => meanDistance(p, nearest(p, rare, 3)));
    const far = least(common, (p) => meanDistance(p, nearest(p, rare, rare.length).slice(-3)));
    expect(kept({ method: "near_miss" })).toEqual(common.filter((p) => near.has(p)));
    expect(kept({ method: "near_miss", version: 2 })).toEqual(common.filter((p) => far.has(p)));
  });

  test("near_miss 3 keeps the most distant of the smaller class's neighbours", () => {
    const shortlist = [...new Set(rare.flatMap((p) => nearest(p, common, 8)))];
    const chosen = least(shortlist, (p) => -meanDistance(p, nearest(p, rare, 8)));
    expect(kept({ method: "near_miss", version: 3, nNeighbors: 8 })).toEqual(common.filter((p) => chosen.has(p)));
  });

  test.each([
    ["tomek_links", (p) => isLinked(p, rows)],
    ["edited_nearest_neighbours", (p) => foreign(p, 3) > 0],
  ])("%s removes just the larger class's rows at the border", (method, goes) => {
    const output = run(undersample({ method })).rows;
    expect(output).toEqual(rows.filter((p) => p.y === "rare" || !goes(p)));
    expect(output.length).toBeLessThan(rows.length);
    expect(() => undersample({ method, ratio: 0.5 })).toThrow("cannot aim at a ratio");
  });

  test("leaves alone the classes that full shares do not name, and rows without a label", () => {
    const input = [...rows, { id: "typo", y: "rrae" }, { id: "blank", y: null }];
    const output = run(undersample({ ratio: { rare: 0.5, common: 0.5 } }), input).rows;
    expect(output).toHaveLength(2 * rare.length + 2);
  });
});

describe("as imbalanced-learn", () => {
  const points = Array.from({ length: 60 }, (_, i) => {
    const y = Number(i % 4 === 0);
    return { id: `r${i}`, a: Math.sin(i * i) + y, b: Math.cos(i * 1.7), y };
  });
  const keptBy = (params) =>
    column(ofClass(run(undersample(params), points).rows, 0), "id").map((id) => Number(id.slice(1)));

  test("near_miss 3 keeps no row beyond its shortlist, and says so", () => {
    const params = { method: "near_miss", version: 3, nNeighborsVer3: 1 };
    expect(keptBy(params)).toEqual([5, 11, 17, 19, 21, 23, 30, 33, 49, 59]);
    expect(run(undersample(params), points).warnings.join()).toContain("raise nNeighborsVer3");
    expect(keptBy({ ...params, nNeighborsVer3: 3 })).toEqual([
      1, 3, 14, 21, 22, 23, 25, 27, 30, 41, 43, 45, 49, 58, 59,
    ]);
  });

  test("edited_nearest_neighbours can go by the commonest class", () => {
    const kept = keptBy({ method: "edited_nearest_neighbours", kindSel: "mode" });
    expect([...points.keys()].filter((i) => i % 4 !== 0 && !kept.includes(i))).toEqual([17, 25]);
  });
});

describe("the options of SMOTE's variants", () => {
  test("outStep is how far svm_smote goes outwards", () => {
    const least = (outStep) => Math.min(...offspring({ method: "svm_smote", outStep }).map(({ step }) => step));
    expect(least(0.2)).toBeGreaterThanOrEqual(-0.2);
    expect(least(1)).toBeLessThan(-0.5);
  });

  test("the second kind of borderline_smote goes up to halfway towards other classes", () => {
    const steps = offspring({ method: "borderline_smote", kind: "borderline_2" }).flatMap(({ child, parent }) => {
      const others = nearest(parent, rows, 5).filter(({ y }) => y !== parent.y);
      const onTheWay = others.filter((q) => distance(parent, child) + distance(child, q) < distance(parent, q) + 1e-12);
      return onTheWay.map((q) => distance(parent, child) / distance(parent, q));
    });
    expect(steps.length).toBeGreaterThan(50);
    expect(Math.max(...steps)).toBeLessThanOrEqual(0.5);
  });

  test("kmeans_smote starts from the clusters that pass its threshold, by their spread", () => {
    const parents = (params) => offspring({ method: "kmeans_smote", ...params }).map(({ parent }) => parent.id);
    const all = { clusterBalanceThreshold: 0, densityExponent: 0 };
    expect(new Set(parents(all)).size).toBeGreaterThan(new Set(parents({})).size);
    expect(new Set(parents(all)).size).toBeGreaterThan(new Set(parents({ ...all, densityExponent: 50 })).size);
    expect(parents({ nClusters: 2 })).not.toEqual(parents({}));
  });
});
