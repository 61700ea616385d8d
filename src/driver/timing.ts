export const NEVER = Number.POSITIVE_INFINITY;

/** A timer with a longer delay fires at once. */
const LONGEST_MS = 2 ** 31 - 1;

/** Calls back after a delay, unless the function that it returns is called first. */
export function after(delay: number, callback: () => void): () => void {
  let cancelled = false;
  // After a busy spell timers fire before I/O is polled; one more turn lets input that is waiting come first.
  const nextTurn = globalThis.setImmediate ?? globalThis.setTimeout;
  const timer = setTimeout(() => nextTurn(() => cancelled || callback()), Math.min(Math.max(0, delay), LONGEST_MS));
  return () => {
    cancelled = true;
    clearTimeout(timer);
  };
}

/** The promise's value, or undefined if it takes longer than this. `waiting` is given a function that gives up sooner. */
export function within<T>(
  promise: Promise<T>,
  delay: number,
  waiting?: (giveUp: () => void) => void,
): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => {
      cancel?.();
      resolve(undefined);
    };
    const cancel = delay === NEVER ? undefined : after(delay, giveUp);
    waiting?.(giveUp);
    promise.then(resolve, reject).finally(cancel);
  });
}
