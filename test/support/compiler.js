import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const TSC = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin/tsc");
const STRICT = "--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --target es2022".split(" ");

/** What the compiler has to say about some files in strict mode: nothing, if they are sound. */
export function compile(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [TSC, ...STRICT, ...args], { encoding: "utf8" });
  return status === 0 ? "" : stdout + stderr || `the compiler ended with ${status}`;
}

/** A value as source code: its JSON, in which a Date is still a Date. */
export const literal = (data) =>
  JSON.stringify(data, function (key, value) {
    return this[key] instanceof Date ? "A_DATE" : value;
  }).replaceAll('"A_DATE"', "new Date()");
