import { crc32 } from "../../formats/crc32.js";

const MIX = 0x5bd1e995;

/** Austin Appleby's MurmurHash2, with Kafka's seed. */
function murmur2(bytes: Buffer): number {
  const whole = bytes.length - (bytes.length % 4);
  let hash = 0x9747b28c ^ bytes.length;
  for (let at = 0; at < whole; at += 4) {
    const word = Math.imul(bytes.readInt32LE(at), MIX);
    hash = Math.imul(hash, MIX) ^ Math.imul(word ^ (word >>> 24), MIX);
  }
  if (whole < bytes.length) hash = Math.imul(hash ^ bytes.readUIntLE(whole, bytes.length - whole), MIX);
  hash = Math.imul(hash ^ (hash >>> 13), MIX);
  return hash ^ (hash >>> 15);
}

const HASHES = {
  /** The Java client's, kafkajs 2's, and that of the KafkaJS API of Confluent's client. */
  murmur2: (key: Buffer): number => murmur2(key) & 0x7fffffff,
  /** librdkafka's default, and so that of kcat and of Confluent's clients for Python, Go and .NET. */
  crc32: (key: Buffer): number => crc32(key) >>> 0,
};

export type Partitioner = keyof typeof HASHES;

/** Where a producer puts the messages whose key is this text. */
export function partitionOf(key: string, partitioner: Partitioner, partitions: number): number {
  return HASHES[partitioner](Buffer.from(key)) % partitions;
}
