const LAP_MS = 100;
/** The first laps run code that is not yet compiled, and say little of the rest. */
const FEWEST_LAPS = 3;

/** How fast one thread gets through a file, going by its best lap. */
export class Pace {
  private laps = 0;
  private bytesPerMs = 0;
  private lap = { since: performance.now(), bytes: 0 };

  advance(bytes: number): void {
    this.lap.bytes += bytes;
    const elapsed = performance.now() - this.lap.since;
    if (elapsed < LAP_MS) return;
    this.laps++;
    this.bytesPerMs = Math.max(this.bytesPerMs, this.lap.bytes / elapsed);
    this.restart();
  }

  /** Drops the lap that is under way. */
  restart(): void {
    this.lap = { since: performance.now(), bytes: 0 };
  }

  /** In milliseconds; 0 until it is known. */
  timeFor(bytes: number): number {
    return this.laps < FEWEST_LAPS ? 0 : bytes / this.bytesPerMs;
  }
}
