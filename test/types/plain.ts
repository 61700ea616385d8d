// `new Pipeline<Event>(...)` and the adapters.
import {
  derive,
  dropColumns,
  equalWidthBinning,
  lag,
  oneHotEncoder,
  Pipeline,
  pca,
  type Row,
  rolling,
  type Step,
  simpleImputer,
  standardScaler,
  targetEncoder,
} from "fe-stream";
import { Pipeline as CorePipeline } from "fe-stream/core";
import { type KafkaClient, type KafkaOptions, runWorker } from "fe-stream/kafka";
import { toOperator } from "fe-stream/rxjs";
import { toTransform, toWebStream } from "fe-stream/streams";
import { map, of } from "rxjs";
import { expectTypeOf } from "vitest";
import { type Event, event } from "./event.js";

new Pipeline<Event>([standardScaler({ columns: ["delay", "request.latency", "request", "AirTime"] })]);
new Pipeline<Event>([lag({ columns: "delay", by: "city" }), standardScaler({ columns: "delay_lag_1" })]);
new Pipeline<Event>([
  oneHotEncoder(),
  rolling({ window: 5, functions: "rows" }),
  lag({ columns: ["city_Oslo", "rows_5"] }),
]);
new Pipeline<Event>([simpleImputer(), pca(), standardScaler(), lag({ columns: "pca_0" })]);
new Pipeline<Event>([derive({ expressions: { pace: "delay / 2" } }), standardScaler({ columns: "pace" })]);

// @ts-expect-error: no such column
new Pipeline<Event>(standardScaler({ columns: "dealy" }));
// @ts-expect-error: no step has made it yet
new Pipeline<Event>([standardScaler({ columns: ["delay", "delay_lag_1"] })]);
// @ts-expect-error: no such nested column
new Pipeline<Event>([standardScaler({ columns: "request.latncy" })]);
// @ts-expect-error: none of these steps makes it
new Pipeline<Event>([lag(), oneHotEncoder(), standardScaler({ columns: "dealy" })]);
// @ts-expect-error: a later step excuses no earlier one
new Pipeline<Event>([lag(), standardScaler({ columns: "dealy" }), pca()]);
// @ts-expect-error: no such key
new Pipeline<Event>([lag({ by: "ctiy" })]);
// @ts-expect-error: no such time
new Pipeline<Event>([rolling({ window: "5m", time: "when" })]);
// @ts-expect-error: no such target
new Pipeline<Event, Row>([targetEncoder({ target: "dealy" })]);

const [scaled] = new Pipeline<Event>([standardScaler(), lag(), oneHotEncoder({ columns: "city" })], {
  key: "city",
}).process(event);
expectTypeOf(scaled.delay).toEqualTypeOf<number>();
expectTypeOf(scaled.air_time).toEqualTypeOf<number | null>();
expectTypeOf(scaled.city).toBeUnknown();
expectTypeOf(scaled.delay_lag_1).toBeUnknown();
expectTypeOf(new Pipeline<Event>(standardScaler()).process(event)[0].delay).toEqualTypeOf<number>();

// After these steps, `delay` may be a label, or gone.
declare const step: Step;
declare const steps: Step[];
expectTypeOf(new Pipeline<Event>([standardScaler(), equalWidthBinning()]).finish()).toEqualTypeOf<Row[]>();
expectTypeOf(new Pipeline<Event>([dropColumns({ columns: "delay" })]).finish()).toEqualTypeOf<Row[]>();
expectTypeOf(new Pipeline<Event>([oneHotEncoder({ columns: "delay" })]).finish()).toEqualTypeOf<Row[]>();
expectTypeOf(new Pipeline<Event>([lag({ dropOriginal: true })]).finish()).toEqualTypeOf<Row[]>();
expectTypeOf(new Pipeline<Event>([standardScaler(), step]).finish()).toEqualTypeOf<Row[]>();
declare const params: NonNullable<Parameters<typeof lag>[0]>;
expectTypeOf(new Pipeline<Event>([lag(params)]).finish()).toEqualTypeOf<Row[]>();
expectTypeOf(new Pipeline<Event>(step).finish()).toEqualTypeOf<Row[]>();
expectTypeOf(new Pipeline<Event>(steps).finish()).toEqualTypeOf<Row[]>();

declare const kafka: KafkaClient;
declare const topics: KafkaOptions;
const sound = standardScaler({ columns: "delay" });
const misspelt = standardScaler({ columns: "dealy" });
of(event).pipe(
  toOperator<Event>([sound]),
  map((row) => row.delay * 2),
);
toWebStream<Event>(sound)
  .readable.getReader()
  .read()
  .then(({ value }) => value && value.delay * 2);
new CorePipeline<Event>([sound]).process(event).map((row) => row.delay * 2);
toTransform<Event>([sound], { key: "city" });
runWorker<Event>(kafka, [sound], topics);
// @ts-expect-error: the source gives the type of the rows
of(event).pipe(toOperator([misspelt]));
// @ts-expect-error: no such column
toWebStream<Event>([misspelt]);
// @ts-expect-error: no such column
toTransform<Event>([misspelt]);
// @ts-expect-error: no such column
runWorker<Event>(kafka, [misspelt], topics);
// @ts-expect-error: no such column
new CorePipeline<Event>([misspelt]);
