// Makes dist/: the library with its types, the command, and the JSON Schema of pipeline files.
import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { bundleCommand } from "./bundle-command.mjs";
import { bundleLibrary } from "./bundle-library.mjs";
import { bundleSolver } from "./bundle-solver.mjs";
import { commentOperators } from "./operator-comments.mjs";
import { pipelineSchema } from "./pipeline-schema.mjs";
import { slimImports } from "./slim-imports.mjs";

const tsc = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin/tsc");

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, [tsc], { stdio: "inherit" });
await commentOperators("dist");
for (const commandOnly of ["dist/src/cli", "dist/src/report"]) rmSync(commandOnly, { recursive: true });
slimImports("dist");

bundleSolver();
await Promise.all([bundleCommand(), bundleLibrary()]);

const { registry } = await import("../dist/operators/index.js");
const { settingsSchema } = await import("../dist/src/core/spec/settings.js");
writeFileSync("dist/pipeline.schema.json", JSON.stringify(pipelineSchema(registry.definitions, settingsSchema)));
