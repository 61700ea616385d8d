function scrambled(word: number): number {
  const product = Math.imul(word, 0xcc9e2d51);
  return Math.imul((product << 15) | (product >>> 17), 0x1b873593);
}

/**
 * The signed 32-bit MurmurHash3 (Appleby, 2011), with seed 0, of a stretch of bytes that has three more behind it.
 * It is `murmur` for callers that hash millions of tokens, and cannot afford a string and an array for each.
 */
export function murmurOfBytes(bytes: DataView, start: number, end: number): number {
  let hash = 0;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    hash ^= scrambled(bytes.getInt32(at, true));
    hash = (Math.imul((hash << 13) | (hash >>> 19), 5) + 0xe6546b64) | 0;
  }
  if (at < end) hash ^= scrambled(bytes.getInt32(at, true) & ((1 << (8 * (end - at))) - 1));
  hash ^= end - start;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}
