import { registry } from "../../operators/index.js";
import { NOWHERE } from "../../src/core/data/layout.js";
import { Engine } from "../../src/core/run/engine.js";
import { planPipeline, prepare } from "../../src/core/spec/plan.js";
import { ObjectBatcher } from "../../src/library/object-source.js";
import { gather } from "../../src/report/gather.js";
import { Taps } from "../../src/report/taps.js";

/** The report of some steps over rows, as `fe-stream profile` gathers it. */
export async function reportOf(steps, rows, settings = {}) {
  const plan = planPipeline({ ...settings, steps }, registry);
  await prepare(plan);
  const engine = new Engine(plan, NOWHERE, {});
  let report;
  engine.onFitted = (chain) => {
    report = gather(new Taps(chain), chain, plan, 3);
  };
  const source = new ObjectBatcher();
  for (const pass of plan.settings.warmup === "all" ? engine.passes() : [engine]) source.feed(pass, rows, 1);
  engine.finish();
  return report();
}

export const picturesOf = async (step, rows, settings) => (await reportOf([step], rows, settings)).steps[0].pictures;
