import * as is from "../../stats/forms.js";
import type { Random } from "../../stats/sampling/random.js";
import { type Columns, type Row, sequence } from "../dataset.js";

/** The nodes of all the trees, in one table. Tree i has its root at node i. */
export interface IsolationTrees {
  readonly trees: number;
  /** How many rows each tree was grown on. */
  readonly rows: number;
  /** -1 for a leaf. */
  readonly column: Int32Array;
  /** A split's threshold, or the length of the path that ends in a leaf. */
  readonly value: Float64Array;
  /** Where values up to the threshold go. The others go to the node after it. */
  readonly left: Int32Array;
}

const ROWS_A_TREE = 256;
const EULER_GAMMA = 0.5772156649;

/** The mean depth at which a random tree isolates one of so many rows. */
function expectedDepth(rows: number): number {
  return rows <= 2 ? rows - 1 : 2 * (Math.log(rows - 1) + EULER_GAMMA) - (2 * (rows - 1)) / rows;
}

/** A random one of the columns in which the rows differ, and a uniform point of their range in it. */
function randomSplit(columns: Columns, rows: Int32Array, random: Random): [column: number, at: number] | undefined {
  for (const column of random.shuffle(sequence(columns.length))) {
    let low = Infinity;
    let high = -Infinity;
    for (const row of rows) {
      low = Math.min(low, columns[column][row]);
      high = Math.max(high, columns[column][row]);
    }
    if (low === high) continue;
    const share = random.next();
    const at = (1 - share) * low + share * high;
    return [column, at >= low && at < high ? at : low];
  }
  return undefined;
}

export function isIsolationForest(width: number): is.Form {
  return is.record<IsolationTrees>(
    {
      trees: is.count,
      rows: is.count,
      column: is.vector(is.integer),
      value: is.vector(is.finite),
      left: is.vector(is.count),
    },
    ({ trees, column, value, left }) =>
      trees <= column.length &&
      value.length === column.length &&
      left.length === column.length &&
      column.every((on, node) => on < 0 || (on < width && left[node] > node && left[node] + 1 < left.length)),
  );
}

/** Liu, Ting and Zhou, "Isolation Forest" (2008). It takes two rows or more. */
export function fitIsolationTrees(columns: Columns, trees: number, random: Random): IsolationTrees {
  const all = sequence(columns[0].length);
  const size = Math.min(ROWS_A_TREE, all.length);
  const maxDepth = Math.ceil(Math.log2(size));
  const nodes: [column: number, value: number, left: number][] = new Array(trees);
  const grow = (node: number, rows: Int32Array, depth: number): void => {
    const split = depth < maxDepth && rows.length > 1 ? randomSplit(columns, rows, random) : undefined;
    if (split === undefined) {
      nodes[node] = [-1, depth + expectedDepth(rows.length), 0];
      return;
    }
    const [column, at] = split;
    const left = nodes.length;
    nodes[node] = [column, at, left];
    nodes.length += 2;
    for (const side of [0, 1]) {
      const part = rows.filter((row) => Number(columns[column][row] > at) === side);
      grow(left + side, part, depth + 1);
    }
  };
  for (let tree = 0; tree < trees; tree++) grow(tree, random.shuffle(all).subarray(0, size), 0);
  return {
    trees,
    rows: size,
    column: Int32Array.from(nodes, (node) => node[0]),
    value: Float64Array.from(nodes, (node) => node[1]),
    left: Int32Array.from(nodes, (node) => node[2]),
  };
}

/** From 0 to 1: near 1 for a row that few splits isolate, and 0.5 or less for an ordinary one. */
export function isolationScore({ trees, rows, column, value, left }: IsolationTrees, row: Row): number {
  let total = 0;
  for (let tree = 0; tree < trees; tree++) {
    let node = tree;
    // Children come after their parent, so every walk ends, even in trees from a damaged file.
    while (column[node] >= 0 && left[node] > node) node = left[node] + Number(row[column[node]] > value[node]);
    if (column[node] !== -1) throw new RangeError("a branch of a tree leads nowhere");
    total += value[node];
  }
  return 2 ** (-total / trees / expectedDepth(rows));
}
