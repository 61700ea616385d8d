// Makes dist/solver.cjs: HiGHS with its WebAssembly inside. The package looks for that beside its own file, and so
// would not run in a program's bundle.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";

export function bundleSolver() {
  const { resolve } = createRequire(import.meta.url);
  const script = resolve("highs");
  const binary = gzipSync(readFileSync(resolve("highs/runtime"))).toString("base64");
  const text = `/*! highs\n\n${readFileSync(join(dirname(script), "../LICENSE"), "utf8")}*/
const builtIn = { "node:crypto": require("node:crypto"), "node:fs": require("node:fs") };
const { gunzipSync } = require("node:zlib");
const highs = { exports: {} };
(function (module, exports, require, __dirname) {
${readFileSync(script, "utf8")}
})(highs, highs.exports, (name) => builtIn[name], "");

module.exports = async (options) => {
  const compiled = await WebAssembly.compile(gunzipSync(Buffer.from("${binary}", "base64")));
  // This build of HiGHS ignores the options wasmBinary and wasmModule, which its types describe.
  const instantiateWasm = (imports, done) => done(new WebAssembly.Instance(compiled, imports));
  return highs.exports({ ...options, instantiateWasm });
};
`;
  writeFileSync("dist/solver.cjs", text);
}
