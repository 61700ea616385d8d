import { fileURLToPath } from "node:url";

const PRELOAD = fileURLToPath(new URL("machine.cjs", import.meta.url));

/** The environment of a command on such a machine. By default it is so slow that any file is worth sharing. */
export const machine = ({ processors = 2, msPerReading = 1000, busy = 1 } = {}) => ({
  NODE_OPTIONS: `--require ${JSON.stringify(PRELOAD)}`,
  MACHINE: JSON.stringify({ processors, msPerReading, busy }),
});
