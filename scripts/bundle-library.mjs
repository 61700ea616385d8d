// Makes dist/node: the library in a few files, which Node loads several times faster than its hundreds of modules.
// Bundlers and browsers get the modules themselves, and shake out what a program does not use.
import { writeFileSync } from "node:fs";
import { build } from "esbuild";
import { EXTERNAL, IN_NODE, licencesOf } from "./bundle-command.mjs";

export async function bundleLibrary() {
  const { metafile } = await build({
    entryPoints: ["index", "core", "streams", "rxjs", "kafka"].map((entry) => `src/${entry}.ts`),
    outdir: "dist/node",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    alias: IN_NODE,
    external: EXTERNAL,
    // This also puts the values of constants in their places, which V8 does not do across modules.
    minifySyntax: true,
    metafile: true,
    logLevel: "warning",
  });
  writeFileSync("dist/node/LICENSES.txt", licencesOf(Object.keys(metafile.inputs)).join("\n---\n\n"));
}
