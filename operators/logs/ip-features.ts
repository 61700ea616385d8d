import * as z from "zod";
import { defineOperator, perColumn } from "../../src/core/contract/index.js";
import { type IpAddress, ipVersion, isPrivate, networkOf, parseIp } from "../../src/models/logs/ip-address.js";
import { textOptions } from "../text/derive.js";
import { appendFeatures, type Features, featuresOption } from "./features.js";

const FEATURES = {
  version: ["number", ({ address }) => ipVersion(address)],
  network: ["text", ({ address, prefix }) => networkOf(address, prefix)],
  private: ["number", ({ address }) => Number(isPrivate(address))],
} satisfies Features<{ address: IpAddress; prefix: number }>;

export const ipFeatures = defineOperator({
  name: "IpFeatures",
  summary: "Gives an IP address's version and network, and whether it is private.",
  notes: `Appends \`{column}_{feature}\`. A port or a zone after the address is passed over, and \`::ffff:192.0.2.1\` is read as
IPv4. What is no address gives gaps, and so does an IPv4 address with leading zeros.

\`private\` is 1 in 10.0.0.0/8, 172.16.0.0/12, 192.168.0.0/16 and fc00::/7, and for loopback and link-local addresses.`,
  learns: "nothing",
  options: {
    ...textOptions,
    ...featuresOption(FEATURES),
    prefix: z.int().min(0).max(32).default(24).describe("How many bits of an IPv4 address are its network."),
    prefix6: z.int().min(0).max(128).default(64).describe("How many bits of an IPv6 address are its network."),
  },
  example: {
    params: {},
    input: ["id,ip", "1,192.0.2.17", "2,10.1.2.3:5432", "3,2001:db8:0:7::1", "4,unknown"],
    output: [
      "id,ip,ip_version,ip_network,ip_private",
      "1,192.0.2.17,4,192.0.2.0/24,0",
      "2,10.1.2.3:5432,4,10.1.2.0/24,1",
      "3,2001:db8:0:7::1,6,2001:db8:0:7::/64,0",
      "4,unknown,,,",
    ],
  },
  create: (step, { features, prefix, prefix6 }) =>
    perColumn(step.texts(), (column) => ({
      bind: (out) =>
        appendFeatures(out, column, FEATURES, features, (text) => {
          const address = parseIp(text);
          return address && { address, prefix: ipVersion(address) === 4 ? prefix : prefix6 };
        }),
    })),
});
