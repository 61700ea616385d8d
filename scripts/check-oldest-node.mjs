// Runs the library and the command under the Node at the given path, which must be the oldest that `engines` allows,
// and compares what they write with this Node's.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";

const oldest = resolve(process.argv[2]);
const { engines } = JSON.parse(readFileSync("package.json", "utf8"));
assert.equal(execFileSync(oldest, ["-p", "process.versions.node"], { encoding: "utf8" }).trim(), engines.node.slice(2));

const FE = "node dist/cli/fe-stream.cjs";
const PENGUINS = "-i examples/data/penguins.csv";
const SCRIPTS = [
  `node -e 'import("./test/package/node-program.js").then(async (m) => console.log(JSON.stringify(await m.answers())))'`,
  `node -e 'import("./dist/src/lazy-imports/packages.js").then((m) => Promise.all(Object.values(m).map((load) => load())))'`,
  ...["node-streams", "rxjs", "fit-and-serve", "custom-operator"].map((name) => `node examples/${name}.mjs`),
  `${FE} -p examples/penguins.yaml ${PENGUINS} -o "$OUT/rows.ndjson.gz"; cat "$OUT/rows.ndjson.gz" | ${FE} --to csv`,
  `${FE} fit ${PENGUINS} -o "$OUT/model.json" standard-scaler; ${FE} apply "$OUT/model.json" ${PENGUINS} --threads 2`,
  `${FE} ${PENGUINS} --checkpoint "$OUT/state.json" -o "$OUT/rows.csv" robust-scaler; cat "$OUT/rows.csv"`,
  `${FE} -i test/columnar/fixtures/polars.parquet --to arrow | ${FE} --to parquet | ${FE} --to ndjson`,
  `${FE} profile ${PENGUINS} -o "$OUT/report.html"; ${FE} profile ${PENGUINS}`,
  `${FE} auto ${PENGUINS} --target species --quiet -o "$OUT/auto.yaml"; test -s "$OUT/auto.yaml"`,
];

function outputs(node) {
  const OUT = mkdtempSync(join(tmpdir(), "fe-stream-node-"));
  const env = { ...process.env, OUT, PATH: dirname(node) + delimiter + process.env.PATH };
  try {
    return SCRIPTS.map((script) =>
      execFileSync("bash", ["-euo", "pipefail", "-c", script], { env, encoding: "utf8", stdio: "pipe" }),
    );
  } finally {
    rmSync(OUT, { recursive: true });
  }
}

assert.deepEqual(outputs(oldest), outputs(process.execPath));
console.log(`Node ${engines.node.slice(2)} gives the same output`);
