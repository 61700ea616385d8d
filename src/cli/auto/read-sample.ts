import { type Budget, OutOfTime, READING } from "../../auto/budget.js";
import type { Options } from "../../auto/options.js";
import { Sample } from "../../auto/sample.js";
import { byteCursor } from "../../formats/byte-cursor.js";
import { Reader } from "../../formats/read.js";
import { plural } from "../../report/words.js";
import type { JobFlags } from "../flags.js";
import type { Input } from "../io/inputs.js";
import { keepStatus, say } from "../terminal.js";

const LOOK_EVERY_MS = 20;

/** Reads the inputs until they end or their share of the budget does. A wait for the first bytes does not count. */
export async function readSample(
  inputs: readonly Input[],
  flags: JobFlags,
  options: Options,
  budget: Budget,
): Promise<Sample> {
  const sample = new Sample(options);
  const stop = new AbortController();
  let hasBegun = false;
  const look = (): void => {
    if (hasBegun && budget.left(READING) <= 0) stop.abort(new OutOfTime());
  };
  const warn = (message: string): void => void (flags.quiet || say(`warning: ${message}`));
  const timer = setInterval(look, LOOK_EVERY_MS);
  const stopStatus = keepStatus(() => (flags.quiet ? undefined : `reading: ${plural(sample.rowsRead, "row")}`));
  let reader: Reader | undefined;
  try {
    for (const input of inputs) {
      const source = inputs.length > 1 ? input.name : undefined;
      reader = new Reader({ ...flags, format: flags.from }, { receiver: sample, source, warn, file: input.file });
      const cursor = byteCursor(input.chunks(stop.signal), reader, { stop: stop.signal });
      for (let more = true; more; hasBegun = true) {
        more = await cursor.wait();
        cursor.push();
      }
    }
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
    reader?.pause();
    budget.isHit = true;
  } finally {
    clearInterval(timer);
    stopStatus();
  }
  return sample;
}
