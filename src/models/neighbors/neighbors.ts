/** The result of a search, nearest first; of equally near rows, the earlier. The next search overwrites it. */
export interface Neighbors {
  /** How many entries of `rows` and `distances` hold a neighbour: fewer than asked for if there are no more. */
  readonly count: number;
  readonly rows: Int32Array;
  readonly distances: Float64Array;
}

/** Keeps the nearest of the rows offered to it, in a heap with the farthest on top. */
export class NeighborHeap implements Neighbors {
  count = 0;
  rows = new Int32Array(0);
  distances = new Float64Array(0);
  /** No row at a greater squared distance can get in. */
  reach = Infinity;
  private capacity = 0;

  clear(capacity: number): void {
    if (capacity > this.rows.length) {
      this.rows = new Int32Array(capacity);
      this.distances = new Float64Array(capacity);
    }
    this.capacity = capacity;
    this.count = 0;
    this.reach = capacity > 0 ? Infinity : -Infinity;
  }

  admits(row: number, squaredDistance: number): boolean {
    if (squaredDistance !== this.reach) return squaredDistance < this.reach;
    return this.count < this.capacity || row < this.rows[0];
  }

  offer(row: number, squaredDistance: number): void {
    if (!this.admits(row, squaredDistance)) return;
    if (this.count < this.capacity) this.rise(this.count++, row, squaredDistance);
    else this.sink(this.count, row, squaredDistance);
    if (this.count === this.capacity) this.reach = this.distances[0];
  }

  /** Ends the search: sorts the rows, and takes the roots of the squared distances. */
  finish(): Neighbors {
    const { rows, distances } = this;
    for (let last = this.count - 1; last >= 0; last--) {
      const row = rows[0];
      const distance = Math.sqrt(distances[0]);
      this.sink(last, rows[last], distances[last]);
      this.put(last, row, distance);
    }
    return this;
  }

  private isFarther(place: number, row: number, distance: number): boolean {
    return this.distances[place] > distance || (this.distances[place] === distance && this.rows[place] > row);
  }

  private put(place: number, row: number, distance: number): void {
    this.rows[place] = row;
    this.distances[place] = distance;
  }

  private rise(from: number, row: number, distance: number): void {
    let place = from;
    while (place > 0) {
      const parent = (place - 1) >> 1;
      if (this.isFarther(parent, row, distance)) break;
      this.put(place, this.rows[parent], this.distances[parent]);
      place = parent;
    }
    this.put(place, row, distance);
  }

  /** Replaces the top of the heap that fills the first `size` places. */
  private sink(size: number, row: number, distance: number): void {
    let place = 0;
    for (let child = 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size && this.isFarther(child + 1, this.rows[child], this.distances[child])) child++;
      if (!this.isFarther(child, row, distance)) break;
      this.put(place, this.rows[child], this.distances[child]);
      place = child;
    }
    this.put(place, row, distance);
  }
}

/**
 * The mean of the neighbours' `values`; NaN if there are no neighbours. `distance` weighs each by the
 * inverse of its distance, and if some are at distance 0 takes those alone.
 */
export function neighborMean(
  { count, rows, distances }: Neighbors,
  values: Float64Array,
  weighting: "uniform" | "distance" = "uniform",
): number {
  let total = 0;
  let totalWeight = 0;
  for (let i = 0; i < count; i++) {
    const weight = weighting === "uniform" || distances[i] === distances[0] ? 1 : distances[0] / distances[i];
    total += weight * values[rows[i]];
    totalWeight += weight;
  }
  return total / totalWeight;
}
