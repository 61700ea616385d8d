import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { csv, workspace } from "../support/command.js";

const train = csv("c,y", 300, (i) => `c${(i * 7) % 60},${(i * i) % 11}`);
const FIT = "fit --target y -o model.json";

test("fit --features-out writes what a run over the whole input would, and the same model", () => {
  const { run, read } = workspace({ "train.csv": train });
  const { status, stderr } = run(
    `${FIT} --features-out x.out --to ndjson --precision 2 --target-out y.csv target-encoder`,
    train,
  );
  expect([status, stderr]).toEqual([0, ""]);
  const whole = run(
    "--target y --warmup all -i train.csv --to ndjson --precision 2 --target-out labels.csv target-encoder",
  );
  expect([read("x.out"), read("y.csv")]).toEqual([whole.stdout, read("labels.csv")]);
  expect(read("model.json")).toBe(run("fit --target y -i train.csv target-encoder").stdout);

  expect(run("apply model.json", train).stderr).toMatch(/^fe-stream: warning: .*own label.*--features-out/);
  expect(run("apply model.json", train.replace("c0,0", "c0,1")).stderr).toBe("");
});

test.each([
  ["--precision 2", "--precision is for the features, so it needs --features-out"],
  ["--features-out model.json", "model.json is written twice"],
  ["--features-out train.csv", "train.csv is"],
])("fit refuses %s", (flags, message) => {
  const { run, read, path } = workspace({ "train.csv": train });
  const { status, stderr } = run(`${FIT} -i train.csv ${flags} target-encoder`);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect([read("train.csv"), existsSync(path("model.json"))]).toEqual([train, false]);
});
