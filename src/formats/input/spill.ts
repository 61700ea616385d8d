import { mkdtempSync, openSync, rmSync } from "node:fs";
import { join } from "node:path";
import { nodeOs } from "../../lazy-imports/packages.js";

/** What a message calls such a file. */
export function spillName(): string {
  return `a temporary file in ${nodeOs().tmpdir()}`;
}

/** Opens a file for an input that has to be read again, or from its end. It goes when it is closed. */
export function openSpill(): number {
  const folder = mkdtempSync(join(nodeOs().tmpdir(), "fe-stream-"));
  const fd = openSync(join(folder, "input"), "w+", 0o600);
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  // Where an open file can be deleted, nothing is left behind even by a crash.
  try {
    remove();
  } catch {
    process.on("exit", remove);
  }
  return fd;
}
