import { BadRow, quote } from "../errors.js";
import { BATCH_ROWS } from "./batch.js";
import { type Column, type ColumnType, Output, type Value } from "./column.js";
import { TRAITS } from "./column-types.js";

/** A vector that is zero but at `indices`, which rise from 0. */
export interface SparseVector {
  readonly size: number;
  readonly indices: number[];
  readonly values: number[];
}

/** Undefined unless the text is the JSON of a vector. */
export function parseVector(text: string): SparseVector | undefined {
  try {
    const { size, indices, values } = JSON.parse(text);
    const rises = (index: number, at: number): boolean =>
      Number.isInteger(index) && index > (indices[at - 1] ?? -1) && index < size;
    const isSound = indices.every(rises) && values.every(Number.isFinite) && values.length === indices.length;
    return isSound ? { size, indices, values } : undefined;
  } catch {
    return undefined;
  }
}

/**
 * The vectors that a step writes to a column. To code that takes a value of any type, such as a lag or a held row,
 * a vector is its JSON, which reads back exactly.
 */
export class VectorOutput extends Output {
  /** Undefined is a gap. */
  readonly vectors = new Array<SparseVector | undefined>(BATCH_ROWS).fill(undefined);

  constructor(readonly size: number) {
    super("vector", { nonFinite: 0 });
  }

  override get(row: number): Value {
    return JSON.stringify(this.vectors[row]);
  }

  /** The number 0 is the vector of zeros. */
  override set(row: number, value: Value): void {
    const { size, vectors } = this;
    if (value === undefined || Number.isNaN(value)) vectors[row] = undefined;
    else if (value === 0 || value === "0") vectors[row] = { size, indices: [], values: [] };
    else {
      vectors[row] = parseVector(String(value));
      if (vectors[row]?.size !== size)
        throw new BadRow(`expected a vector of size ${size}, found ${quote(String(value))}`);
    }
  }
}

/** Undefined unless the type is that of vectors. Without a `size`, they are like those that they are made from. */
export function newVectors(
  type: ColumnType,
  size: number | undefined,
  from: readonly Column[],
): VectorOutput | undefined {
  if (!TRAITS[type].isVector) return undefined;
  const known = size ?? from.map(({ store }) => store).find((store) => store instanceof VectorOutput)?.size;
  if (known === undefined) throw new Error("an output of vectors needs a size");
  return new VectorOutput(known);
}

/** Where a step puts each row's vector, in an output that it declared with the type `vector`. */
export function vectorsOf(output: Output): (SparseVector | undefined)[] {
  return (output as VectorOutput).vectors;
}
