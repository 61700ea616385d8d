import type { Transform, TransformCallback, TransformOptions } from "node:stream";
import type { Row } from "../core/data/objects.js";
import type { OptionsFor } from "../core/row-types/step-lists.js";
import { type Features, feedPipeline, pipelineMaker } from "./features.js";
import { PatientTransform } from "./patient-transform.js";
import type { Downstream, RowFeed } from "./row-feed.js";

type Ending = Omit<Downstream, "deliver">;
type WriteCallback = (error: Error | null | undefined) => void;

/**
 * A Transform that writes objects to a feed. The first row of a burst goes through at once, and the rest of it in
 * batches, the last of them before the event loop turns.
 */
export class FeedTransform extends PatientTransform {
  private readonly feed: RowFeed;
  private inBurst = false;
  /** The writer asks what became of each row, so none may wait for another. */
  private isWatched = false;
  private ended: TransformCallback | undefined;

  constructor(options: TransformOptions, connect: (stream: Transform, ending: Ending) => RowFeed) {
    super({ ...options, writableObjectMode: true });
    this.feed = connect(this, {
      isFull: () => this.isFull,
      end: () => this.ended?.(),
      fail: (error) => this.failOnceRead(error),
    });
    this.salvage = (error) => this.feed.salvage(error);
  }

  override write(row: unknown, encoding?: BufferEncoding | WriteCallback, callback?: WriteCallback): boolean {
    if (callback !== undefined || typeof encoding === "function") this.isWatched = true;
    return super.write(row, encoding as BufferEncoding, callback);
  }

  override _construct(done: () => void): void {
    if (this.feed.loading === undefined) done();
    else this.feed.loading.then(done);
  }

  override _write(row: unknown, _: BufferEncoding, done: TransformCallback): void {
    if (this.isWatched) this.feed.push(row);
    else if (this.inBurst) this.feed.add(row);
    else this.startBurst(row);
    this.whenReady(done);
  }

  override _flush(done: TransformCallback): void {
    this.ended = done;
    this.feed.end();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.feed.close();
    done(error);
  }

  private startBurst(row: unknown): void {
    this.inBurst = true;
    process.nextTick(() => {
      this.inBurst = false;
      this.feed.flush();
    });
    this.feed.push(row);
  }
}

/** Steps or a Pipeline as a Node Transform of objects. */
export function toTransform<In extends object = object, Out extends object = Row>(
  features: Features<In, Out>,
  options?: NoInfer<OptionsFor<In>>,
): Transform {
  const pipeline = pipelineMaker(features, options)();
  return new FeedTransform({ readableObjectMode: true }, (stream, ending) =>
    feedPipeline(pipeline, { ...ending, emit: (row) => stream.push(row) }),
  );
}
