import { type InputRow, whereIs } from "../data/batch.js";
import { objectOf } from "../data/objects.js";
import { type BadRow, quote, type Rejection, RowError } from "../errors.js";

/** What a run has done. Rows in = rows out + dropped + rejected + absorbed - added, once no step holds any. */
export interface Summary {
  rowsIn: number;
  rowsOut: number;
  dropped: number;
  rejected: number;
  added: number;
  /** Rows that became part of a window. The windows' own rows count as added. */
  absorbed: number;
  /** Keys and categories that were forgotten to stay within bounds. */
  evicted: number;
  /** Values and results that were not finite, and became gaps. */
  nonFinite: number;
  /** Rows that came after later ones, by more than `lateness`. */
  late: number;
  /** Rows with a gap in their key, which are all taken for one key. */
  unkeyed: number;
  /** Labels for which no row of their id was waiting. They count as dropped too. */
  unmatched: number;
  /** Categories that a frozen step had not learnt, once for each step that met them. */
  unknown: number;
}

export type Tally = Omit<Summary, "evicted">;

export function emptyTally(): Tally {
  return {
    rowsIn: 0,
    rowsOut: 0,
    dropped: 0,
    rejected: 0,
    added: 0,
    absorbed: 0,
    nonFinite: 0,
    late: 0,
    unkeyed: 0,
    unmatched: 0,
    unknown: 0,
  };
}

/** Who hears of what is not the output. */
export interface Listener {
  rejected?: ((rejection: Rejection) => void) | undefined;
  dropped?: ((row: InputRow, step: string) => void) | undefined;
  drift?: ((row: InputRow, step: string, column: string) => void) | undefined;
  warning?: ((message: string) => void) | undefined;
}

/** A row that a step would turn away, as `reject` takes it. */
type Refusal = [row: InputRow, number: number, fault: BadRow, step?: string | undefined];

export function rejectionOf(...[row, , { reason, column }, step]: Refusal): Rejection {
  const { line, raw } = row;
  return { where: whereIs(row.shape.dialect, line), line, reason, column, step, raw, row: objectOf(row) };
}

const MOST_WARNINGS = 1000;

/** Counts and reports what happens to rows. Reports wait for the end of a batch, to come in the order of the input. */
export class Journal {
  readonly tally = emptyTally();
  /** Unlike the tally, it is not saved. */
  driftAlarms = 0;
  /** A pass that only serves to fit a step: bad rows are passed over, and nothing is reported. */
  rehearsing = false;
  /** Rows are only being tried, and teach nothing. */
  isTrial = false;
  private refusal: Refusal | undefined;
  /** Puts a bad row's error in the output. */
  inPlace: ((rejection: Rejection) => void) | undefined;
  /** The bad row that stops the run. */
  failure: { readonly error: RowError; readonly number: number } | undefined;
  readonly warned = new Set<string>();
  private readonly topics = new Set<string>();
  private reports: { readonly number: number; deliver(): void }[] = [];

  constructor(
    private readonly listener: Listener,
    public skipping: boolean,
  ) {}

  /** Returns whether the run must stop at this row. */
  reject(row: InputRow, number: number, fault: BadRow, step?: string): boolean {
    if (this.isTrial) this.refusal ??= [row, number, fault, step];
    if (this.rehearsing) return false;
    const rejection = rejectionOf(row, number, fault, step);
    if (this.skipping) this.reports.push({ number, deliver: () => this.rejectUnread(rejection) });
    else this.failure = { error: new RowError(rejection), number };
    return !this.skipping;
  }

  /** Does work of which nothing is counted or reported. Returns the first row that it turned away, if any. */
  trial(work: () => void): Refusal | undefined {
    const { rehearsing, isTrial, refusal } = this;
    const tally = { ...this.tally };
    this.rehearsing = this.isTrial = true;
    this.refusal = undefined;
    try {
      work();
      return this.refusal;
    } finally {
      [this.rehearsing, this.isTrial, this.refusal] = [rehearsing, isTrial, refusal];
      Object.assign(this.tally, tally);
    }
  }

  /** For a row that never became part of a batch. */
  rejectUnread(rejection: Rejection): void {
    this.tally.rejected++;
    if (!this.skipping) throw new RowError(rejection);
    if (!this.isTrial) this.listener.rejected?.(rejection);
    this.inPlace?.(rejection);
  }

  /** `row` is called only if someone is listening. */
  drop(row: () => InputRow, number: number, step: string): void {
    this.tally.dropped++;
    const { dropped } = this.listener;
    if (dropped !== undefined && !this.rehearsing)
      this.reports.push({ number, deliver: dropped.bind(undefined, row(), step) });
  }

  drift(row: InputRow, number: number, step: string, column: string): void {
    if (this.rehearsing) return;
    this.driftAlarms++;
    this.reports.push({ number, deliver: () => this.listener.drift?.(row, step, column) });
  }

  readonly warn = (message: string): void => {
    if (this.warned.has(message) || this.warned.size >= MOST_WARNINGS) return;
    this.warned.add(message);
    this.listener.warning?.(message);
  };

  /** Warns once of each kind of fault in a column, whichever value shows it. */
  warnOfColumn(name: string, fault: string, message: string): void {
    const topic = `${fault} ${name}`;
    if (this.topics.has(topic)) return;
    this.topics.add(topic);
    this.warn(`column ${quote(name)}: ${message}`);
  }

  /** Ends a batch: delivers its reports, and throws if a row has stopped the run. */
  settle(): void {
    const { reports, failure } = this;
    if (reports.length === 0 && failure === undefined) return;
    [this.reports, this.failure] = [[], undefined];
    reports.sort((a, b) => a.number - b.number);
    for (const { number, deliver } of reports) if (failure === undefined || number < failure.number) deliver();
    if (failure === undefined) return;
    this.tally.rejected++;
    throw failure.error;
  }
}
