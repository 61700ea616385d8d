import { type Batch, type Shape, whereIs } from "../data/batch.js";
import { cellText } from "../data/cell.js";
import type { InputColumn } from "../data/column.js";
import { type ColumnKind, TRAITS } from "../data/column-types.js";
import { quote } from "../errors.js";
import { dateParser } from "./dates.js";
import type { Intake } from "./intake.js";
import { kindOf } from "./typing.js";

/** One step's warnings stop here, since sparse rows may bring thousands of fields. */
const MOST_WARNINGS = 3;
/** The most fields to remember as looked at. */
const MOST_FIELDS = 10_000;

/** Warns when a column that a step could not pick, for want of a value in the warm-up, gets one that it would have. */
export class PassedOver {
  private readonly judged = new Set<string>();
  private readonly places = new WeakMap<Shape, number[]>();
  private readonly parseTime = dateParser({});
  private warnings = 0;

  constructor(
    private readonly intake: Intake,
    private readonly kind: ColumnKind,
    /** The columns that were empty. */
    private readonly empty: ReadonlySet<InputColumn>,
    /** Whether fields that the warm-up lacked altogether count too. */
    private readonly withLateFields: boolean,
    private readonly warn: (message: string) => void,
  ) {}

  look(batch: Batch): void {
    const { shape } = batch;
    if (this.warnings >= MOST_WARNINGS || this.judged.size >= MOST_FIELDS) return;
    if (this.empty.size === 0 && (shape.dialect.fixed || !this.withLateFields)) return;
    const places = this.places.get(shape) ?? this.placesIn(shape);
    for (const at of places) if (!this.judged.has(shape.names[at])) this.lookAt(batch, at);
  }

  private placesIn(shape: Shape): number[] {
    const isLateField = this.withLateFields && !shape.dialect.fixed;
    const places = this.intake
      .columnsOf(shape)
      .flatMap((input, at) => ((input === undefined ? isLateField : this.empty.has(input)) ? [at] : []));
    this.places.set(shape, places);
    return places;
  }

  private lookAt(batch: Batch, at: number): void {
    const { names, dialect } = batch.shape;
    for (let row = 0; row < batch.length; row++) {
      const cell = batch.cell(at, row);
      const type = kindOf(cell, dialect, this.intake.reader, this.parseTime);
      if (type === undefined) continue;
      this.judged.add(names[at]);
      if (TRAITS[type].pickedAs.includes(this.kind) && this.warnings++ < MOST_WARNINGS) {
        this.warn(
          `column ${quote(names[at])} had no value in the warm-up, so the step passes it over, but ` +
            `${whereIs(dialect, batch.line(row))} has ${quote(cellText(cell ?? ""))}. ` +
            `To take it in, pass --types ${names[at]}=${type} or a longer --warmup.`,
        );
      }
      return;
    }
  }
}
