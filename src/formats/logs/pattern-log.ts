import { Shape } from "../../core/data/batch.js";
import { BadRow, quote } from "../../core/errors.js";
import { Pattern } from "../../core/patterns/pattern.js";
import { escapedText } from "../input/escaped-text.js";
import type { LineFormat, LogRow } from "./log-row.js";

/** Reads lines by the named groups of a regular expression. Its first match counts, and an empty group is a gap. */
export class PatternLog implements LineFormat {
  private readonly pattern: Pattern;
  private readonly shape: Shape;

  constructor(
    source: string,
    private readonly row: LogRow,
  ) {
    this.pattern = new Pattern(source);
    this.shape = new Shape(
      this.pattern.names.map((name) => [name]),
      row.rows.dialect,
    );
  }

  read(bytes: Buffer, start: number, end: number): Shape {
    const text = escapedText(bytes, start, end);
    const groups = this.pattern.exec(text)?.groups;
    if (groups === undefined) throw this.misfit(text);
    for (const name of this.pattern.names) this.row.string(groups[name] || undefined);
    return this.shape;
  }

  private misfit(text: string): BadRow {
    const at = this.pattern.reach(text);
    if (at >= text.length) return new BadRow("the line ends before the pattern does");
    return new BadRow(`the line stops fitting the pattern at character ${at + 1}, ${quote(text.slice(at))}`);
  }
}
