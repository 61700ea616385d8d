import { isFlat } from "../vectors.js";

/** Gains closer than this share of the sums that they come from are a tie: only rounding tells them apart. */
const TIE = 1e-12;

/** Scores the splits of one tree node at a time, as its rows move from the right side to the left. */
export interface Impurity {
  /** The weight of the open node. */
  readonly weight: number;
  /** Whether the open node's targets all agree. */
  readonly pure: boolean;
  /** The difference between two gains that counts as none. */
  readonly tolerance: number;
  /** Turns to the node that holds `rows` from `start` up to `end`. */
  open(rows: Int32Array, start: number, end: number): void;
  /** Puts every row on the right. */
  reset(): void;
  moveLeft(row: number): void;
  /** The fall in weight times impurity if the node is split as the rows now stand. */
  gain(): number;
  /** Appends what the open node predicts. */
  writeLeaf(values: number[]): void;
}

export class SquaredError implements Impurity {
  weight = 0;
  pure = true;
  tolerance = 0;
  private mean = 0;
  private leftWeight = 0;
  // Sums are of deviations from the node's mean, which keeps them exact enough for targets far from 0.
  private total = 0;
  private leftTotal = 0;
  private squares = 0;
  private low = 0;
  private high = 0;

  constructor(
    private readonly target: Float64Array,
    private readonly weights: Float64Array,
  ) {}

  open(rows: Int32Array, start: number, end: number): void {
    this.mean = this.target[rows[start]];
    this.tally(rows, start, end);
    this.mean += this.total / this.weight;
    this.tally(rows, start, end);
    this.pure = isFlat(this.low, this.high);
    this.tolerance = TIE * this.squares;
  }

  reset(): void {
    this.leftWeight = 0;
    this.leftTotal = 0;
  }

  moveLeft(row: number): void {
    this.leftWeight += this.weights[row];
    this.leftTotal += this.weights[row] * (this.target[row] - this.mean);
  }

  gain(): number {
    const { weight, leftWeight } = this;
    const sides = weight * leftWeight * (weight - leftWeight);
    const excess = this.leftTotal * weight - this.total * leftWeight;
    return sides > 0 ? (excess * excess) / sides : 0;
  }

  writeLeaf(values: number[]): void {
    values.push(this.mean);
  }

  /**
   * Nothing follows the loop. V8 compiles a long first run of it before any later line has run, and would then fall
   * back to the interpreter at that line on every call, for all that is left of it.
   */
  private tally(rows: Int32Array, start: number, end: number): void {
    const { target, weights, mean } = this;
    this.weight = this.total = this.squares = 0;
    this.low = this.high = target[rows[start]];
    for (let i = start; i < end; i++) {
      const value = target[rows[i]];
      const weight = weights[rows[i]];
      if (value < this.low) this.low = value;
      if (value > this.high) this.high = value;
      this.weight += weight;
      this.total += weight * (value - mean);
      this.squares += weight * (value - mean) * (value - mean);
    }
  }
}

export class Gini implements Impurity {
  weight = 0;
  pure = true;
  tolerance = 0;
  private readonly totals: Float64Array;
  private readonly leftTotals: Float64Array;
  private leftWeight = 0;
  // Running sums of the squared class weights, so that a move costs the same however many classes there are.
  private squares = 0;
  private leftSquares = 0;
  private rightSquares = 0;

  constructor(
    private readonly target: Float64Array,
    private readonly weights: Float64Array,
    classes: number,
  ) {
    this.totals = new Float64Array(classes);
    this.leftTotals = new Float64Array(classes);
  }

  open(rows: Int32Array, start: number, end: number): void {
    const { target, weights, totals } = this;
    totals.fill(0);
    for (let i = start; i < end; i++) totals[target[rows[i]] | 0] += weights[rows[i]];
    let present = 0;
    this.weight = 0;
    this.squares = 0;
    for (let label = 0; label < totals.length; label++) {
      if (totals[label] > 0) present++;
      this.weight += totals[label];
      this.squares += totals[label] * totals[label];
    }
    this.pure = present <= 1;
    this.tolerance = TIE * this.weight;
  }

  reset(): void {
    for (let label = 0; label < this.leftTotals.length; label++) this.leftTotals[label] = 0;
    this.leftWeight = 0;
    this.leftSquares = 0;
    this.rightSquares = this.squares;
  }

  moveLeft(row: number): void {
    const label = this.target[row] | 0;
    const weight = this.weights[row];
    const left = this.leftTotals[label];
    this.leftSquares += weight * (2 * left + weight);
    this.rightSquares -= weight * (2 * (this.totals[label] - left) - weight);
    this.leftTotals[label] = left + weight;
    this.leftWeight += weight;
  }

  gain(): number {
    const rightWeight = this.weight - this.leftWeight;
    if (rightWeight <= 0) return 0;
    return this.leftSquares / this.leftWeight + this.rightSquares / rightWeight - this.squares / this.weight;
  }

  writeLeaf(values: number[]): void {
    for (const total of this.totals) values.push(total / this.weight);
  }
}
