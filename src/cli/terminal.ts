import { fstatSync, writeSync } from "node:fs";
import { linesOf } from "../core/caret.js";
import { tty } from "../lazy-imports/packages.js";
import { visible } from "../report/words.js";

const REFRESH_MS = 200;

export function isTerminal(fd: number): boolean {
  try {
    return fstatSync(fd).isCharacterDevice() && tty().isatty(fd);
  } catch {
    return false;
  }
}

/** How wide text for standard output should be. */
export function textWidth(): number {
  return Math.min(100, (isTerminal(1) && process.stdout.columns) || 80);
}

let statusShown = false;

function toStandardError(text: string): void {
  try {
    writeSync(2, text);
  } catch {
    // There is nowhere left to say so.
  }
}

export function clearStatus(): void {
  if (statusShown) toStandardError("\r\x1b[K");
  statusShown = false;
}

/** One line on standard error, and under it the place of a slip, if the message shows one. */
export function say(message: string): void {
  clearStatus();
  toStandardError(`fe-stream: ${linesOf(message).map(visible).join("\n")}\n`);
}

/** Lines of a report on standard error, without the command's name. */
export function tell(lines: readonly string[]): void {
  clearStatus();
  toStandardError(lines.map((line) => `${visible(line)}\n`).join(""));
}

/** Puts a line at the foot of the terminal, in place of the last. It does nothing if standard error is no terminal. */
export function showStatus(status: string): void {
  if (!isTerminal(2)) return;
  toStandardError(`\r${visible(status).slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  statusShown = true;
}

/** Keeps such a line up to date, until the function that it returns is called. */
export function keepStatus(status: () => string | undefined): () => void {
  const refresh = (): void => {
    const text = status();
    if (text === undefined) clearStatus();
    else showStatus(text);
  };
  const timer = isTerminal(2) ? setInterval(refresh, REFRESH_MS).unref() : undefined;
  return () => {
    clearInterval(timer);
    clearStatus();
  };
}
