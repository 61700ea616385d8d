// A symmetric positive definite matrix is held as its envelope: each row runs from its first entry that is not 0 to
// the diagonal. The Cholesky factor fits in the same space, so a sparse matrix in a good order is cheap.

/** Overwrites the envelope with its factor. A pivot that rounding takes below `leastPivot` is raised to that. */
export function factorize(envelope: readonly Float64Array[], leastPivot: number): void {
  for (let i = 0; i < envelope.length; i++) {
    const row = envelope[i];
    const start = i + 1 - row.length;
    for (let j = start; j <= i; j++) {
      const other = envelope[j];
      const otherStart = j + 1 - other.length;
      let rest = row[j - start];
      for (let k = Math.max(start, otherStart); k < j; k++) rest -= row[k - start] * other[k - otherStart];
      row[j - start] = j < i ? rest / other[j - otherStart] : Math.sqrt(Math.max(rest, leastPivot));
    }
  }
}

/** Overwrites the right-hand side `x` with the solution, and returns it. */
export function solveFactored(factor: readonly Float64Array[], x: Float64Array): Float64Array {
  for (let i = 0; i < x.length; i++) {
    const row = factor[i];
    const start = i + 1 - row.length;
    let rest = x[i];
    for (let k = start; k < i; k++) rest -= row[k - start] * x[k];
    x[i] = rest / row[i - start];
  }
  for (let i = x.length - 1; i >= 0; i--) {
    const row = factor[i];
    const start = i + 1 - row.length;
    const solved = x[i] / row[i - start];
    x[i] = solved;
    for (let k = start; k < i; k++) x[k] -= row[k - start] * solved;
  }
  return x;
}
