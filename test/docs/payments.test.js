import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { readersShell } from "../support/manual.js";
import { parseLines } from "../support/run.js";

const [PAYMENTS, BACKFILLED] = [2400, 2000];

test("the payments example serves the features that a backfill of the same payments has", async () => {
  const { run, cwd } = readersShell();
  const prepared = run(`set -e; cp examples/payments/* .; node make-data.mjs ${PAYMENTS}
    head -n ${BACKFILLED + 1} payments.csv > history.csv
    fe-stream fit -p features.yaml -i history.csv -o model.json --keep-history --features-out train.ndjson
    fe-stream fit -p scorer.yaml -i train.ndjson -o scorer.json`);
  expect(prepared).toEqual({ status: 0, output: "" });
  const later = parseLines(run("fe-stream -p features.yaml -i payments.csv --to ndjson").output).slice(BACKFILLED);

  const server = spawn(process.execPath, ["serve.mjs", "0"], { cwd });
  onTestFinished(() => server.kill());
  const url = String(await once(server.stdout, "data")).trim();
  const post = (route, body) => fetch(url + route, { method: "POST", body: JSON.stringify(body) });

  const events = later.flatMap(({ fraud, known_at, ...features }) => {
    const { id, time, card, shop, amount } = features;
    return [{ event: { id, time, card, shop, amount }, features, fraud }, { event: { id, time: known_at, fraud } }];
  });
  const risks = [[], []];
  for (const { event, features, fraud } of events.sort((a, b) => a.event.time.localeCompare(b.event.time))) {
    if (features !== undefined) {
      const answer = await (await post("/score", event)).json();
      expect(answer.features).toMatchObject(features);
      if (fraud) expect(await (await post("/score", event)).json()).toEqual(answer);
      risks[fraud].push(answer.risk);
    }
    expect(await (await post("/record", event)).json()).toEqual({});
  }
  const [honest, stolen] = risks.map((some) => some.reduce((total, risk) => total + risk) / some.length);
  expect(stolen).toBeGreaterThan(10 * honest);
  expect((await post("/score", { ...events[0].event, amount: "much" })).status).toBe(400);
});
