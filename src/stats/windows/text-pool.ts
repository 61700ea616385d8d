import { textFingerprint } from "../hashing/fingerprint.js";
import type { UndoLog } from "../keyed/undo-log.js";
import { ownText } from "../own-text.js";
import type { Item } from "./window-summary.js";

/** The texts behind the fingerprints in some windows, each for as long as a record has it. */
export class TextPool {
  private readonly entries = new Map<number, { readonly text: string; uses: number }>();

  constructor(private readonly undo: UndoLog) {}

  get isEmpty(): boolean {
    return this.entries.size === 0;
  }

  /** The text that a number stands for, or else the number. */
  itemOf(x: number): Item {
    return this.isEmpty ? x : (this.entries.get(x)?.text ?? x);
  }

  /** With no uses yet. */
  introduce(text: string, x: number = textFingerprint(text)): void {
    if (this.entries.has(x)) return;
    this.entries.set(x, { text: ownText(text), uses: 0 });
    if (this.undo.isActive) this.undo.add(() => this.entries.delete(x));
  }

  /** A record has come to hold `x` (1), or holds it no more (-1). One that will be undone does not count. */
  use(x: number, sign: 1 | -1): void {
    const entry = this.undo.isActive ? undefined : this.entries.get(x);
    if (entry === undefined) return;
    entry.uses += sign;
    if (entry.uses === 0) this.entries.delete(x);
  }
}
