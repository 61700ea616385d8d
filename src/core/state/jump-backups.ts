import * as is from "../../stats/forms.js";
import type { Saveable } from "../../stats/saveable.js";
import { checkForm } from "../../stats/shape.js";
import type { KeyBackup, KeyTable } from "./key-table.js";

/** Beyond so many keys that are ahead of the clock, the oldest jump is believed. */
const MOST_BACKUPS = 1000;

interface Jump {
  readonly time: number;
  readonly before: KeyBackup;
}

/**
 * Keeps a wild time from harming its own key. A row that is far ahead of the clock enters its key's history like any
 * other, so a true gap needs nothing more. But the key is backed up, and put back if its next row is back in the past.
 */
export class JumpBackups implements Saveable<Jump[]> {
  readonly isOptional = true;
  /** Never changed in place, so that to remember it costs nothing. */
  private jumps: ReadonlyMap<string, Jump> = new Map();
  /** The clock confirms no jump before it reaches this time. */
  private nextConfirmed = Number.POSITIVE_INFINITY;

  constructor(
    private readonly table: KeyTable,
    private readonly tolerance: number,
  ) {}

  /** Call it once the table has turned to a row. */
  see(key: string, time: number, clock: number): void {
    if (clock >= this.nextConfirmed)
      this.keep([...this.jumps.values()].filter((jump) => jump.time - clock > this.tolerance));
    const jump = this.jumps.size > 0 ? this.jumps.get(key) : undefined;
    if (jump !== undefined) {
      if (!(jump.time - time > this.tolerance)) return;
      this.table.restore(jump.before);
      this.keep([...this.jumps.values()].filter((other) => other !== jump));
    }
    if (time - clock > this.tolerance && !this.table.undoLog.isActive)
      this.keep([...this.jumps.values(), { time, before: this.table.backUp(key) }].slice(-MOST_BACKUPS));
  }

  prepareUndo(): () => void {
    const { jumps, nextConfirmed } = this;
    return () => {
      this.jumps = jumps;
      this.nextConfirmed = nextConfirmed;
    };
  }

  save(): Jump[] {
    return [...this.jumps.values()];
  }

  load(saved: Jump[]): void {
    const before = is.record<KeyBackup>({ key: is.text, keys: is.list(is.text), slots: is.set(is.text) });
    checkForm("its keys' backups", saved, is.list(is.record<Jump>({ time: is.finite, before })));
    this.keep(saved);
  }

  private keep(jumps: readonly Jump[]): void {
    this.jumps = new Map(jumps.map((jump) => [jump.before.key, jump]));
    this.nextConfirmed = Math.min(...jumps.map(({ time }) => time)) - this.tolerance;
  }
}
