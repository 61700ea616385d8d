import type { Batch } from "../data/batch.js";
import { CellReader } from "../data/cell-reader.js";
import type { InputColumn, Value } from "../data/column.js";
import { holdsText, TRAITS } from "../data/column-types.js";
import { Intake } from "../input/intake.js";
import { Frame } from "../run/frame.js";
import { Journal } from "../run/journal.js";
import { inputSchema } from "../run/schema.js";
import { Views } from "../run/views.js";
import type { Settings } from "../spec/settings.js";

/** How a column's distribution is told. Later times always differ from earlier ones, so only their gaps count. */
export function measureOf({ type }: Pick<InputColumn, "type">): "numbers" | "categories" | "gaps" {
  if (TRAITS[type].isNumeric) return "numbers";
  return holdsText(type) || TRAITS[type].categories !== undefined ? "categories" : "gaps";
}

/** Reads input columns apart from any pipeline, so that it turns no row away and adds to no count. */
export class ColumnReader {
  /** For each column: a number, a category or stray text, or undefined for a gap. */
  readonly readers: readonly ((row: number) => Value)[];
  readonly intake: Intake;

  constructor(inputs: readonly InputColumn[], settings: Settings) {
    this.intake = new Intake(inputs, new CellReader(settings.nullValues));
    const journal = new Journal({}, true);
    const views = new Views({ settings, wholeInput: true, intake: this.intake, frame: new Frame(), journal }, () => {});
    this.readers = inputSchema(inputs, settings).columns.map((column) => {
      const measure = measureOf(column);
      if (measure === "numbers") return views.values(column, false).at;
      if (measure === "categories") {
        const categories = views.categories(column);
        return (row) => categories[row];
      }
      const { at } = views.values(column, false);
      return (row) => (at(row) === undefined ? undefined : 0);
    });
  }

  load(batch: Batch): void {
    this.intake.decode(batch, new Map());
  }
}
