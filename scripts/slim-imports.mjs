import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** Points the compiled library at `#zod`, which is zod itself in Node and src/core/spec/slim-zod.ts to a bundler. */
export function slimImports(folder) {
  for (const name of readdirSync(folder, { recursive: true }).filter((path) => path.endsWith(".js"))) {
    const text = readFileSync(join(folder, name), "utf8");
    const slim = text.replace(/^import \* as z from "zod";/m, 'import * as z from "#zod";');
    if (slim !== text) writeFileSync(join(folder, name), slim);
  }
}
