// The scale job through the library's streams: node streams.mjs bytes|objects INPUT OUTPUT [CHUNK_BYTES]
import { createReadStream, createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { Pipeline, standardScaler } from "../dist/node/index.js";
import { readRows, toTransform, transformBytes, writeRows } from "../dist/node/streams.js";

const [way, input, output, chunkBytes = 65_536] = process.argv.slice(2);
const features = new Pipeline(standardScaler({ columns: ["delay", "distance"] }), { freeze: true });
const stages = way === "bytes" ? [transformBytes(features)] : [readRows(), toTransform(features), writeRows("csv")];
await pipeline(createReadStream(input, { highWaterMark: Number(chunkBytes) }), ...stages, createWriteStream(output));
