// After Tan, Ting and Liu, "Fast anomaly detection for streaming data", 2011. The cuts and the score are as in River.
import type { Random } from "../../stats/sampling/random.js";

/** A cut stays this share of a node's width away from either side. */
const MARGIN = 0.15;
/** A score goes no deeper than a node that has less than one in so many of the rows. */
const SPARSE = 10;

function pickByWidth(lows: Float64Array, highs: Float64Array, random: Random): number {
  let rest = random.next() * highs.reduce((total, high, i) => total + high - lows[i], 0);
  for (let i = 0; i < lows.length - 1; i++) {
    rest -= highs[i] - lows[i];
    if (rest < 0) return i;
  }
  return lows.length - 1;
}

/**
 * Full binary trees that cut the unit cube at random, whatever the data. Each is laid out as a heap: the root is
 * node 1, and the children of node n are 2n and 2n + 1.
 */
export class HalfSpaceForest {
  private readonly axes: Uint32Array;
  private readonly cuts: Float64Array;

  constructor(
    width: number,
    readonly trees: number,
    private readonly height: number,
    random: Random,
  ) {
    const cutsPerTree = 1 << height;
    this.axes = new Uint32Array(trees * cutsPerTree);
    this.cuts = new Float64Array(this.axes.length);
    const [lows, highs] = [new Float64Array(width), new Float64Array(width).fill(1)];
    const grow = (base: number, node: number): void => {
      if (node >= cutsPerTree) return;
      const axis = pickByWidth(lows, highs, random);
      const [low, high] = [lows[axis], highs[axis]];
      const cut = low + (high - low) * (MARGIN + (1 - 2 * MARGIN) * random.next());
      this.axes[base + node] = axis;
      this.cuts[base + node] = highs[axis] = cut;
      grow(base, 2 * node);
      [lows[axis], highs[axis]] = [cut, high];
      grow(base, 2 * node + 1);
      lows[axis] = low;
    };
    for (let tree = 0; tree < trees; tree++) grow(tree * cutsPerTree, 1);
  }

  /** Writes the point's leaf in each tree. It goes a level at a time, so that the processor overlaps the trees' walks. */
  findLeaves(point: Readonly<Float64Array>, leaves: Int32Array, at: number): void {
    const { axes, cuts, trees, height } = this;
    for (let tree = 0; tree < trees; tree++) leaves[at + tree] = 1;
    for (let level = 0; level < height; level++) {
      for (let tree = 0; tree < trees; tree++) {
        const node = leaves[at + tree];
        const index = (tree << height) + node;
        leaves[at + tree] = 2 * node + +(point[axes[index]] >= cuts[index]);
      }
    }
  }

  /** How many points fall in each node, given the leaves of one after another. */
  massesOf(leaves: Int32Array): Int32Array {
    const { trees, height } = this;
    const masses = new Int32Array(2 * this.axes.length);
    for (let tree = 0; tree < trees; tree++) {
      const base = tree << (height + 1);
      for (let at = tree; at < leaves.length; at += trees) masses[base + leaves[at]]++;
      for (let node = (1 << height) - 1; node > 0; node--)
        masses[base + node] = masses[base + 2 * node] + masses[base + 2 * node + 1];
    }
    return masses;
  }

  /** From 0, where all of the mass lies with the point, towards 1. A point that `isCounted` in the masses is left out of them. */
  score(masses: Int32Array, leaves: Int32Array, at: number, isCounted: boolean): number {
    const { trees, height } = this;
    const own = isCounted && masses[1] > 1 ? 1 : 0;
    const rows = masses[1] - own;
    const least = Math.ceil(rows / SPARSE);
    let total = 0;
    for (let tree = 0; tree < trees; tree++) {
      const base = tree << (height + 1);
      const leaf = leaves[at + tree];
      for (let level = 0, mass = rows; level <= height && mass >= least; level++) {
        mass = masses[base + (leaf >> (height - level))] - own;
        total += mass * (1 << level);
      }
    }
    return 1 - total / (trees * rows * ((2 << height) - 1));
  }
}
