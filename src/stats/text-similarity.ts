type Range = [aStart: number, aEnd: number, bStart: number, bEnd: number];

export function codePoints(text: string): number[] {
  return Array.from(text, (character) => character.codePointAt(0) ?? 0);
}

/** The longest run that both have within the range: of equals, the earliest in `a`, and then in `b`. */
function longestMatch(
  a: readonly number[],
  b: readonly number[],
  [aStart, aEnd, bStart, bEnd]: Range,
): [inA: number, inB: number, length: number] {
  // For each place in b, the length of the common run that ends there and at the previous place in a.
  const runs = new Array<number>(bEnd - bStart).fill(0);
  let best: [number, number, number] = [aStart, bStart, 0];
  for (let i = aStart; i < aEnd; i++) {
    let diagonal = 0;
    for (let j = bStart; j < bEnd; j++) {
      const run = a[i] === b[j] ? diagonal + 1 : 0;
      diagonal = runs[j - bStart];
      runs[j - bStart] = run;
      if (run > best[2]) best = [i + 1 - run, j + 1 - run, run];
    }
  }
  return best;
}

/** Gestalt pattern matching (Ratcliff and Metzener, 1988): from 0, for nothing in common, to 1. */
export function gestaltSimilarity(a: readonly number[], b: readonly number[]): number {
  let matched = 0;
  const pending: Range[] = [[0, a.length, 0, b.length]];
  for (let range = pending.pop(); range; range = pending.pop()) {
    const [inA, inB, length] = longestMatch(a, b, range);
    if (length === 0) continue;
    matched += length;
    pending.push([range[0], inA, range[2], inB], [inA + length, range[1], inB + length, range[3]]);
  }
  return a.length + b.length === 0 ? 1 : (2 * matched) / (a.length + b.length);
}

/** Its upper bound, which ignores order: the share of both texts' code points that have a partner in the other. */
export function bagSimilarity(a: readonly number[], b: readonly number[]): number {
  const unmatched = new Map<number, number>();
  for (const point of a) unmatched.set(point, (unmatched.get(point) ?? 0) + 1);
  let matched = 0;
  for (const point of b) {
    const left = unmatched.get(point) ?? 0;
    unmatched.set(point, left - 1);
    if (left > 0) matched++;
  }
  return a.length + b.length === 0 ? 1 : (2 * matched) / (a.length + b.length);
}
