const LAP_MS = 100;
/** The first laps run code that is not yet compiled, and say little of the rest. */
const FEWEST_LAPS = 3;

function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

const newLap = (): { since: number; cpu: number; bytes: number } => ({
  since: performance.now(),
  cpu: cpuMs(),
  bytes: 0,
});

/** How fast one thread gets through a file, going by its best lap. */
export class Pace {
  private laps = 0;
  private bytesPerMs = 0;
  private lap = newLap();

  advance(bytes: number): void {
    this.lap.bytes += bytes;
    const elapsed = performance.now() - this.lap.since;
    if (elapsed < LAP_MS) return;
    this.laps++;
    // Waiting for a disk, a pipe or a busy machine is no work that more threads could share.
    const worked = Math.min(elapsed, cpuMs() - this.lap.cpu);
    this.bytesPerMs = Math.max(this.bytesPerMs, this.lap.bytes / worked);
    this.restart();
  }

  /** Drops the lap that is under way. */
  restart(): void {
    this.lap = newLap();
  }

  /** In milliseconds; 0 until it is known. */
  timeFor(bytes: number): number {
    return this.laps < FEWEST_LAPS ? 0 : bytes / this.bytesPerMs;
  }
}
