interface Kind {
  readonly BYTES_PER_ELEMENT: number;
  from(items: never[] | ArrayBuffer): ArrayBufferView;
  new (buffer: ArrayBuffer): ArrayBufferView;
}

/** Absent in a browser. */
const NodeBuffer = globalThis.Buffer as typeof globalThis.Buffer | undefined;

/** What state, and a program's rows, may carry. Where there is no Buffer, its bytes load as a Uint8Array. */
const KINDS = {
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
  Buffer: NodeBuffer ?? Uint8Array,
} as unknown as Record<string, Kind>;

/** Whole items, and whole groups of base 64. */
const PIECE_BYTES = 3 * 2 ** 14;

export function kindNamed(name: string): Kind | undefined {
  return Object.hasOwn(KINDS, name) ? KINDS[name] : undefined;
}

/** A saved array is little-endian, whatever the machine. */
function inSavedOrder(bytes: Uint8Array, itemBytes: number): Uint8Array {
  const isLittleEndian = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;
  return isLittleEndian ? bytes : bytes.map((_, at) => bytes[at ^ (itemBytes - 1)]);
}

/** An array's bytes as pieces of base 64, each of which is made when it is asked for. */
export function piecesOf({ buffer, byteOffset, byteLength }: ArrayBufferView, kind: Kind): (() => string)[] {
  return Array.from({ length: Math.ceil(byteLength / PIECE_BYTES) }, (_, piece) => () => {
    const start = piece * PIECE_BYTES;
    const view = new Uint8Array(buffer, byteOffset + start, Math.min(PIECE_BYTES, byteLength - start));
    const bytes = inSavedOrder(view, kind.BYTES_PER_ELEMENT);
    if (NodeBuffer === undefined) return btoa(String.fromCharCode(...bytes));
    return NodeBuffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64");
  });
}

/** The array of `length` items whose pieces these are; undefined if they are no such thing. */
export function joinPieces(pieces: readonly string[], kind: Kind, length: number): ArrayBufferView | undefined {
  const size = length * kind.BYTES_PER_ELEMENT;
  if (!Number.isInteger(length) || pieces.length !== Math.ceil(size / PIECE_BYTES)) return undefined;
  const bytes = new Uint8Array(size);
  for (const [piece, text] of pieces.entries()) {
    const start = piece * PIECE_BYTES;
    const decoded = NodeBuffer?.from(text, "base64") ?? Uint8Array.from(atob(text), (mark) => mark.charCodeAt(0));
    if (decoded.length !== Math.min(PIECE_BYTES, size - start)) return undefined;
    bytes.set(inSavedOrder(decoded, kind.BYTES_PER_ELEMENT), start);
  }
  return kind === KINDS.Buffer && NodeBuffer !== undefined ? NodeBuffer.from(bytes.buffer) : new kind(bytes.buffer);
}
