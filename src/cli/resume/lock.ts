import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { DataError } from "../../core/errors.js";
import { realPath } from "../io/overwriting.js";
import { attempting, codeOf } from "../io/system-error.js";

const ATTEMPTS = 5;
const MOST_BACKOFF_MS = 60;

/**
 * A process's id, and on Linux its start time, since ids are used again, as they always are in a container.
 * Undefined if it has ended.
 */
function nameOf(pid: number): string | undefined {
  try {
    const [state, ...fields] = readFileSync(`/proc/${pid}/stat`, "latin1")
      .replace(/^.*\) /s, "")
      .split(" ");
    return state === "Z" ? undefined : `${pid}-${fields[18]}`;
  } catch {
    // There is no /proc, or it does not show this process.
  }
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (codeOf(error) !== "EPERM") return undefined;
  }
  return String(pid);
}

/** The id of another process that holds or wants the lock. The files of those that have died are removed. */
function rivalFor(folder: string, prefix: string, own: string): number | undefined {
  for (const entry of readdirSync(folder)) {
    const holder = entry.startsWith(prefix) ? /^(([1-9]\d*)(?:-\d+)?)\.lock$/.exec(entry.slice(prefix.length)) : null;
    if (holder === null || holder[1] === own) continue;
    const alive = nameOf(Number(holder[2]));
    if (alive === holder[1] || alive === holder[2]) return Number(holder[2]);
    rmSync(join(folder, entry), { force: true });
  }
  return undefined;
}

/**
 * Keeps other runs off a file until this process ends. Node has no flock, so each run puts a file with its own name
 * beside it, and then looks for those of others. Of two that do so at once, at least one sees the other and steps back.
 */
export async function lock(path: string): Promise<void> {
  const real = realPath(path);
  const own = nameOf(process.pid) ?? String(process.pid);
  const release = (): void => rmSync(`${real}.${own}.lock`, { force: true });
  for (let attempt = 1; ; attempt++) {
    const rival = attempting("write", path, () => {
      writeFileSync(`${real}.${own}.lock`, "");
      return rivalFor(dirname(real), `${basename(real)}.`, own);
    });
    if (rival === undefined) return void process.on("exit", release);
    release();
    if (attempt === ATTEMPTS)
      throw new DataError(`${path} is in use by another run (process ${rival}). Stop that one, or name another file.`);
    // Two runs must not keep stepping back together.
    const backoff = Number(process.hrtime.bigint() % 1000n) * (MOST_BACKOFF_MS / 1000);
    await new Promise((resolve) => setTimeout(resolve, backoff));
  }
}
