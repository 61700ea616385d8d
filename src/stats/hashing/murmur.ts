import murmurhash from "murmurhash";

const utf8 = new TextEncoder();

/** The unsigned 32-bit MurmurHash3 of a text's UTF-8 with seed 0, for results that other programs can reproduce. */
export function murmur(text: string): number {
  return murmurhash.v3(utf8.encode(text), 0);
}
