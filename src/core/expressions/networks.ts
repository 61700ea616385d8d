/** An IP address as eight groups of 16 bits. One of IPv4 is held as IPv6 maps it, so `::ffff:10.0.0.1` is `10.0.0.1`. */
type Address = readonly number[];

export interface Network {
  readonly address: Address;
  readonly bits: number;
}

const GROUPS = 8;

function dottedGroups(text: string): number[] | undefined {
  // Some programs read a leading zero as octal, so such an address has no one meaning.
  const bytes = text.split(".").map((part) => (/^(?:0|[1-9]\d{0,2})$/.test(part) ? Number(part) : 256));
  if (bytes.length !== 4 || bytes.some((byte) => byte > 255)) return undefined;
  return [bytes[0] * 256 + bytes[1], bytes[2] * 256 + bytes[3]];
}

function hexGroups(text: string, isLast: boolean): number[] {
  const parts = text === "" ? [] : text.split(":");
  return parts.flatMap((part, i) => {
    if (/^[\da-f]{1,4}$/i.test(part)) return Number.parseInt(part, 16);
    return (isLast && i === parts.length - 1 && dottedGroups(part)) || Number.NaN;
  });
}

export function parseAddress(text: string): Address | undefined {
  if (!text.includes(":")) {
    const groups = dottedGroups(text);
    return groups && [0, 0, 0, 0, 0, 0xffff, ...groups];
  }
  const halves = text.replace(/%[^%/]+$/, "").split("::");
  const [head, tail = []] = halves.map((half, i) => hexGroups(half, i === halves.length - 1));
  const zeros = GROUPS - head.length - tail.length;
  if (halves.length === 1 ? zeros !== 0 : halves.length > 2 || zeros < 1) return undefined;
  const groups = [...head, ...new Array<number>(zeros).fill(0), ...tail];
  return groups.some(Number.isNaN) ? undefined : groups;
}

/** `10.0.0.0/8`, `fc00::/7` or a single address. */
export function parseNetwork(text: string): Network | undefined {
  const [, start = "", prefix] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  const address = parseAddress(start);
  const bits = prefix === undefined ? 128 : Number(prefix) + (start.includes(":") ? 0 : 96);
  return address === undefined || bits > 128 ? undefined : { address, bits };
}

export function isWithin(address: Address, network: Network): boolean {
  return address.every((group, i) => {
    const free = Math.min(16, Math.max(0, 16 * (i + 1) - network.bits));
    return group >> free === network.address[i] >> free;
  });
}
