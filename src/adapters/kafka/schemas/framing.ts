// Confluent's framing: a zero byte, the schema's id in four bytes with the highest first, and the value.

export const HEADER_BYTES = 5;

/** Undefined if the value is not in the framing. */
export function schemaIdOf(value: Buffer): number | undefined {
  return value.length >= HEADER_BYTES && value[0] === 0 ? value.readUInt32BE(1) : undefined;
}

export function framed(id: number, body: Buffer): Buffer {
  const value = Buffer.allocUnsafe(HEADER_BYTES + body.length);
  value[0] = 0;
  value.writeUInt32BE(id, 1);
  value.set(body, HEADER_BYTES);
  return value;
}
