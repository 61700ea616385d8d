import { textFingerprint } from "../../stats/hashing/fingerprint.js";
import type { Batch } from "../data/batch.js";
import { cellText } from "../data/cell.js";
import { parseNumber } from "../data/cell-reader.js";

/** Enough that other data does not begin alike by chance. */
const ROWS = 200;

/** Fingerprints of the first row that a pipeline was fitted on, and of its first `rows` in order. */
export interface SavedTrainingInput {
  rows: number;
  first: number;
  all: number;
}

/** Goes by names and values, so that the format, the order of the columns and the spelling of numbers do not matter. */
function extended(fingerprint: number, batch: Batch, row: number): number {
  const fields = batch.shape.names.flatMap((name, column) => {
    const text = cellText(batch.cell(column, row) ?? "");
    return text === "" ? [] : [`${name}=${parseNumber(text) ?? text}`];
  });
  return textFingerprint([fingerprint, ...fields.sort()].join("\0"));
}

/** Knows the rows that a pipeline was fitted on when they come again, by how they begin. */
export class TrainingInput {
  /** How far the input has been like them; undefined once it is not. As a rule, that is after one row. */
  private match: { rows: number; all: number } | undefined;

  constructor(readonly known: SavedTrainingInput = { rows: 0, first: 0, all: 0 }) {}

  record(batch: Batch): void {
    const { known } = this;
    for (let row = 0; row < batch.length && known.rows < ROWS; row++) {
      known.all = extended(known.all, batch, row);
      if (known.rows++ === 0) known.first = known.all;
    }
  }

  /** The next row is the first of an input. */
  restart(): void {
    this.match = this.known.rows > 0 ? { rows: 0, all: 0 } : undefined;
  }

  /** Whether the input, with this batch, has turned out to be the training input. */
  recognises(batch: Batch): boolean {
    const { known, match } = this;
    for (let row = 0; match !== undefined && row < batch.length; row++) {
      match.all = extended(match.all, batch, row);
      const isLast = ++match.rows === known.rows;
      if (isLast || (match.rows === 1 && match.all !== known.first)) {
        this.match = undefined;
        return isLast && match.all === known.all;
      }
    }
    return false;
  }
}
