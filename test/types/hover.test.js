import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as library from "../../src/index.js";

const FOLDER = new URL("../../dist/operators/", import.meta.url);
const built = readdirSync(FOLDER, { recursive: true })
  .filter((file) => file.endsWith(".d.ts"))
  .map((file) => readFileSync(new URL(file, FOLDER), "utf8"))
  .join("\n");

function commentOn(name) {
  const end = built.indexOf(` */\nexport declare const ${name}:`);
  return end < 0 ? "" : built.slice(built.lastIndexOf("/**\n", end), end);
}

test("the built declaration of every operator has its summary and each of its options", () => {
  const operators = Object.entries(library).filter(([, value]) => value.definition !== undefined);
  expect(operators.length).toBeGreaterThan(100);
  for (const [name, { definition }] of operators) {
    const comment = commentOn(name).replaceAll("*\\/", "*/");
    expect(comment, name).toContain(definition.summary);
    for (const [option, { description }] of Object.entries(definition.options)) {
      const hasEffect = description !== "It has no effect in this step.";
      expect(comment.includes(`- \`${option}\`: ${description}`), `${name} ${option}`).toBe(hasEffect);
    }
  }
});

test("an option shows its choices and its default, also on its own name", () => {
  expect(commentOn("lag")).toMatch(/`periods`: .* Default: 1\./);
  expect(commentOn("rolling")).toMatch(/`window`: .* Required\./);
  expect(commentOn("ewma")).toContain("Any of: mean, std, zscore. Default: mean.");
  expect(built).toContain("     * Subtract the mean. On by default.\n     */\n    withMean:");
});
