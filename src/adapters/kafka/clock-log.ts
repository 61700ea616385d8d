import * as z from "zod";

const offset = z.int().min(0);

/**
 * Before the message at `offset`, the idle clock ran on by `quiet` milliseconds, and then, if `stages` is there, a
 * warm-up was ended so that so many stages were fitted. To do one again, to a state that has had it, changes nothing.
 */
const decisionSchema = z.tuple([offset, z.int().min(0), z.int().min(0).optional()]);
export type Decision = [offset: number, quiet: number, stages?: number | undefined];

/** The wall clock decided these things, and nothing else, up to the offset `reached`. */
export const clockRecordSchema = z.object({ reached: offset, decisions: z.array(decisionSchema) });
export type ClockRecord = z.output<typeof clockRecordSchema>;

/** A commit's metadata takes 4 KiB. */
const MOST_DECISIONS = 64;

/** What the wall clock has decided in a partition since its checkpoint. A replay follows this instead of its own clock. */
export class ClockLog {
  private reached: number;
  private decisions: Decision[];
  /** How many of them the state has had. */
  private made = 0;
  private hasNews = false;

  constructor(record: ClockRecord | undefined) {
    this.reached = record?.reached ?? 0;
    this.decisions = [...(record?.decisions ?? [])];
  }

  get isFull(): boolean {
    return this.made >= MOST_DECISIONS;
  }

  /** Whether an earlier owner has been beyond this offset, so that nothing is left to decide there. */
  isReplaying(offset: number): boolean {
    return offset < this.reached || this.made < this.decisions.length;
  }

  /** Whether the record says all that has happened up to this offset. */
  covers(offset: number): boolean {
    return offset <= this.reached && !this.hasNews;
  }

  /** Takes the next decision to replay, if it falls at this offset or before. */
  next(offset: number): Decision | undefined {
    return this.decisions[this.made]?.[0] <= offset ? this.decisions[this.made++] : undefined;
  }

  add([offset, quiet, stages]: Decision): void {
    const last = this.decisions.at(-1);
    const goesOn = last?.[0] === offset && last[2] === undefined;
    if (goesOn) this.decisions.pop();
    const longest = goesOn ? Math.max(quiet, last[1]) : quiet;
    this.made = this.decisions.push(stages === undefined ? [offset, longest] : [offset, longest, stages]);
    this.hasNews = true;
  }

  /** The next `record` will reach this offset. */
  extendTo(offset: number): void {
    this.reached = Math.max(this.reached, offset);
    this.hasNews = false;
  }

  /** A checkpoint has been written at this offset. */
  forgetBefore(offset: number): void {
    const kept = this.decisions.filter(([at]) => at >= offset);
    this.made -= this.decisions.length - kept.length;
    this.decisions = kept;
  }

  /** What a replay from a checkpoint at this offset needs. */
  record(offset: number): ClockRecord | undefined {
    const { reached, decisions } = this;
    return reached <= offset && decisions.length === 0 ? undefined : { reached, decisions: [...decisions] };
  }
}
