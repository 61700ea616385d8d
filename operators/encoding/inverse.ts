import { type Column, type Fields, numberIn, TRAITS, toValue } from "../../src/core/contract/index.js";

/**
 * Turns an encoder's output columns, `names`, back into the category that `decode` finds for their numbers.
 * A gap in any of them gives a gap, and an original that the encoder kept stays as it is.
 */
export function categoryInverse(
  column: Column,
  names: () => readonly string[],
  decode: (numbers: readonly number[]) => string | undefined,
): (fields: Fields) => void {
  return (fields) => {
    const encoded = names();
    const numbers = encoded.map((name) => numberIn(fields, name));
    for (const name of encoded) if (name !== column.name) fields.delete(name);
    if (fields.has(column.name) && !encoded.includes(column.name)) return;
    const category = numbers.some(Number.isNaN) ? undefined : decode(numbers);
    const value = TRAITS[column.type].isTime ? category : toValue(category, column);
    fields.set(column.name, typeof value === "number" ? TRAITS[column.type].toCell(value) : (value ?? null));
  };
}
