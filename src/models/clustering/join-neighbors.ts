import { Heap } from "../../stats/heap.js";

interface Joining<Part> {
  cost(left: Part, right: Part): number;
  join(left: Part, right: Part): Part;
  /** A pair that holds such a part is joined before any other, and whatever `proceed` says. */
  isTooSmall?(part: Part): boolean;
  /** Whether to join the cheapest pair, given its cost and the number of parts. */
  proceed(cost: number, count: number): boolean;
}

interface Pair<Part> {
  readonly at: number;
  readonly left: Part;
  readonly right: Part;
  readonly urgent: boolean;
  readonly cost: number;
}

/** Joins a row of parts a pair at a time: always the cheapest neighbours, and the leftmost on a tie. */
export function joinNeighbors<Part extends object>(initial: readonly Part[], rule: Joining<Part>): Part[] {
  const parts: (Part | undefined)[] = [...initial];
  const next = initial.map((_, at) => at + 1);
  const previous = initial.map((_, at) => at - 1);
  const pairs = new Heap<Pair<Part>>((a, b) => Number(b.urgent) - Number(a.urgent) || a.cost - b.cost || a.at - b.at);
  const offer = (at: number): void => {
    const [left, right] = [parts[at], parts[next[at]]];
    if (left === undefined || right === undefined) return;
    const urgent = Boolean(rule.isTooSmall?.(left) || rule.isTooSmall?.(right));
    // Rounded, so that the last bits do not settle a tie.
    pairs.push({ at, left, right, urgent, cost: Number(rule.cost(left, right).toPrecision(12)) });
  };
  for (let at = 0; at < parts.length; at++) offer(at);
  for (let count = parts.length; pairs.size > 0; ) {
    const { at, left, right, urgent, cost } = pairs.pop();
    if (parts[at] !== left || parts[next[at]] !== right) continue;
    if (!urgent && !rule.proceed(cost, count)) break;
    parts[at] = rule.join(left, right);
    parts[next[at]] = undefined;
    next[at] = next[next[at]];
    previous[next[at]] = at;
    count--;
    offer(previous[at]);
    offer(at);
  }
  return parts.filter((part) => part !== undefined);
}
