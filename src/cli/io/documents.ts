import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  openSync,
  readFileSync,
  readSync,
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
import { withoutBom } from "../../formats/input/decode.js";
import { JsonAssembler, writeJson } from "../../formats/json/long-json.js";
import { yaml } from "../../lazy-imports/packages.js";
import { ByteFile } from "./byte-file.js";
import { willRead, willWrite } from "./overwriting.js";
import { attempting, cannot } from "./system-error.js";

const CHUNK_BYTES = 2 ** 16;

/** Windows editors and shells leave a byte-order mark, and sometimes UTF-16. */
const isUtf16 = (bytes: Uint8Array): boolean => bytes[0] === 0xff && bytes[1] === 0xfe;

function withFile<T>(path: string, flags: string, work: (fd: number) => T): T {
  const fd = openSync(path, flags);
  try {
    return work(fd);
  } finally {
    closeSync(fd);
  }
}

function readText(path: string): string {
  const bytes = readFileSync(path);
  return bytes.toString(isUtf16(bytes) ? "utf16le" : "utf8").replace(/^\uFEFF/, "");
}

/** Parses a file of JSON, however long. */
function readJson(fd: number): unknown {
  const buffer = Buffer.allocUnsafeSlow(CHUNK_BYTES);
  const next = (): Buffer => buffer.subarray(0, readSync(fd, buffer));
  const assembler = new JsonAssembler();
  const first = next();
  const utf16 = isUtf16(first) ? new TextDecoder("utf-16le") : undefined;
  for (let chunk = withoutBom(first); chunk.length > 0; chunk = next())
    assembler.push(utf16 === undefined ? chunk : Buffer.from(utf16.decode(chunk, { stream: true })));
  return assembler.end();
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

const PYTHON_WORDS: Readonly<Record<string, string>> = { True: "true", False: "false", None: "null" };

/** Steps are often pasted from Python. Its words are as long as JSON's, so an error's position stays right. */
function withJsonWords(text: string): string {
  return text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|\b(?:True|False|None)\b/g, (word) => PYTHON_WORDS[word] ?? word);
}

/** The contents of a pipeline file, not yet checked. */
export function readPipelineFile(path: string): unknown {
  willRead(path, "the pipeline file");
  let text: string;
  try {
    text = readText(path);
  } catch (error) {
    throw new PipelineError(cannot("read", path, error));
  }
  const isJson = /\.json$/i.test(path);
  let document: unknown;
  try {
    document = isJson ? JSON.parse(withJsonWords(text)) : yaml().parse(text, { logLevel: "error" });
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
  return attempting("read", path, () => inFile(path, () => parseSnapshot(() => withFile(path, "r", readJson))));
}

/** One that the run only reads. */
export function readModel(path: string): Snapshot {
  willRead(path, "a model that this run reads");
  return readSnapshot(path);
}

/** Text, or a snapshot. */
type Document = string | Snapshot<unknown>;

function writePieces(document: Document, write: (piece: string) => void): void {
  if (typeof document === "string") write(document);
  else writeJson(document, write);
}

/** After a crash at any moment, the file is either as it was or whole. */
export function writeAtomically(path: string, document: Document): void {
  const fill = (fd: number): void => writePieces(document, (piece) => writeFileSync(fd, piece));
  attempting("write", path, () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing !== undefined && !existing.isFile()) return withFile(path, "w", fill);
    const target = existing === undefined ? path : realpathSync(path);
    const temporary = `${target}.tmp`;
    try {
      withFile(temporary, "w", (fd) => {
        fill(fd);
        fsyncSync(fd);
      });
      renameSync(temporary, target);
    } finally {
      rmSync(temporary, { force: true });
    }
    if (process.platform !== "win32") withFile(dirname(target), "r", fsyncSync);
  });
}

/** A document is written last, and a stream cannot be read again, so a path that will not do is best found at the start. */
export function checkWritable(path: string | undefined): void {
  willWrite(path);
  if (path === undefined || path === "-") return;
  attempting("write", path, () => accessSync(existsSync(path) ? path : dirname(path), constants.W_OK));
}

/** Writes a document to a file, or without one to standard output. */
export async function writeDocument(path: string | undefined, document: Document): Promise<void> {
  if (path !== undefined && path !== "-") return writeAtomically(path, document);
  // A pipe has to be waited for, which the walk over a snapshot cannot do.
  const pieces: Buffer[] = [];
  writePieces(document, (piece) => pieces.push(Buffer.from(piece)));
  const output = new ByteFile(undefined);
  for (const piece of pieces) await output.write(piece);
}
