import type { Batch } from "../data/batch.js";
import type { CellReader } from "../data/cell-reader.js";
import { type InputColumn, newTexts, type Texts } from "../data/column.js";
import { quote } from "../errors.js";
import type { Decoder } from "./decoders.js";

/** A column with more values than this is a measure, or of identifiers that have one spelling. */
const MOST_SPELLINGS = 10_000;

/** Looks for two spellings of one number, such as the versions 3.1 and 3.10, and warns of the first. */
export function spellingWatcher(
  { name }: InputColumn,
  reader: CellReader,
  warn: (message: string) => void,
): Decoder<Texts> {
  const values = newTexts();
  const seen = new Set<string>();
  const byValue = new Map<number, string>();
  let isDone = false;
  const decode = (batch: Batch, at: number): undefined => {
    if (isDone) return;
    const fast = batch.texts !== undefined;
    if (fast) batch.texts?.(at, values);
    for (let row = 0; row < batch.length && !isDone; row++) {
      const text = (fast ? values[row] : undefined) ?? reader.text(batch.cell(at, row));
      if (text === undefined || seen.has(text)) continue;
      isDone = seen.add(text).size > MOST_SPELLINGS;
      const x = reader.number(batch.cell(at, row), batch.shape.dialect) ?? Number.NaN;
      const twin = byValue.get(x);
      if (Number.isNaN(x)) continue;
      byValue.set(x, text);
      if (twin === undefined) continue;
      isDone = true;
      warn(
        `${quote(twin)} and ${quote(text)} are one number, and count as the same. ` +
          `To keep them apart, pass --types ${name}=text; if they are the same, ${name}=number.`,
      );
    }
  };
  return { values, decode };
}
