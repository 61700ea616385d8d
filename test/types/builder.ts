// `pipelineFor<Event>()`, which follows the rows through the steps.
import {
  dropColumns,
  lag,
  oneHotEncoder,
  type PipelineOptions,
  pca,
  pipelineFor,
  type Row,
  rolling,
  selectColumns,
  simpleImputer,
  standardScaler,
} from "fe-stream";
import { expectTypeOf } from "vitest";
import { type Event, event } from "./event.js";

const start = pipelineFor<Event>();
const steps = start
  .step(simpleImputer({ columns: "airTime" }))
  .step(lag({ columns: ["delay", "request.latency"], periods: [1, 7] }))
  .step(rolling({ columns: "delay", window: "5m", functions: ["rows", "p95"] }))
  .step(standardScaler({ columns: "delay_lag_1", suffix: "_z" }))
  .step(oneHotEncoder({ columns: "city" }))
  .step(standardScaler({ columns: "city_Oslo" }))
  .step(dropColumns({ columns: "at" }));
const [row] = steps.build({ key: "city", time: "at", lateness: "5s" }).process(event);

expectTypeOf(row.air_time).toEqualTypeOf<number>();
expectTypeOf(row.delay_lag_7).toEqualTypeOf<number | null>();
expectTypeOf(row.request.latency_lag_1).toEqualTypeOf<number | null>();
expectTypeOf(row.delay_p95_5m).toEqualTypeOf<number | null>();
expectTypeOf(row.rows_5m).toEqualTypeOf<number>();
expectTypeOf(row.delay_lag_1_z).toEqualTypeOf<number | null>();
expectTypeOf(row.city_Oslo).toEqualTypeOf<number | null>();
expectTypeOf(row).not.toHaveProperty("city");
expectTypeOf(row).not.toHaveProperty("at");

// A numeric column may turn out to be the key, which has no lag.
expectTypeOf(start.step(lag()).build().finish()[0].delay_lag_1).toEqualTypeOf<number | null | undefined>();
expectTypeOf(start.step(standardScaler()).build().finish()).toEqualTypeOf<Event[]>();
expectTypeOf(
  start
    .step(selectColumns({ columns: ["delay", "request.path"] }))
    .build()
    .finish(),
).toEqualTypeOf<{ delay: number; request: { path: string } }[]>();
expectTypeOf(
  start
    .step(pca())
    .step(lag({ columns: "pca_0" }))
    .build()
    .finish()[0].pca_0,
).toBeUnknown();
declare const names: string[];
expectTypeOf(
  start
    .step(dropColumns({ columns: names }))
    .build({ key: names })
    .finish()[0],
).toExtend<Row>();
expectTypeOf(
  start
    .step(dropColumns({ columns: names }))
    .build()
    .finish()[0].delay,
).toBeUnknown();

// @ts-expect-error: there are lags of 1 and 7
steps.step(standardScaler({ columns: "delay_lag_2" }));
// @ts-expect-error: it has been dropped
steps.step(lag({ time: "at" }));
// @ts-expect-error: no such key
steps.build({ key: ["city", "ctiy"] });
// @ts-expect-error: no such target
steps.build({ target: "dealy" });
// @ts-expect-error: no such time
steps.build({ time: "when" });
// @ts-expect-error: no such unit
steps.build({ lateness: "5sec" });
// @ts-expect-error: no such option
steps.build({ key: "city", warmUp: 1 });

declare const options: PipelineOptions;
steps.build(options);
