import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { compile } from "../support/compiler.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

test("the programs in this folder compile against the built package, but for the lines that must not", () => {
  const programs = readdirSync(here(".")).filter((file) => file.endsWith(".ts"));
  expect(programs).toContain("options.ts");
  expect(compile("--types", "node", ...programs.map(here))).toBe("");
});
