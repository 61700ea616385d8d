import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { afterAll, describe, expect, test } from "vitest";
import { ROOT } from "../support/manual.js";

const { exports } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const ENTRY_POINTS = Object.keys(exports)
  .filter((entry) => exports[entry].types !== undefined)
  .map((entry) => `fe-stream${entry.slice(1)}`);
const IMPORTS = ENTRY_POINTS.map((entry, at) => `import * as entry${at} from "${entry}";`).join("\n");

const bundle = (contents, options) =>
  build({ stdin: { contents, resolveDir: ROOT }, bundle: true, logLevel: "silent", ...options });
const node = (cwd, args, input) =>
  JSON.parse(execFileSync(process.execPath, args, { cwd, input, encoding: "utf8", env: {}, maxBuffer: 2 ** 26 }));
const unbundled = (program) => node(ROOT, ["--input-type=module"], program);

describe.each(["browser", "node"])("minified for %s", (platform) => {
  async function kilobytes(program) {
    const { outputFiles } = await bundle(program, { platform, format: "esm", minify: true, write: false });
    return outputFiles[0].contents.length / 1000;
  }

  test("GreedyPLR alone is at most 15 KB", async () => {
    expect(await kilobytes('export { GreedyPLR } from "fe-stream";')).toBeLessThanOrEqual(15);
  });

  test("Pipeline from fe-stream/core with one scaler is at most 200 KB", async () => {
    const program = 'export { Pipeline } from "fe-stream/core"; export { standardScaler } from "fe-stream";';
    expect(await kilobytes(program)).toBeLessThanOrEqual(200);
  });
});

describe("a bundle for Node", () => {
  const away = mkdtempSync(join(tmpdir(), "fe-stream-bundle-"));
  afterAll(() => rmSync(away, { recursive: true }));

  // Each package is also loaded directly, so that one is tried as soon as it is listed.
  const program = `${IMPORTS}
    import * as packages from "./dist/src/lazy-imports/packages.js";
    import { answers } from "./test/package/node-program.js";
    import { optionAnswers } from "./test/package/option-answers.js";

    answers().then(async (results) => {
      const exported = [${ENTRY_POINTS.map((_, at) => `entry${at}`)}].map((entry) => Object.keys(entry).sort());
      const loaded = await Promise.all(Object.values(packages).map(async (load) => typeof (await load())));
      console.log(JSON.stringify({ ...results, exported, loaded, options: optionAnswers(), leftBehind: "require" in globalThis }));
    });`;
  let expected;

  test.each([
    ["cjs", "program.cjs"],
    ["esm", "program.mjs"],
  ])("as %s gives the same answers away from node_modules", async (format, name) => {
    expected ??= unbundled(program);
    await bundle(program, { platform: "node", format, outfile: join(away, name) });
    expect(node(away, [name])).toEqual(expected);
    expect(expected).toMatchObject({
      quoted: 'a\n"x,""y"""\n',
      latin: [{ name: "café crème" }],
      japanese: [{ name: "日本" }],
      solved: ["1.500000"],
      leftBehind: false,
    });
  });
});

test("importing the entry points loads none of the packages that wait for their first use", () => {
  const loaded = unbundled(`${IMPORTS}
    import { createRequire } from "node:module";
    console.log(JSON.stringify(Object.keys(createRequire(import.meta.url).cache)));`);
  const listing = readFileSync(join(ROOT, "src/lazy-imports/packages.ts"), "utf8");
  const lazy = Array.from(listing.matchAll(/require\("((?:@[\w-]+\/)?[\w-]+)/g), ([, name]) => name);
  const folders = loaded.map((path) => path.replaceAll("\\", "/"));
  expect(lazy).toContain("ml-matrix");
  expect(lazy.filter((name) => folders.some((path) => path.includes(`node_modules/${name}/`)))).toEqual([]);
});
