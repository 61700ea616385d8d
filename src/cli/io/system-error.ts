import { DataError, messageOf } from "../../core/errors.js";

export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or folder. Check the path",
  EISDIR: "it is a folder. Name a file",
  EACCES: "permission is denied",
  ENOSPC: "the disk is full. Free some space, and run again",
};

/** `cannot read a.csv: there is no such file or folder. Check the path.` */
export function cannot(action: string, name: string, error: unknown): string {
  return `cannot ${action} ${name}: ${CAUSES[codeOf(error) ?? ""] ?? messageOf(error)}.`;
}

/** Runs file operations, and words their failure for a user. */
export function attempting<T>(action: string, name: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw codeOf(error) === undefined ? error : new DataError(cannot(action, name, error), { cause: error });
  }
}
