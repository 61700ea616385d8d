import { onDemand } from "./on-demand.js";

// Parts of Node that take milliseconds to load, and that most runs do not need.
export const nodeCrypto = onDemand<typeof import("node:crypto")>("node:crypto");
export const zlib = onDemand<typeof import("node:zlib")>("node:zlib");
