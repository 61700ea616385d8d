/** An address as groups of 16 bits: two for IPv4, and eight for IPv6. */
export type IpAddress = readonly number[];

/** An IPv6 address in brackets, with an IPv4 tail, a zone and a port, is shorter than this. */
const LONGEST = 100;
/** A leading zero is refused, since some programs read it as octal. */
const OCTET = "(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
const IPV4 = new RegExp(`^${OCTET}\\.${OCTET}\\.${OCTET}\\.${OCTET}$`);
const WITH_PORT = /^(?:\[(.+)\](?::\d{1,5})?|([\d.]+):\d{1,5})$/;
const GROUP = /^[\da-f]{1,4}$/i;

function parseIpv4(text: string): number[] | undefined {
  const octets = IPV4.exec(text);
  return octets ? [1, 3].map((i) => 256 * Number(octets[i]) + Number(octets[i + 1])) : undefined;
}

function parseIpv6(text: string): number[] | undefined {
  const lastGroup = text.lastIndexOf(":") + 1;
  const tail = parseIpv4(text.slice(lastGroup));
  const hex = tail ? text.slice(0, lastGroup) + tail.map((group) => group.toString(16)).join(":") : text;
  const halves = hex.split("::").map((half) => (half === "" ? [] : half.split(":")));
  const [before, after = []] = halves;
  const omitted = 8 - before.length - after.length;
  if (halves.length > 2 || (halves.length === 2 ? omitted < 1 : omitted !== 0)) return undefined;
  const groups = [...before, ...new Array<string>(omitted).fill("0"), ...after];
  return groups.every((group) => GROUP.test(group)) ? groups.map((group) => Number.parseInt(group, 16)) : undefined;
}

/** A port and a zone are passed over. `::ffff:192.0.2.1`, as a server on both protocols logs an IPv4 client, is IPv4. */
export function parseIp(written: string): IpAddress | undefined {
  if (written.length > LONGEST) return undefined;
  const text = written.trim();
  const [, inBrackets, beforePort] = WITH_PORT.exec(text) ?? [];
  const bare = inBrackets ?? beforePort ?? text;
  if (!bare.includes(":")) return parseIpv4(bare);
  const groups = parseIpv6(bare.replace(/%[\w.-]+$/, ""));
  const isMapped = groups?.[5] === 0xffff && groups.slice(0, 5).every((group) => group === 0);
  return isMapped ? groups.slice(6) : groups;
}

export function ipVersion(address: IpAddress): 4 | 6 {
  return address.length === 2 ? 4 : 6;
}

/** In the form of RFC 5952: the first of the longest runs of two or more zero groups is left out. */
function ipv6Text(groups: IpAddress): string {
  let [start, length] = [0, 0];
  for (let i = 0, run = 0; i < groups.length; i++) {
    run = groups[i] === 0 ? run + 1 : 0;
    if (run > length) [start, length] = [i + 1 - run, run];
  }
  const hex = groups.map((group) => group.toString(16));
  return length < 2 ? hex.join(":") : `${hex.slice(0, start).join(":")}::${hex.slice(start + length).join(":")}`;
}

/** The network of the address's first `prefix` bits, as `192.0.2.0/24`. */
export function networkOf(address: IpAddress, prefix: number): string {
  const groups = address.map((group, i) => group & ~(0xffff >> Math.min(Math.max(prefix - 16 * i, 0), 16)));
  const [high, low] = groups;
  const text = ipVersion(address) === 4 ? `${high >> 8}.${high & 255}.${low >> 8}.${low & 255}` : ipv6Text(groups);
  return `${text}/${prefix}`;
}

/** In a private range (RFC 1918, RFC 4193), link-local or loopback. */
export function isPrivate(address: IpAddress): boolean {
  const [first] = address;
  if (ipVersion(address) === 4)
    return first >> 8 === 10 || first >> 8 === 127 || first >> 4 === 0xac1 || first === 0xc0a8 || first === 0xa9fe;
  return (
    (first & 0xfe00) === 0xfc00 || (first & 0xffc0) === 0xfe80 || address.every((group, i) => group === Number(i === 7))
  );
}
