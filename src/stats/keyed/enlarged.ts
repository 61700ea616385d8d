/** The same numbers in an array of at least `length`. Memory costs nothing until it is written to. */
export function enlarged<Cells extends Float64Array | Int32Array>(cells: Cells, length: number): Cells {
  if (length <= cells.length) return cells;
  const larger = new (cells.constructor as new (length: number) => Cells)(Math.max(length, 2 * cells.length));
  larger.set(cells);
  return larger;
}
