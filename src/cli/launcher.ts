// Starts the bundled command from the bytecode that the build saved, which takes half the time of compiling it.
// Under any other Node there is none, and it is compiled as usual. This file is itself bundled, as CommonJS.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";

const filename = join(__dirname, "command.cjs");

export const bytecode = join(__dirname, `command-${process.version}-${process.platform}-${process.arch}.bin`);

export const script = new Script(
  `(function (require, launcherUrl, launcherImport) {${readFileSync(filename, "utf8")}\n})`,
  {
    filename,
    cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined,
  },
);

script.runInThisContext()(require, pathToFileURL(__filename).href, (name: string) => import(name));
