import { type Readable, Transform, type TransformCallback, type TransformOptions, type Writable } from "node:stream";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";

const POLL_MS = 2;

/** Node has no public way to ask where a stream is piped to. Without this one, a failure waits for less. */
function destinationsOf(stream: object): Writable[] {
  const { pipes } = (stream as { _readableState?: { pipes?: unknown } })._readableState ?? {};
  return Array.isArray(pipes) ? [...pipes] : [];
}

function isBeingRead(stream: Partial<Readable>): boolean {
  const hasReader = ["data", "readable"].some((event) => stream.listenerCount?.(event));
  return hasReader && !stream.destroyed && (stream.readableLength ?? 0) > 0;
}

async function waitWhile(condition: () => boolean): Promise<void> {
  for (let turn = 0; condition(); turn++) await (turn < 100 ? nextTurn() : sleep(POLL_MS));
}

/** Waits until what a stream has put out has gone through every stream that it is piped to. */
async function flushDownstream(stream: Partial<Readable>, error: unknown, seen: Set<object>): Promise<void> {
  await waitWhile(() => isBeingRead(stream));
  for (const next of destinationsOf(stream)) {
    if (seen.has(next)) continue;
    seen.add(next);
    await waitWhile(() => next.writableLength > 0 && !next.destroyed && !next.errored);
    // A stream with other sources goes on without this one.
    if (next instanceof PatientTransform && next.sources === 1) next.salvage?.(error);
    await flushDownstream(next as object, error, seen);
  }
}

/**
 * A Transform whose good output arrives before its error. `pipeline` destroys every stream at the first error, with
 * whatever they hold, so the error waits for that to be written. If nobody reads, it does not wait.
 */
export class PatientTransform extends Transform {
  /** How many streams are piped into it. */
  sources = 0;
  /** Its only source is about to fail: lets out the rows that it holds. */
  salvage: ((error: unknown) => void) | undefined;
  private hasFailed = false;
  /** The callback of a write or of the end, which is held while the output is full or a failure is on its way. */
  private held: TransformCallback | undefined;

  constructor(options: TransformOptions) {
    super(options);
    this.on("pipe", () => this.sources++).on("unpipe", () => this.sources--);
  }

  get isFull(): boolean {
    return this.readableLength >= Math.max(1, this.readableHighWaterMark);
  }

  /** Calls back when there is room for more output, or with the failure. */
  whenReady(callback: TransformCallback): void {
    if (this.hasFailed || this.isFull) this.held = callback;
    else callback();
  }

  failOnceRead(error: unknown): void {
    if (this.hasFailed) return;
    this.hasFailed = true;
    nextTurn()
      .then(() => flushDownstream(this, error, new Set([this])))
      .then(() => nextTurn())
      .finally(() => this.destroy(error as Error));
  }

  override _read(): void {
    if (!this.hasFailed) this.release();
  }

  override destroy(error?: Error): this {
    super.destroy(error);
    this.release(error);
    return this;
  }

  private release(error?: Error): void {
    const { held } = this;
    this.held = undefined;
    held?.(error);
  }
}
