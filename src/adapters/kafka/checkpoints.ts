import * as z from "zod";
import { DataError } from "../../core/errors.js";
import type { Packed, Packer } from "../../core/saved/pack.js";
import { type Snapshot, unseal } from "../../core/saved/snapshot.js";
import { JsonAssembler, writeJson } from "../../formats/json/long-json.js";
import { nodeCrypto, zlib } from "../../lazy-imports/packages.js";
import type { OutMessage } from "./client.js";
import { REQUEST_BYTES } from "./sizes.js";

/** Of the records' keys and contents, and of the note in a commit. The snapshot inside has a version of its own. */
const VERSION = 1;

const versionSchema = z.object({ version: z.int().min(1) });

const manifestSchema = z.object({
  /** The first offset that is not part of the state. */
  offset: z.int().min(0),
  fitted: z.boolean(),
  chunks: z.int().min(1),
  sha256: z.string(),
});

const MANIFEST = "manifest";
/** A state may be too long for one string, so its text is handled in pieces of about this length. */
const PIECE_LENGTH = 2 ** 20;

export interface Checkpoint<State = Packed> {
  readonly offset: number;
  readonly fitted: boolean;
  readonly snapshot: Snapshot<State>;
}

export interface StateRecord extends OutMessage {
  key: string;
}

function sha256(bytes: Buffer): string {
  return nodeCrypto().createHash("sha256").update(bytes).digest("hex");
}

/** A gzip member for each piece. One after another, they are a gzip stream. */
function compress(document: object): Buffer {
  const members: Buffer[] = [];
  let text = "";
  const flush = (): void => {
    members.push(zlib().gzipSync(text, { level: 1 }));
    text = "";
  };
  writeJson(document, (piece) => {
    text += piece;
    if (text.length >= PIECE_LENGTH) flush();
  });
  flush();
  return Buffer.concat(members);
}

function decompress(bytes: Buffer): unknown {
  const text = zlib().gunzipSync(bytes);
  const assembler = new JsonAssembler();
  for (let at = 0; at < text.length; at += PIECE_LENGTH) assembler.push(text.subarray(at, at + PIECE_LENGTH));
  return assembler.end();
}

/** Chunks of the gzipped snapshot, and then their manifest. No key is ever used twice, so no writer can spoil another's. */
export function recordsOf(prefix: string, { offset, fitted, snapshot }: Checkpoint<Packed | Packer>): StateRecord[] {
  const bytes = compress(snapshot);
  const name = `${prefix}${offset}-${nodeCrypto().randomUUID()}/`;
  const chunks = Array.from({ length: Math.ceil(bytes.length / REQUEST_BYTES) }, (_, i) => ({
    key: `${name}${i}`,
    value: bytes.subarray(i * REQUEST_BYTES, (i + 1) * REQUEST_BYTES),
  }));
  const manifest = { version: VERSION, offset, fitted, chunks: chunks.length, sha256: sha256(bytes) };
  return [...chunks, { key: name + MANIFEST, value: Buffer.from(JSON.stringify(manifest)) }];
}

/**
 * The complete checkpoint that has got furthest, among a partition's records. A worker that stalled may have gone on
 * with a warm-up that another has since ended at `warmupEnd`: what it saved does not count.
 */
export function newestIn(records: ReadonlyMap<string, Buffer>, warmupEnd: number | undefined): Checkpoint | undefined {
  const manifests = [...records]
    .filter(([key]) => key.endsWith(`/${MANIFEST}`))
    .map(([key, value]) => ({ name: key.slice(0, -MANIFEST.length), ...parseManifest(key, value) }))
    .filter(({ fitted, offset }) => fitted || warmupEnd === undefined || offset <= warmupEnd)
    // The clock can change a state between two messages, so of two at one offset the later is further.
    .reverse()
    .sort((a, b) => Number(b.fitted) - Number(a.fitted) || b.offset - a.offset);
  for (const { name, offset, fitted, chunks, sha256: expected } of manifests) {
    const bytes = Buffer.concat(Array.from({ length: chunks }, (_, i) => records.get(name + i) ?? []).flat());
    if (sha256(bytes) !== expected) continue;
    return { offset, fitted, snapshot: unseal(decompress(bytes)) };
  }
  return undefined;
}

/** A migration from an earlier version belongs here. */
function parseManifest(key: string, value: Buffer): z.output<typeof manifestSchema> {
  const read = <Schema extends z.ZodType>(schema: Schema): z.output<Schema> => {
    try {
      return schema.parse(JSON.parse(value.toString()));
    } catch {
      throw new DataError(
        `the record ${key} of the state topic is no manifest. Name a state topic that nothing else writes to.`,
      );
    }
  };
  const { version } = read(versionSchema);
  if (version > VERSION) {
    throw new DataError(
      `the checkpoint ${key} has format version ${version}, and this release reads up to ${VERSION}. Upgrade fe-stream.`,
    );
  }
  return read(manifestSchema);
}
