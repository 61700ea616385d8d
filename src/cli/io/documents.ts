import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { registry } from "../../../operators/index.js";
import { DataError, messageOf, PipelineError } from "../../core/errors.js";
import { foldName } from "../../core/names.js";
import { isSnapshot, parseSnapshot, type Snapshot } from "../../core/saved/snapshot.js";
import { takesAssignments } from "../../core/spec/option-type.js";
import { isPlainObject } from "../../core/spec/parse-options.js";
import { yaml } from "../../lazy-imports/packages.js";
import { print } from "./byte-file.js";
import { attempting, cannot } from "./system-error.js";

/** Windows editors and shells leave a byte-order mark, and sometimes UTF-16. */
function readText(path: string): string {
  const bytes = readFileSync(path);
  return bytes.toString(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf16le" : "utf8").replace(/^\uFEFF/, "");
}

/** Puts the file's name before the message of an error about its contents. */
export function inFile<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof DataError || error instanceof PipelineError) error.message = `${path}: ${error.message}`;
    throw error;
  }
}

/** The contents of a pipeline file, not yet checked. */
export function readPipelineFile(path: string): unknown {
  let text: string;
  try {
    text = readText(path);
  } catch (error) {
    throw new PipelineError(cannot("read", path, error));
  }
  const isJson = /\.json$/i.test(path);
  let document: unknown;
  try {
    document = isJson ? JSON.parse(text) : yaml().parse(text, { logLevel: "error" });
  } catch (error) {
    throw new PipelineError(`${path} is not valid ${isJson ? "JSON" : "YAML"}: ${messageOf(error).split(/:?\n/)[0]}.`);
  }
  if (isSnapshot(document)) throw new PipelineError(`${path} is a fitted model. Use it with: fe-stream apply ${path}`);
  keepOrderOfExpressions(document, text);
  return document;
}

/** An object puts a key such as "1" first, wherever it was written. Such a mapping of expressions is read again, as a list. */
function keepOrderOfExpressions(document: unknown, text: string): void {
  const steps: unknown[] = isPlainObject(document) && Array.isArray(document.steps) ? document.steps : [];
  for (const [index, step] of steps.entries()) {
    if (!isPlainObject(step) || !isPlainObject(step.params)) continue;
    const options = Object.entries(registry.find(String(step.transformer))?.options ?? {});
    for (const [option, value] of Object.entries(step.params)) {
      const isNamed = options.some(([name, schema]) => foldName(name) === foldName(option) && takesAssignments(schema));
      if (!isNamed || !isPlainObject(value) || !Object.keys(value).some((key) => /^\d+$/.test(key))) continue;
      const inOrder = yaml().parse(text, { logLevel: "error", mapAsMap: true, uniqueKeys: false });
      const written: Map<unknown, unknown> = inOrder.get("steps")[index].get("params").get(option);
      step.params[option] = Array.from(written, ([name, source]) => ({
        name: String(name),
        expression: String(source),
      }));
    }
  }
}

/** A model or a checkpoint, checked. */
export function readSnapshot(path: string): Snapshot {
  const text = attempting("read", path, () => readText(path));
  return inFile(path, () => parseSnapshot(text));
}

function synced(path: string, flags: string, work?: (fd: number) => void): void {
  const fd = openSync(path, flags);
  try {
    work?.(fd);
    fsyncSync(fd);
  } finally {
    closeSync(fd);
  }
}

/** After a crash at any moment, the file is either as it was or whole. */
export function writeAtomically(path: string, text: string): void {
  attempting("write", path, () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing !== undefined && !existing.isFile()) return writeFileSync(path, text);
    const target = existing === undefined ? path : realpathSync(path);
    const temporary = `${target}.tmp`;
    try {
      synced(temporary, "w", (fd) => writeFileSync(fd, text));
      renameSync(temporary, target);
    } finally {
      rmSync(temporary, { force: true });
    }
    if (process.platform !== "win32") synced(dirname(target), "r");
  });
}

/** A document is written last, and a stream cannot be read again, so a path that will not do is best found at the start. */
export function checkWritable(path: string | undefined): void {
  if (path === undefined || path === "-") return;
  attempting("write", path, () => accessSync(existsSync(path) ? path : dirname(path), constants.W_OK));
}

/** Writes a document to a file, or without one to standard output. */
export async function writeDocument(path: string | undefined, text: string): Promise<void> {
  if (path === undefined || path === "-") await print(text);
  else writeAtomically(path, text);
}
