// Do the features of `auto --estimator gradient_boosting` help LightGBM, on rows that the search never saw?
// npm run build && LIGHTGBM_PYTHON=python node bench/auto-trees.mjs [DATA SET...]   (with lightgbm, pandas and scikit-learn)

import { autoPipeline, Pipeline } from "../dist/src/index.js";
import { defaultScoring } from "../dist/src/models/validation/metrics.js";
import { Moments } from "../dist/src/stats/moments/moments.js";
import { hardware, median, tableHead, tableRow } from "./measure.mjs";
import { lightGbm, splitOf, TABLE_NAMES, tableNamed } from "./tables.mjs";

/** The search was changed after the results of seeds 1 to 5 were seen. */
const FIRST_SEED = Number(process.env.FIRST_SEED ?? 6);
const SEEDS = [0, 1, 2, 3, 4].map((i) => FIRST_SEED + i);

/** The budget is lifted, so that the result is the same on any machine. */
async function engineered({ train, test }, target) {
  const before = process.cpuUsage();
  const { spec, kept } = await autoPipeline(train, { target, estimator: "gradient_boosting", timeBudget: "1h" });
  const { user, system } = process.cpuUsage(before);
  const pipeline = Pipeline.fromSpec(spec);
  const features = { train: pipeline.fitTransform(train), test: pipeline.transform(test) };
  return { features, changes: new Set(kept.map(({ change }) => change)), seconds: (user + system) / 1e6 };
}

function momentsOf(values) {
  const moments = new Moments();
  for (const x of values) moments.add(x);
  return moments;
}

/** Each change, and in how many of the searches it was kept. */
function tally(searches) {
  const changes = searches.flatMap(({ changes }) => [...changes]);
  return [...new Set(changes)].map((change) => `${change} (${changes.filter((c) => c === change).length})`).join(", ");
}

console.log(`${hardware}\n`);
tableHead("data set", "rows", "score", "raw", "auto", "gain", "kept, in how many splits", "CPU seconds");
for (const name of process.argv.length > 2 ? process.argv.slice(2) : TABLE_NAMES) {
  const { rows, target, classes, dates } = tableNamed(name);
  const splits = SEEDS.map((seed) => splitOf(rows, seed));
  const searches = [];
  for (const split of splits) searches.push(await engineered(split, target));
  const scores = lightGbm([
    ...splits.map((split) => ({ ...split, target, classes, dates })),
    ...searches.map(({ features }) => ({ ...features, target, classes })),
  ]).map(({ score }) => score);
  const [raw, auto] = [scores.slice(0, SEEDS.length), scores.slice(SEEDS.length)];
  const gain = momentsOf(auto.map((score, i) => score - raw[i]));
  tableRow(
    name,
    rows.length.toLocaleString("en-US"),
    defaultScoring(classes.length),
    ...[raw, auto].map((own) => momentsOf(own).mean.toFixed(3)),
    `${gain.mean >= 0 ? "+" : ""}${gain.mean.toFixed(3)} ± ${Math.sqrt(gain.sampleVariance).toFixed(3)}`,
    tally(searches),
    median(searches.map(({ seconds }) => seconds)).toFixed(0),
  );
}
