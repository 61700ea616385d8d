import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync } from "node:zlib";
import { Pipeline, PipelineError } from "../../src/index.js";
import { subjects } from "../laws/subjects.js";
import { csv, workspace } from "../support/command.js";
import { drive, prepared } from "../support/run.js";

const PIPELINE = `key: user
time: at
lateness: 3s
warmup: 20
steps:
  - transformer: SimpleImputer
    params: { strategy: median }
  - name: recent
    transformer: Rolling
    params: { window: 1m, functions: [rows, mean, p90] }
  - transformer: StandardScaler
    params: { columns: [x] }
  - transformer: OneHotEncoder
`;

const events = (count) =>
  csv("at,user,kind,x", count, (i) => [
    1_700_000_000 + i - (i % 3),
    `u${i % 4}`,
    "abc"[i % 3],
    i % 7 ? (i * 31) % 101 : "",
  ]);

/** State that only a long stream reaches: a digest, and full tables of categories and of keys. */
const long = {
  title: "a long stream",
  spec: {
    steps: [
      { transformer: "RobustScaler", params: { columns: ["x"] } },
      { transformer: "Lag", params: { columns: ["x"], by: ["id"], maxKeys: 20 } },
      { transformer: "CountEncoder", params: { maxTracked: 20 } },
    ],
  },
  rows: Array.from({ length: 10_500 }, (_, i) => ({ x: (i * 7919) % 20_011, id: `k${(i * i) % 53}` })),
};

/** Each operator saved in mid-stream, with the rows that follow and what it then makes of them, frozen. */
async function savedOperators() {
  const cases = [];
  for (const { title, spec, rows } of [...subjects, long]) {
    await prepared(spec);
    const pipeline = Pipeline.fromSpec(spec);
    try {
      for (const row of rows.slice(0, -5)) pipeline.process(row);
    } catch (error) {
      if (error instanceof PipelineError) continue;
      throw error;
    }
    const [saved, next] = [pipeline.toJSON(), rows.slice(-5)];
    cases.push({ title, saved, next, output: drive(Pipeline.fromJSON(saved, { freeze: true }), next) });
  }
  return cases;
}

export async function writeFixtures(folder) {
  const { run, write, path } = workspace({ "pipeline.yaml": PIPELINE, "in.csv": events(40) });
  run("fit -p pipeline.yaml -i in.csv -o model.json");
  run("-p pipeline.yaml -i in.csv -o out.csv --checkpoint checkpoint.json --precision 6");
  write("in.csv", events(60));
  run("-p pipeline.yaml -i in.csv -o run.csv --precision 6");
  run("apply model.json -i in.csv -o applied.csv --precision 6");
  mkdirSync(folder, { recursive: true });
  cpSync(path("."), folder, { recursive: true });
  writeFileSync(join(folder, "operators.json.br"), brotliCompressSync(JSON.stringify(await savedOperators())));
}
