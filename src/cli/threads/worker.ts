import { parentPort } from "node:worker_threads";
import { messageOf } from "../../core/errors.js";
import { OutputClosed } from "../io/byte-file.js";
import { inheritOperators } from "../own-operators.js";
import { BlockQueue } from "./block-queue.js";
import { type Assignment, BlockWorker } from "./block-worker.js";

/** All that a worker ever says. */
export interface Failure {
  readonly outputClosed: boolean;
  readonly message: string;
}

/** What a worker thread does: each assignment in turn. */
export function serve(): void {
  let working: Promise<void> = inheritOperators();
  parentPort?.on("message", (assignment: Assignment) => {
    working = working
      .then(() =>
        new BlockQueue(assignment.queue).isClosed ? undefined : new BlockWorker(assignment).work(async () => true),
      )
      .catch((error: unknown) => {
        const failure: Failure = { outputClosed: error instanceof OutputClosed, message: messageOf(error) };
        parentPort?.postMessage(failure);
      });
  });
}
