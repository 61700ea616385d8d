import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fitKMeans, nearestCenter } from "../../src/models/clustering/k-means.js";
import { GapNeighbors } from "../../src/models/neighbors/gap-neighbors.js";
import { fitKNeighbors, kNeighborsProbabilities, predictKNeighbors } from "../../src/models/neighbors/k-neighbors.js";
import { NeighborIndex } from "../../src/models/neighbors/neighbor-index.js";
import { neighborMean } from "../../src/models/neighbors/neighbors.js";
import { shortestPaths } from "../../src/models/neighbors/shortest-paths.js";
import { Random } from "../../src/stats/sampling/random.js";
import { sum } from "../support/numbers.js";
import { column, expectClose, normalData, rowsOf, tables } from "./data.js";

const listed = ({ count, rows, distances }) => Array.from({ length: count }, (_, i) => [rows[i], distances[i]]);

function sortedByDistance(columns, query, eligible) {
  return rowsOf(columns)
    .map((row, i) => {
      const squares = row.map((x, j) => (x - query[j]) ** 2).filter((square) => !Number.isNaN(square));
      return [i, Math.sqrt((sum(squares) * row.length) / squares.length)];
    })
    .filter(([i, distance]) => eligible(i) && !Number.isNaN(distance))
    .sort((a, b) => a[1] - b[1]);
}

describe("nearest neighbours", () => {
  test.each([
    ["few", 1, 3],
    ["many", 15, 17],
  ])("in %s columns are those of a full sort, the earlier on a tie", (_, minWidth, maxWidth) => {
    fc.assert(
      fc.property(tables(fc.nat(6), minWidth, maxWidth, 200), fc.nat(40), fc.nat(9), (columns, count, except) => {
        const index = new NeighborIndex(columns);
        for (const row of rowsOf(columns).slice(0, 4)) {
          const query = row.with(0, row[0] + (except % 2) / 2);
          const expected = sortedByDistance(columns, query, (i) => i !== except).slice(0, count);
          expect(listed(index.nearest(query, count, except))).toEqual(expected);
        }
      }),
    );
  });

  test("among rows with gaps are measured on the columns that both have", () => {
    fc.assert(
      fc.property(tables(fc.constantFrom(0, 1, 2, 5, Number.NaN), 2, 4, 30), fc.nat(8), (columns, count) => {
        const [query] = rowsOf(columns);
        const gaps = [...columns.keys()].filter((j) => Number.isNaN(query[j]));
        const nearestHaving = (j) => sortedByDistance(columns, query, (i) => !Number.isNaN(columns[j][i]));
        const found = new GapNeighbors(columns).nearest(query, count);
        expect(found.map(([j, neighbors]) => [j, listed(neighbors)])).toEqual(
          gaps.map((j) => [j, nearestHaving(j).slice(0, count)]),
        );
      }),
    );
  });

  test("weigh by inverse distance, and count exact matches alone", () => {
    const index = new NeighborIndex([column(0, 0, 4)]);
    const values = column(1, 3, 10);
    expect(neighborMean(index.nearest([3], 2), values, "distance")).toBeCloseTo(7.75, 12);
    expect(neighborMean(index.nearest([0], 3), values, "distance")).toBe(2);
    expect(neighborMean(new NeighborIndex([column()]).nearest([0], 3), values)).toBeNaN();
  });

  test("predict from a copy of the model as from the model", () => {
    const model = structuredClone(fitKNeighbors([column(0, 1, 2, 9)], column(0, 1, 1, 0), { neighbors: 3 }));
    expect(predictKNeighbors(model, [1])).toBe(2 / 3);
    expectClose(kNeighborsProbabilities(model, [1], new Float64Array(2)), [1 / 3, 2 / 3]);
  });
});

test("shortest paths are those that Floyd and Warshall's method finds", () => {
  const link = fc.record({ to: fc.nat(11), length: fc.nat(9) });
  fc.assert(
    fc.property(fc.array(fc.array(link, { maxLength: 5 }), { minLength: 12, maxLength: 12 }), (links) => {
      const nodes = [...links.keys()];
      const direct = (a, b) => Math.min(...links[a].filter(({ to }) => to === b).map(({ length }) => length));
      const expected = nodes.map((a) => nodes.map((b) => (a === b ? 0 : direct(a, b))));
      for (const via of nodes) {
        for (const row of expected) for (const b of nodes) row[b] = Math.min(row[b], row[via] + expected[via][b]);
      }
      expect(nodes.map(shortestPaths(links)).map((row) => [...row])).toEqual(expected);
    }),
  );
});

describe("k-means", () => {
  test("finds clusters that lie apart", () => {
    const model = fitKMeans([column(0, 2, 100, 102, 0, 2), column(0, 0, 0, 0, 50, 50)], 3, new Random(0));
    expect(model.centers.map(String).sort()).toEqual(["1,0", "1,50", "101,0"]);
    expect(model.inertia).toBe(6);
    expect(model.centers[nearestCenter(model, [90, 9])]).toEqual(column(101, 0));
  });

  test("has no more centres than distinct rows", () => {
    expect(
      fitKMeans([column(1, 1, 2, 2)], 4, new Random(0))
        .centers.map(String)
        .sort(),
    ).toEqual(["1", "2"]);
  });

  test("goes by its seed", () => {
    const fit = (seed) => fitKMeans(normalData(200, 3).columns, 8, new Random(seed));
    expect(fit(3)).toEqual(fit(3));
    expect(fit(4)).not.toEqual(fit(3));
  });
});
