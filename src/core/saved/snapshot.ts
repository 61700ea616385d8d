import { DataError, messageOf, PipelineError } from "../errors.js";
import { isPlainObject } from "../spec/parse-options.js";
import type { PipelineSpec } from "../spec/plan.js";
import { type Json, type Packed, Packer } from "./pack.js";

const FORMAT = "fe-stream";
/** Version 2 saves long typed arrays as bytes, keyed state by column, and a checkpoint's place by byte. */
export const VERSION = 2;

interface Contents<State> {
  readonly pipeline: PipelineSpec;
  readonly state: State;
  /** In a checkpoint, how far the run had got in its input and its output. */
  readonly position?: Json;
}

/** A model or a checkpoint: plain JSON. Only `format`, `version` and `pipeline` are for others to read. */
export interface Snapshot<State = Packed> extends Contents<State> {
  readonly format: typeof FORMAT;
  readonly version: number;
  readonly checksum: string;
}

function mixed(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x01000193);
  return product ^ (product >>> 15);
}

/**
 * FNV-1a over JSON values rather than their text, so that it holds when a tool or a database indents the
 * document, sorts its keys or respells its numbers. It guards against damage, not against intent.
 */
export function checksum(document: unknown): string {
  const bits = new DataView(new ArrayBuffer(8));
  let hash = 0x811c9dc5 | 0;
  const mixText = (text: string): void => {
    // Megabytes of text go by in a register.
    let running = hash;
    for (let i = 0; i < text.length; i++) running = mixed(running, text.charCodeAt(i));
    hash = mixed(running, -1);
  };
  const visit = (given: unknown, packer?: Packer): void => {
    const value = packer === undefined ? given : packer.layer(given);
    if (typeof value === "number") {
      bits.setFloat64(0, value + 0);
      hash = mixed(mixed(hash, bits.getInt32(0)), bits.getInt32(4));
    } else if (typeof value === "string") {
      mixText(value);
    } else if (Array.isArray(value)) {
      hash = mixed(hash, -2 - value.length);
      for (let i = 0; i < value.length; i++) visit(value[i], packer);
    } else if (value instanceof Packer) {
      visit(value.root, value);
    } else if (isPlainObject(value)) {
      const keys = Object.keys(value).filter((key) => value[key] !== undefined);
      hash = mixed(hash, -2 - 2 * keys.length);
      for (const key of keys.sort()) {
        mixText(key);
        visit(value[key], packer);
      }
    } else {
      mixText(`\0${value}`);
    }
  };
  visit(document);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

export function seal<State extends Packed | Packer>({ pipeline, state, position }: Contents<State>): Snapshot<State> {
  const contents = { pipeline, state, ...(position !== undefined && { position }) };
  return { format: FORMAT, version: VERSION, checksum: checksum(contents), ...contents };
}

export function isSnapshot(document: unknown): document is Snapshot {
  return isPlainObject(document) && document.format === FORMAT;
}

function damaged(cause: string): DataError {
  return new DataError(`the saved pipeline is damaged: ${cause}. Restore it from a copy, or fit it again.`);
}

/** Does work on saved state. Whatever goes wrong and has no message of its own is put down to that state. */
export function loading<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof PipelineError || error instanceof DataError ? error : damaged(messageOf(error));
  }
}

/** Takes the text, or for one that is too long to be a string, a function that parses it or throws a SyntaxError. */
export function parseSnapshot(text: string | (() => unknown)): Snapshot {
  let document: unknown;
  try {
    document = typeof text === "string" ? JSON.parse(text) : text();
  } catch (error) {
    throw error instanceof SyntaxError ? damaged("it is not JSON, or is cut short") : error;
  }
  return unseal(document);
}

/**
 * Checks a parsed document. One of version 1 passes as it is, so that it keeps the checksum by which a checkpoint
 * knows its model: each piece of state, and a checkpoint's position, migrates its own old form as it loads.
 */
export function unseal(document: unknown): Snapshot {
  if (!isSnapshot(document)) {
    const hint =
      isPlainObject(document) && "steps" in document ? " It looks like a pipeline that is not fitted yet." : "";
    throw new DataError(
      `this is no model or checkpoint of fe-stream.${hint} \`fe-stream fit\` and toJSON() make them.`,
    );
  }
  const { version, pipeline, state, position } = document;
  if (!Number.isInteger(version) || version < 1) throw damaged("it has no format version");
  if (version > VERSION) {
    throw new DataError(
      `this file has format version ${version}, and this release reads up to ${VERSION}. Upgrade fe-stream.`,
    );
  }
  if (!matches({ pipeline, state, position }, document.checksum))
    throw damaged("its contents do not match its checksum");
  return document;
}

function matches(contents: unknown, expected: string): boolean {
  try {
    return checksum(contents) === expected;
  } catch {
    // Nested too deep for the stack, as nothing that we write is.
    return false;
  }
}
