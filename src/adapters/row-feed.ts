import type { Run } from "../driver/run.js";
import { after, NEVER } from "../driver/timing.js";
import { ObjectBatcher } from "../library/object-source.js";

/** Where a feed's results go. */
export interface Downstream {
  /** Pass on what the engine's sink has collected. */
  deliver(): void;
  /** The output is full, so the input is being held up, and is not quiet. */
  isFull?(): boolean;
  /** All rows are delivered. */
  end(): void;
  /** The run has stopped, after the good rows were delivered. */
  fail(error: unknown): void;
}

/**
 * Drives a run from objects that are pushed at it, and keeps its time. No call throws. One that comes while another
 * is under way, as from a subscriber that feeds its own source, or while a solver loads, waits its turn.
 */
export class RowFeed {
  /** Resolves when rows no longer have to wait for a solver; undefined if they never had to. */
  readonly loading: Promise<void> | undefined;
  private readonly batcher = new ObjectBatcher();
  private readonly waiting: (() => void)[] = [];
  private isBusy = false;
  private stopped = false;
  private lastInputAt = 0;
  private timer: { readonly at: number; cancel(): void } | undefined;

  constructor(
    private readonly run: Run,
    private readonly downstream: Downstream,
  ) {
    this.loading = run.engine
      .prepare()
      ?.catch((error) => this.abort(error))
      .then(() => this.catchUp());
    this.isBusy = this.loading !== undefined;
  }

  /** Takes a row through at once. */
  push(row: unknown): void {
    this.inTurn(() => {
      this.take(row);
      this.heard();
    });
  }

  /** Takes a row that others may follow. It goes through with them, at `flush` if not before. */
  add(row: unknown): void {
    if (this.isBusy || this.stopped) {
      this.push(row);
      return;
    }
    try {
      this.take(row);
    } catch (error) {
      this.inTurn(() => this.abort(error));
    }
    if (this.batcher.pending === 0) this.flush();
  }

  flush(): void {
    this.inTurn(() => this.heard());
  }

  end(): void {
    this.inTurn(() => {
      this.batcher.flush(this.run.engine);
      this.run.finish();
      this.downstream.deliver();
      if (this.stopped) return;
      this.close();
      this.downstream.end();
    });
  }

  /** The source has failed: delivers the rows that it gave before that, and then its error. */
  stop(error: unknown): void {
    this.inTurn(() => {
      this.batcher.flush(this.run.engine);
      this.abort(error);
    });
  }

  /** The source is about to fail, and will say so itself: delivers the rows that it gave. */
  salvage(error: unknown): void {
    this.inTurn(() => {
      this.batcher.flush(this.run.engine);
      const first = this.run.engine.salvage(error);
      this.downstream.deliver();
      if (first === error) return;
      this.close();
      this.downstream.fail(first);
    });
  }

  close(): void {
    this.stopped = true;
    this.timer?.cancel();
  }

  private take(row: unknown): void {
    const { batcher } = this;
    const { engine } = this.run;
    batcher.add(engine, row, engine.journal.tally.rowsIn + batcher.pending + 1);
  }

  private heard(): void {
    this.batcher.flush(this.run.engine);
    this.lastInputAt = Date.now();
    this.tick(0);
  }

  private tick(quiet: number): void {
    this.run.tick(quiet);
    this.downstream.deliver();
    const delay = this.run.dueIn(quiet);
    const at = this.lastInputAt + quiet + delay;
    // A timer that fires too soon is set again, which is cheaper than to move it for every row.
    if (this.stopped || (delay < NEVER && this.timer !== undefined && this.timer.at <= at)) return;
    this.timer?.cancel();
    this.timer = delay === NEVER ? undefined : { at, cancel: after(delay, () => this.wake()) };
  }

  private wake(): void {
    this.timer = undefined;
    if (this.downstream.isFull?.()) this.lastInputAt = Date.now();
    this.inTurn(() => this.tick(Date.now() - this.lastInputAt));
  }

  private abort(error: unknown): void {
    if (this.stopped) return;
    this.close();
    const first = this.run.engine.salvage(error);
    this.downstream.deliver();
    this.downstream.fail(first);
  }

  private inTurn(work: () => void): void {
    if (this.stopped) return;
    this.waiting.push(work);
    if (!this.isBusy) this.catchUp();
  }

  private catchUp(): void {
    const { waiting } = this;
    this.isBusy = true;
    try {
      while (waiting.length > 0) for (const work of waiting.splice(0)) this.attempt(work);
    } finally {
      this.isBusy = false;
    }
  }

  private attempt(work: () => void): void {
    try {
      if (!this.stopped) work();
    } catch (error) {
      this.abort(error);
    }
  }
}
