// Makes dist/cli: the command as one file, its bytecode, and the launcher that starts it from that.
import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";

const { dependencies, peerDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const LAUNCHER = "dist/cli/fe-stream.cjs";

/** What every run needs. The other dependencies are loaded from node_modules when they are used. */
const BUNDLED = ["zod", "commander", "leven", "tdigest", "murmurhash", "hysnappy"];
export const EXTERNAL = [...Object.keys({ ...dependencies, ...peerDependencies }), "fe-stream", "#solver"].filter(
  (name) => !BUNDLED.includes(name),
);

/** The sources of what `imports` in package.json names for Node. */
export const IN_NODE = { "#lazy": "./src/lazy-imports/packages.ts", "#table-file": "./src/formats/table-file.ts" };

/**
 * What the command imports on use, each as a file of its own. Any other lazy import would make the bundler wrap all
 * that it reaches, and V8 could no longer take those modules' constants for constant.
 */
const APART = { page: "src/report/page/page.ts", text: "src/cli/inspect/text.ts" };

const apart = {
  name: "apart",
  setup: ({ onResolve }) =>
    onResolve({ filter: /\/(page\/page|inspect\/text)\.js$/ }, ({ path }) => ({
      path: `./${basename(path, ".js")}.cjs`,
      external: true,
    })),
};

/** Leaves out what is slow to load and never used: zod's messages in fifty languages, and commander's subprocesses. */
const trimming = {
  name: "trimming",
  setup({ onLoad }) {
    onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({ contents: 'export { default as en } from "./en.js";' }));
    onLoad({ filter: /commander.lib.command\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace("require('node:child_process')", "undefined"),
    }));
  },
};

/** A script has no `import()`, and `require` cannot load an ES module in every Node, so the launcher imports for it. */
const launcherImports = {
  name: "launcher-imports",
  setup: ({ onLoad }) =>
    onLoad({ filter: /lazy-imports.packages\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replaceAll(/(?<=(?:=>|await)\s+)import\(/g, "launcherImport("),
      loader: "ts",
    })),
};

async function bundle(entryPoints, options) {
  const { metafile } = await build({
    entryPoints,
    outdir: "dist/cli",
    outExtension: { ".js": ".cjs" },
    bundle: true,
    format: "cjs",
    platform: "node",
    target: "node20",
    minifySyntax: true,
    metafile: true,
    logLevel: "warning",
    ...options,
  });
  return Object.keys(metafile.inputs);
}

export function licencesOf(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  return [...folders].sort().map((folder) => {
    const { name, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name}\n\n${file ? readFileSync(join(folder, file), "utf8") : `Licence: ${license}\n`}`;
  });
}

/** V8 compiles a function when it is first called, so the bytecode is saved at the end of a typical run. */
function saveBytecode() {
  const saving = `const { script, bytecode } = require("./${LAUNCHER}");
    process.on("exit", () => require("node:fs").writeFileSync(bytecode, script.createCachedData()));`;
  const steps = "simple-imputer then standard-scaler then one-hot-encoder".split(" ");
  execFileSync(process.execPath, ["-e", saving, "fe-stream", "-i", "examples/data/penguins.csv", ...steps]);
}

export async function bundleCommand() {
  const inputs = await Promise.all([
    bundle({ "fe-stream": "src/cli/launcher.ts" }, { banner: { js: "#!/usr/bin/env node" } }),
    bundle(APART, { minify: true, plugins: [trimming] }),
    bundle(
      { command: "src/cli/main.ts" },
      {
        alias: IN_NODE,
        external: EXTERNAL,
        plugins: [trimming, apart, launcherImports],
        // The launcher runs it as a script, which has neither of these.
        supported: { "dynamic-import": false },
        define: { "import.meta.url": "launcherUrl" },
        minifyWhitespace: true,
        lineLimit: 160,
      },
    ),
  ]);
  chmodSync(LAUNCHER, 0o755);
  writeFileSync("dist/cli/LICENSES.txt", licencesOf(inputs.flat()).join("\n---\n\n"));
  saveBytecode();
}
