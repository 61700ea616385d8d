// No command writes over a file that it reads, or writes one file twice, under whatever names.
import { fstatSync, realpathSync, type Stats, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { PipelineError } from "../../core/errors.js";
import { identityOf } from "./file-content.js";

/** What each file is to the run, such as "an input", and the name under which each is written. */
const roles = new Map<string, string>();
const written = new Map<string, string>();

/** A path without its links, whether or not the file is there yet. */
export function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    const folder = dirname(resolve(path));
    return folder === resolve(path) ? folder : join(realPath(folder), basename(path));
  }
}

/** Undefined for a pipe or a device, which any number may share, and for a path whose fault its user will report. */
function keyOf(file: string | number): string | undefined {
  let stats: Stats | undefined;
  try {
    stats = typeof file === "number" ? fstatSync(file) : statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
  return stats === undefined ? realPath(String(file)) : identityOf(stats);
}

function refuse(name: string, role: string): never {
  throw new PipelineError(`${name} is ${role}. Write to another file.`);
}

/** Call it for every file that the run reads, by path or descriptor. `role` completes "FILE is ...". */
export function willRead(file: string | number, role: string): void {
  const key = keyOf(file);
  if (key === undefined) return;
  roles.set(key, role);
  const name = written.get(key);
  if (name !== undefined) refuse(name, role);
}

/** Call it once for every file that the run writes. Without a path, or with "-", that is standard output. */
export function willWrite(path: string | undefined): void {
  const isStandard = path === undefined || path === "-";
  const [key, name] = isStandard ? [keyOf(1), "standard output"] : [keyOf(path), path];
  if (key === undefined || (isStandard && written.get(key) === name)) return;
  if (roles.has(key) || written.has(key)) refuse(name, roles.get(key) ?? "written twice");
  written.set(key, name);
}
