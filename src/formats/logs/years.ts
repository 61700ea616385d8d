import { epochDay, isLeapYear } from "../../core/time/calendar.js";
import type { ReaderMemory } from "../reader.js";

/** A leap year, so that every date exists. */
const DEFAULT_YEAR = 2000;
/** How far a log may step back and stay in its year, as where rotated files were joined with the newest first. */
const MOST_DAYS_BACK = 92;
/** How far it may step back into the year before, as a late line does. */
const MOST_DAYS_LATE = 7;
const REMEDY = "Pass --year to set the first line's.";

/** Finds the years of a log whose dates have none. Time goes forward, however long the pause, but for short steps back. */
export class Years {
  constructor(
    private readonly first: number | undefined,
    private readonly memory: ReaderMemory = {},
  ) {}

  private get isMadeUp(): boolean {
    return this.memory.date?.isMadeUp ?? this.first === undefined;
  }

  /** The year of the next line, if it has this date. */
  of(month: number, day: number): number {
    let year = this.nearest(month, day);
    if (this.isMadeUp && month === 2 && day === 29) while (!isLeapYear(year)) year++;
    return year;
  }

  /** Takes the date of a good line. Returns a warning, if there is one. */
  advance(year: number, month: number, day: number, isWritten: boolean): string | undefined {
    const isFirst = this.memory.date === undefined;
    const skips = year !== this.nearest(month, day);
    this.memory.date = { year, day: epochDay(year, month, day), isMadeUp: this.isMadeUp && !isWritten };
    if (!this.isMadeUp) return undefined;
    if (isFirst) return `the times have no year, so they start in ${year}. ${REMEDY}`;
    return skips ? `29 February needs a leap year, so the times skip to ${year}. ${REMEDY}` : undefined;
  }

  private nearest(month: number, day: number): number {
    if (this.memory.date === undefined) return this.first ?? DEFAULT_YEAR;
    const { year, day: latest } = this.memory.date;
    if (latest - epochDay(year - 1, month, day) <= MOST_DAYS_LATE) return year - 1;
    return latest - epochDay(year, month, day) > MOST_DAYS_BACK ? year + 1 : year;
  }
}
