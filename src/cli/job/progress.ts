import { fstatSync } from "node:fs";
import type { Engine } from "../../core/run/engine.js";
import { grouped, plural } from "../../report/words.js";
import { clearStatus, isTerminal, keepStatus, say } from "../terminal.js";

const PATIENCE_MS = 5000;

/** Whatever reads a pipe, such as `cat` or `less`, may put the rows where the progress line stands. */
function mayReachScreen(): boolean {
  const output = fstatSync(1);
  return output.isFIFO() || output.isSocket() || isTerminal(1);
}

/** What a run tells the person watching, while it goes on. */
export class Progress {
  /** Of the passes over a whole input, the one under way, from 1; 0 in a stream and in the last pass. */
  private pass = 0;
  private bytes = 0;
  private readonly writesToScreen: boolean;
  private readonly started = Date.now();
  private readonly stopStatus: () => void;
  private readonly reminder: NodeJS.Timeout;

  /** `size` is the input's length in bytes, if it has one. */
  constructor(
    private readonly engine: Engine,
    private readonly size: number | undefined,
    writesToStandardOutput: boolean,
  ) {
    this.writesToScreen = writesToStandardOutput && mayReachScreen();
    this.stopStatus = keepStatus(() => this.status());
    this.reminder = setInterval(() => this.remind(), PATIENCE_MS).unref();
  }

  startPass(pass: number): void {
    [this.pass, this.bytes] = [pass, 0];
  }

  advance(bytes: number): void {
    this.bytes += bytes;
  }

  /** Rows are about to be written, perhaps to the screen. */
  makeRoom(): void {
    if (this.writesToScreen && this.engine.chain !== undefined) clearStatus();
  }

  stop(): void {
    clearInterval(this.reminder);
    this.stopStatus();
  }

  private status(): string | undefined {
    const { engine, size, bytes } = this;
    const done = size ? `${Math.floor((100 * bytes) / size)}%` : `${(bytes / 1e6).toFixed(1)} MB`;
    if (this.pass > 0) return `fitting, pass ${this.pass}: ${done}`;
    const { warmup } = engine.plan.settings;
    if (engine.waiting > 0 && engine.hasAnythingToFit)
      return `warming up: ${grouped(engine.waiting)} of ${plural(Number(warmup), "row")}`;
    const { rowsIn } = engine.journal.tally;
    // Rows on the screen are progress enough.
    if (rowsIn === 0 || this.writesToScreen) return undefined;
    return `${plural(rowsIn, "row")}, ${done}, ${grouped((1000 * rowsIn) / (Date.now() - this.started))} a second`;
  }

  private remind(): void {
    const { engine } = this;
    const { warmup, warmupTimeout } = engine.plan.settings;
    const isWaiting = engine.chain === undefined && this.size === undefined && warmupTimeout === undefined;
    if (isWaiting && warmup !== "all" && this.pass === 0 && engine.hasAnythingToFit) {
      const wayOut = `To see rows sooner, pass ${engine.waiting > 0 ? `--warmup ${engine.waiting}` : "a smaller --warmup"} or --warmup-timeout 5s.`;
      say(
        `the warm-up has ${grouped(engine.waiting)} of its ${plural(warmup, "row")}, and is waiting for more. ${wayOut}`,
      );
    }
    clearInterval(this.reminder);
  }
}
