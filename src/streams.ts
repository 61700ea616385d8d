export {
  type ReadRowsOptions,
  readRows,
  type TransformBytesOptions,
  transformBytes,
  type WriteRowsOptions,
  writeRows,
} from "./adapters/byte-streams.js";
export { toTransform } from "./adapters/node-stream.js";
export { toWebStream } from "./adapters/web-stream.js";
export type { InputFormat } from "./formats/reader.js";
export type { OutputFormat } from "./formats/write/writer.js";
