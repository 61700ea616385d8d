import { DataError } from "../../core/errors.js";

const MIB = 2 ** 20;

/** The most that a file may claim. Each is checked before memory is taken for it. */
export const LIMITS = {
  footerBytes: 64 * MIB,
  pageBytes: 256 * MIB,
  /** In a page, and in the lists of one batch of rows. */
  values: 2 ** 25,
  recordBatchBytes: 1024 * MIB,
} as const;

/** What is wrong with a file, as the rest of a sentence about it. */
class Unreadable extends Error {}

export function unreadable(predicate: string): never {
  throw new Unreadable(predicate);
}

export function damaged(detail: string): never {
  return unreadable(`is damaged (${detail}). Fetch or write it again.`);
}

export function cutShort(): never {
  return unreadable("is cut short. Fetch it again, or wait until its writer has finished.");
}

export function checkClaim(what: string, claimed: number, limit: number, unit: string = "bytes"): void {
  if (claimed < 0) damaged(`${what} has a negative size`);
  if (claimed > limit)
    unreadable(
      `has ${what} that claims ${claimed} ${unit}, and the limit is ${limit}. If it is sound, write it in smaller pieces.`,
    );
}

/** Runs `decode` on bytes that may be anything. `subject` starts the sentence that says what was wrong with them. */
export function decoding<T>(subject: string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    if (error instanceof DataError || !(error instanceof Error)) throw error;
    // A read beyond the end of a buffer, and the codecs' own complaints, end up here too.
    const predicate =
      error instanceof Unreadable ? error.message : `is damaged (${error.message}). Fetch or write it again.`;
    throw new DataError(`${subject} ${predicate}`, { cause: error });
  }
}
