import { expect, test } from "vitest";
import { lines, workspace } from "../support/command.js";

const TRAIN = lines("city,id,delay", "Oslo,007,10", "Lima,008,30", "Oslo,009,");

function fitted(steps) {
  const folder = workspace({ "train.csv": TRAIN });
  folder.run(`fit -i train.csv -o model.json --features-out features.csv ${steps}`);
  return folder;
}

test("apply --inverse takes features back to the input, in any format", () => {
  const { run } = fitted("standard-scaler then one-hot-encoder --columns city");
  expect(run("apply model.json --inverse -i features.csv")).toEqual({ status: 0, stdout: TRAIN, stderr: "" });
  const row = '{"delay":0.12345,"city_Lima":1,"city_Oslo":0,"note":1.50}\n';
  expect(run("apply model.json --inverse --precision 1", row).stdout).toBe(
    '{"city":"Lima","delay":21.2,"note":1.50}\n',
  );
  const bad = run("apply model.json --inverse", lines("delay;city_Lima;city_Oslo", "0,25;0;1", "1,5;x;0"));
  expect(bad.stdout).toBe(lines("city;delay", "Oslo;22,5"));
  expect(bad.stderr).toContain('line 3, column "city_Lima": expected a number');
});

test("it names a step that cannot be undone", () => {
  const { status, stderr } = fitted("simple-imputer").run("apply model.json --inverse -i features.csv");
  expect([status, stderr]).toEqual([2, expect.stringContaining("step 1 (simple-imputer): it has no inverse.")]);
});
