import { mkdirSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { csv, lines, workspace } from "../support/command.js";
import { machine } from "../support/machine.js";
import { ROOT } from "../support/manual.js";

const OPERATOR = `defineOperator({
  name: "Times",
  summary: "Multiplies by a factor.",
  learns: "nothing",
  options: {
    columns: z.array(z.string()).optional().describe("Default: the numeric ones."),
    factor: z.number().default(2).describe("What to multiply by."),
  },
  example: { params: {}, input: ["x", "1"], output: ["x", "2"] },
  create(step, { factor }) {
    if (factor === 0) throw new PipelineError("a factor of 0 loses everything.");
    const [column] = step.numbers();
    return {
      bind(out) {
        const result = out.replace(column);
        return (row) => {
          if (column.values[row] < 0) step.reject("it is negative", column.name);
          result.set(row, column.values[row] * factor);
        };
      },
    };
  },
})`;

const NAMES = "{ defineOperator, PipelineError, z }";
const MODULES = {
  "own.mjs": `import ${NAMES} from "fe-stream"; export const times = ${OPERATOR};`,
  "own.cjs": `const ${NAMES} = require("fe-stream"); module.exports = [${OPERATOR}];`,
};

test.each(Object.keys(MODULES))("%s runs with its own flags, with no fe-stream installed beside it", (file) => {
  const { run } = workspace(MODULES);
  expect(run(`times --factor 3 --operators ${file} then derive y=x+1`, "x\n2\n")).toEqual({
    status: 0,
    stdout: "x,y\n6,7\n",
    stderr: "",
  });
});

test("an installed fe-stream serves too, and its errors and bad rows are the command's", () => {
  const { run, path } = workspace(MODULES);
  mkdirSync(path("node_modules"));
  symlinkSync(ROOT, path("node_modules/fe-stream"));
  expect(run("--operators own.mjs times --factor 0", "x\n1\n")).toMatchObject({
    status: 2,
    stderr: "fe-stream: a factor of 0 loses everything.\n",
  });
  expect(run("--operators own.mjs -q --on-error skip times", "x\n1\n-1\n2\n").stdout).toBe("x\n2\n4\n");
});

test("a model needs the flag again, on every thread", () => {
  const rows = (factor) => csv("x,padding", 40_000, (i) => `${i * factor},${"p".repeat(200)}`);
  const { run, read } = workspace({ ...MODULES, "in.csv": rows(1), "few.csv": "x,padding\n1,p\n" });
  expect(run("fit --operators own.mjs -i few.csv -o model.json times").status).toBe(0);
  expect(read("model.json")).not.toContain("own.mjs");
  expect(run("apply model.json -i few.csv")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--operators FILE"),
  });
  expect(run("apply model.json --operators=own.mjs -i in.csv -o out.csv --threads 2", "", machine()).stderr).toBe("");
  expect(read("threads")).toBe("+");
  expect(read("out.csv") === rows(2)).toBe(true);
  expect(run("explain model.json --operators own.mjs").stdout).toContain("times");
});

test("help and list show them", () => {
  const { run } = workspace(MODULES);
  expect(run("list own --operators own.mjs").stdout).toBe(lines("own", "  times  Multiplies by a factor."));
  expect(run("help times --operators own.mjs").stdout).toMatch(/--factor N +What to multiply by. Default: 2/);
});

test.each([
  ["--operators absent.mjs", "cannot load the operators in absent.mjs: there is no such file."],
  ["--operators broken.mjs", "cannot load the operators in broken.mjs: not today."],
  ["--operators none.mjs", "none.mjs exports no operator."],
  ["--operators own.mjs --operators own.cjs", 'own.cjs has a second operator named "Times".'],
  ["-p pipeline.json", 'no option "operators".'],
])("%s is refused", (args, message) => {
  const { run } = workspace({
    ...MODULES,
    "broken.mjs": 'throw new Error("not today");',
    "none.mjs": "export const x = 1;",
    "pipeline.json": JSON.stringify({ operators: ["broken.mjs"], steps: [] }),
  });
  expect(run(args, "x\n1\n")).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});
