/** The square of a larger number, added up over a long stream, is beyond a double: a variance would stay infinite. */
export const LARGEST_LEARNT = 1e150;

export function isWild(x: number): boolean {
  return Math.abs(x) > LARGEST_LEARNT;
}
