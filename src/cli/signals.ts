import { closeSync } from "node:fs";
import { isTerminal } from "./terminal.js";

const EXIT_CODES = { SIGINT: 130, SIGTERM: 143 } as const;
const HUNG_UP = 129;

/** The run was asked to stop. */
export class Interrupted extends Error {
  constructor(readonly exitCode: number) {
    super("interrupted");
  }
}

/** What signals ask of a run. */
export class Signals {
  private readonly controller = new AbortController();
  /** Aborted by the first SIGINT or SIGTERM, so that the run can end in good order. A second one ends it at once. */
  readonly stop: AbortSignal = this.controller.signal;

  constructor() {
    for (const [signal, exitCode] of Object.entries(EXIT_CODES))
      process.once(signal, () => this.controller.abort(new Interrupted(exitCode)));
  }

  /** From now on SIGHUP calls `reload`, unless it means that the run's terminal has gone. Then it stops the run. */
  onReload(reload: () => void): void {
    const terminals = [0, 1, 2].filter(isTerminal);
    process.on("SIGHUP", () => {
      if (terminals.every(isTerminal)) reload();
      else if (!this.stop.aborted) {
        // Node aborts as it exits if it cannot restore a terminal's settings.
        process.on("exit", () => terminals.forEach(closeSync));
        this.controller.abort(new Interrupted(HUNG_UP));
      }
    });
  }
}

export function stopSignal(): AbortSignal {
  return new Signals().stop;
}
