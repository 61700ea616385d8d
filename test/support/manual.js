import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { COMMAND, workspace } from "./command.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** A folder as a reader of the manual has it: the examples at hand, the package installed and the command on the path. */
export function readersShell() {
  const { cwd, path, write } = workspace();
  mkdirSync(path("node_modules/.bin"), { recursive: true });
  symlinkSync(COMMAND, path("node_modules/.bin/fe-stream"));
  symlinkSync(ROOT, path("node_modules/fe-stream"));
  for (const shared of ["examples", "dist", "node_modules/rxjs"]) symlinkSync(join(ROOT, shared), path(shared));
  const env = { ...process.env, PATH: path("node_modules/.bin") + delimiter + process.env.PATH };
  return {
    cwd,
    write,
    /** Returns the exit code, and both outputs as a terminal would show them. */
    run(command) {
      const { status, stdout } = spawnSync("bash", ["-c", `exec 2>&1; ${command}`], { cwd, env, encoding: "utf8" });
      return { status, output: stdout };
    },
  };
}
