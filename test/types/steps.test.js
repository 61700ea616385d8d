import { mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import * as library from "../../src/index.js";
import { workspace } from "../support/command.js";
import { compile, literal } from "../support/compiler.js";
import { rowsOf } from "../support/run.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

test("the programs in this folder compile against the built package, but for the lines that must not", () => {
  const programs = readdirSync(here(".")).filter((file) => file.endsWith(".ts"));
  expect(programs).toContain("released.ts");
  expect(compile("--types", "node", ...programs.map(here))).toBe("");
});

/** An operator's example as a program, whose real output must be of the type that the compiler works out. */
async function exampleProgram(name, operator) {
  const { params, settings = {}, input } = operator.definition.example;
  const rows = rowsOf(...input);
  const output = (await new library.Pipeline(operator(params), settings).ready()).fitTransform(rows);
  const step = `fe.${name}(${literal(params)})`;
  return `
    const ${name}Input = ${literal(rows)};
    type ${name}Row = (typeof ${name}Input)[number];
    type ${name}In = { [Key in keyof ${name}Row]: ${name}Row[Key] };
    export const ${name}Plain = new fe.Pipeline<${name}In>([${step}]);
    export const ${name} = fe.pipelineFor<${name}In>().step(${step}).build(${literal(settings)});
    const ${name}Output: ReturnType<typeof ${name}.finish> = ${literal(output)};`;
}

test("what the compiler knows of each operator holds for its example, and a user's declarations can name it", async () => {
  const operators = Object.entries(library).filter(([, value]) => value.definition !== undefined);
  const folder = workspace();
  mkdirSync(folder.path("node_modules"));
  symlinkSync(here("../.."), folder.path("node_modules/fe-stream"), "junction");
  const program = [
    'import * as fe from "fe-stream";',
    'import type { KnownOperator } from "./node_modules/fe-stream/dist/src/core/row-types/effects.js";',
    `const real: ${operators.map(([, { definition }]) => `"${definition.name}"`).join(" | ")} | "MapRows" | "FilterRows" = "" as KnownOperator;`,
    "export const step = fe.lag({ periods: 2 });",
    "export const mapped = [fe.mapRows((row) => ({ y: row.x + 1 })), fe.filterRows((row) => row.y > 0)];",
    "export const loaded = fe.Pipeline.fromJSON({});",
    ...(await Promise.all(operators.map(([name, operator]) => exampleProgram(name, operator)))),
  ];
  folder.write("examples.mts", program.join("\n"));
  expect(compile("--declaration", folder.path("examples.mts"))).toBe("");
});
