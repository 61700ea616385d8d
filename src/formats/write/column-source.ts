import type { Output } from "../../core/data/column.js";
import { readsNumbers, TRAITS, type TypeTraits } from "../../core/data/column-types.js";
import type { OutputColumn } from "../../core/data/layout.js";

/** An output column, with what writers ask of it on every row worked out once. */
export class ColumnSource {
  readonly at: number;
  readonly traits: TypeTraits;
  /** Text in its input cells is read as numbers. */
  readonly readsNumbers: boolean;
  /** No step wrote it, and the input has it. */
  readonly isUntouched: boolean;
  /** The step's output, if that may still hold the input's values. */
  private readonly replacement: Output | undefined;
  private latestCoded = Number.NaN;
  private latestText = "";

  constructor(readonly outputColumn: OutputColumn) {
    const { at, type, output } = outputColumn;
    this.at = at;
    this.readsNumbers = readsNumbers(type);
    this.traits = TRAITS[type];
    this.isUntouched = at >= 0 && output === undefined;
    this.replacement = at >= 0 && output?.mayBeUnchanged ? output : undefined;
  }

  /** The text of a value that a number stands for. Times are slow to spell, and rows in order repeat them. */
  codedText(value: number): string {
    if (value !== this.latestCoded) [this.latestCoded, this.latestText] = [value, this.traits.toText(value)];
    return this.latestText;
  }

  /** Whether the row's value is the input's cell, and not something that a step wrote. */
  keepsInput(row: number): boolean {
    return this.replacement === undefined ? this.isUntouched : this.replacement.isUnchanged(row);
  }
}
