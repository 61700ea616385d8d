import type { Receiver } from "../core/data/batch.js";

/** An input. It is opened once for each pass over it, and is free to read its bytes in any order. */
export interface Source {
  /** It may pause, and never end. */
  readonly live: boolean;
  open(receiver: Receiver): Cursor;
}

/** One reading of a source. Waiting is apart from handing over, so that no row comes in while output is on its way. */
export interface Cursor {
  /** Resolves when more input has come, or with false at its end. */
  wait(): Promise<boolean>;
  /** Hands the receiver what the last `wait` brought; after the end, whatever is left. */
  push(): void;
  /** No more input is at hand: hands over the whole records that were waiting for what follows them. */
  pause?(): void;
  close(): void;
}

/** What turns the pieces of an input into rows. */
export interface PieceParser<Piece> {
  push(piece: Piece): void;
  pause?(): void;
  end?(): void;
}

/** A cursor over pieces that come in order. A piece may be reused once the next is asked for. */
export function cursorOver<Piece>(pieces: Iterator<Piece> | AsyncIterator<Piece>, parser: PieceParser<Piece>): Cursor {
  let latest: IteratorResult<Piece> | undefined;
  return {
    async wait(): Promise<boolean> {
      latest = await pieces.next();
      return !latest.done;
    },
    push: () => (latest === undefined || latest.done ? parser.end?.() : parser.push(latest.value)),
    ...(parser.pause && { pause: () => parser.pause?.() }),
    // Not awaited: a generator that is waiting for input returns only once that has come.
    close: () => void (latest?.done || Promise.resolve(pieces.return?.()).catch(() => {})),
  };
}
