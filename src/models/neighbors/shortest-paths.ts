export interface Link {
  readonly to: number;
  readonly length: number;
}

/** A binary heap of nodes, the nearest on top, in which a node rises when its distance falls. */
class Frontier {
  size = 0;
  private readonly nodes: Int32Array;
  private readonly distances: Float64Array;
  /** Where each node stands, or last stood, in `nodes`. */
  private readonly places: Int32Array;

  constructor(capacity: number) {
    this.nodes = new Int32Array(capacity);
    this.distances = new Float64Array(capacity);
    this.places = new Int32Array(capacity);
  }

  lower(node: number, distance: number, isNew: boolean): void {
    let place = isNew ? this.size++ : this.places[node];
    for (let parent = (place - 1) >> 1; place > 0 && this.distances[parent] > distance; parent = (place - 1) >> 1) {
      this.put(place, this.nodes[parent], this.distances[parent]);
      place = parent;
    }
    this.put(place, node, distance);
  }

  pop(): number {
    const { nodes, distances } = this;
    const nearest = nodes[0];
    const last = --this.size;
    let place = 0;
    for (let child = 1; child < last; child = 2 * place + 1) {
      child += Number(distances[child + 1] < distances[child]);
      if (distances[child] >= distances[last]) break;
      this.put(place, nodes[child], distances[child]);
      place = child;
    }
    this.put(place, nodes[last], distances[last]);
    return nearest;
  }

  private put(place: number, node: number, distance: number): void {
    this.nodes[place] = node;
    this.distances[place] = distance;
    this.places[node] = place;
  }
}

/** Makes a function that gives the distance from one node to each, by Dijkstra's method. `links` are by node. */
export function shortestPaths(links: readonly (readonly Link[])[]): (source: number) => Float64Array {
  const all = links.flat();
  const targets = Int32Array.from(all, ({ to }) => to);
  const lengths = Float64Array.from(all, ({ length }) => length);
  const starts = new Int32Array(links.length + 1);
  for (const [node, { length }] of links.entries()) starts[node + 1] = starts[node] + length;
  const frontier = new Frontier(links.length);
  return (source) => {
    const distances = new Float64Array(links.length).fill(Infinity);
    distances[source] = 0;
    frontier.lower(source, 0, true);
    while (frontier.size > 0) {
      const node = frontier.pop();
      for (let link = starts[node]; link < starts[node + 1]; link++) {
        const to = targets[link];
        const distance = distances[node] + lengths[link];
        if (distance >= distances[to]) continue;
        frontier.lower(to, distance, distances[to] === Infinity);
        distances[to] = distance;
      }
    }
    return distances;
  };
}
