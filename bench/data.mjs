// Makes the benchmarks' inputs, once, from the 3 million US flights in vega-datasets.

import { existsSync, mkdirSync, renameSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import { here } from "./measure.mjs";

const PARQUET = here("node_modules/vega-datasets/data/flights-3m.parquet");
const FLIGHTS = `(SELECT strftime(date, '%Y-%m-%dT%H:%M:%S') AS date, delay, distance, origin, destination
  FROM '${PARQUET}')`;

const jitter = (column, salt) =>
  `round(${column} + (hash(row_number() OVER (), ${salt}) % 1000000) / 1e6, 6) AS ${column}`;

const QUERIES = {
  "flights.csv": FLIGHTS,
  "flights.ndjson": FLIGHTS,
  "decimals.csv": `(SELECT date, ${jitter("delay", 1)}, ${jitter("distance", 2)}, origin, destination FROM ${FLIGHTS})`,
  "fivefold.csv": `(${Array(5).fill(FLIGHTS).join(" UNION ALL ")})`,
  "tenth.csv": `(FROM ${FLIGHTS} LIMIT 300000)`,
  "thirty.csv": `(FROM ${FLIGHTS} LIMIT 30)`,
};

export async function input(name) {
  if (name === "flights.parquet") return PARQUET;
  const path = here(`data/${name}`);
  if (existsSync(path)) return path;
  mkdirSync(here("data"), { recursive: true });
  const database = await (await DuckDBInstance.create(":memory:")).connect();
  await database.run(`COPY ${QUERIES[name]} TO '${path}.part' (FORMAT ${name.endsWith(".csv") ? "csv" : "json"})`);
  renameSync(`${path}.part`, path);
  return path;
}
