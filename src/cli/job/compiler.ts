import { nodeV8 } from "../../lazy-imports/packages.js";

/** Below this, a job is over before the compiler has cost much. */
const LARGE_INPUT = 2 ** 22;
/** How much bytecode a function runs between two looks at whether to optimise it: six times the default. */
const BUDGET = 400_000;

/**
 * Left to itself, V8 optimises all that the thousand rows of a warm-up touch, and most of that never runs again. With a
 * larger budget it compiles little but the loops over rows. The flag means this only in the V8 of Node 20.
 * Saved bytecode is refused once a flag has changed, so a thread that starts later compiles the source.
 */
export function optimiseLater(inputBytes: number = 0): void {
  if (inputBytes >= LARGE_INPUT && process.versions.v8.startsWith("11.3."))
    nodeV8().setFlagsFromString(`--interrupt-budget=${BUDGET}`);
}
